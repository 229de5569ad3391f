operation Main() : Unit {
    use q = Qubit()
    let a = 1
    H(q)
    X(q);
    let b = 2
}
