// expect: qubit-clone
operation Main() : Unit {
    use q = Qubit();
    mutable x = -1;
    while x < 0 { x *= 2; }
    CNOT(q, q);
}
