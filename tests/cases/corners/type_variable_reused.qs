// expect-warning: qubit-precondition
function Rec<'T>(n : Int, x : 'T, f : 'T -> 'T) : 'T { n <= 0 ? x | Rec(n - 1, f(x), f) }
operation Lib<'T>(n : Int, x : 'T, q : Qubit, f : ('T, Qubit) -> ('T, Qubit)) : Unit { let (a, b) = Rec(n, (x, q), f); CNOT(b, q); }
