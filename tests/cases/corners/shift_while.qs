// expect: qubit-clone
operation Main() : Unit {
    use q = Qubit();
    mutable i = 0;
    while i < 64 { if (1 <<< i) < 0 { CNOT(q, q); } i += 1; }
}
