// expect: qubit-clone
operation Op(r : Range, q : Qubit) : Unit { if r.End + 1 < r.End { CNOT(q, q); } }
operation Main() : Unit {
    use q = Qubit();
    Op(0..9223372036854775807, q);
}
