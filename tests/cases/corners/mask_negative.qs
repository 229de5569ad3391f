// expect: qubit-clone
operation Main() : Unit {
    use q = Qubit();
    X(q);
    let r = MResetZ(q) == One;
    let x = (r ? 4611686018427387904 | 1) &&& (r ? -1 | -3);
    if x > 0 and x + x < 0 { CNOT(q, q); }
}
