// expect: qubit-clone
operation Op(n : Int, q : Qubit) : Unit { if (1 <<< n) < 0 { CNOT(q, q); } }
operation Main() : Unit {
    use q = Qubit();
    Op(63, q);
}
