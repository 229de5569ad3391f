// expect: qubit-clone
operation Op(f : Unit -> Int, q : Qubit) : Unit { let n = f(); if n + 1 < n { CNOT(q, q); } }
operation Main() : Unit {
    use q = Qubit();
    let big = 9223372036854775807;
    Op(() -> big, q);
}
