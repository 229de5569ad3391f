// check
operation Angle(q : Qubit) : Unit { Rx(1, q); }
operation Count(q : Qubit) : Unit { CNOT(q); }
operation Test(q : Qubit) : Unit { if M(q) { X(q); } }
function NoResult() : Int { 1; }
function Unused() : Unit { for i in 0..1 { i } }
function Sum<'T>(a : 'T) : 'T { a + a }
