operation First(a : Int,
                b : Int) : Unit {
    let x = ;
    if a > b {
        H(q);
    X(q);
}

operation Second() : Unit {
    H(q);
}
