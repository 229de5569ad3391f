// expect: ok
operation F<'T>(x : 'T, n : Int, q : Qubit) : Unit { if n > 0 { F([x], n - 1, q); } H(q); }
operation Main() : Unit { use q = Qubit(); F(1, 2, q); Reset(q); }
