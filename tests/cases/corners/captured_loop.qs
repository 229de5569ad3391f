// expect: qubit-clone
operation Main() : Unit {
    use q = Qubit();
    let big = 9223372036854775807;
    mutable f = () -> big;
    for i in 1..100 { let n = f(); if n + 1 < n { CNOT(q, q); } let m = n; f = () -> m; }
}
