// expect: qubit-clone
operation Main() : Unit {
    use q = Qubit();
    mutable (a, b) = (1, 0);
    for _ in 1..100 { let c = b - a; if a < 0 and b > 0 and c < 0 { CNOT(q, q); } if a > 0 and b < 0 and c > 0 { CNOT(q, q); } (a, b) = (c, a); }
}
