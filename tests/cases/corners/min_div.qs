// expect: qubit-clone
operation Main() : Unit {
    use q = Qubit();
    X(q);
    let x = MResetZ(q) == One ? -9223372036854775807 - 1 | -1;
    if x / -1 < 0 { CNOT(q, q); }
}
