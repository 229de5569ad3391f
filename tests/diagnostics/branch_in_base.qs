// build --profile base
operation Main() : Unit {
    use (a, b) = (Qubit(), Qubit());
    let outcome = MResetZ(a);
    let flip = outcome == One;
    if flip {
        X(b);
    }
}
