// expect: qubit-clone
operation Main() : Unit {
    use q = Qubit();
    X(q);
    let n = MResetZ(q) == One ? 63 | 1;
    if (1 <<< n) < 0 { CNOT(q, q); }
}
