// expect: qubit-clone
operation Inner(m : Int, q : Qubit) : Unit { if m > 0 and m * m <= 0 { CNOT(q, q); } }
operation Op(n : Int, q : Qubit) : Unit { Inner(n * n, q); }
operation Main() : Unit {
    use q = Qubit();
    Op(65536, q);
}
