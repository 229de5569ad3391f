// expect: qubit-clone
operation Op(n : Int, q : Qubit) : Unit { if n > 0 and n * n * n <= 0 { CNOT(q, q); } }
operation Main() : Unit {
    use q = Qubit();
    Op(4194304, q);
}
