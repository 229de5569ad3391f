// check
operation Plain(q : Qubit) : Unit { H(q); }
operation Undo(q : Qubit) : Unit { Adjoint Plain(q); }
operation Measures(q : Qubit) : Unit is Adj { Reset(q); }
operation Counts(q : Qubit) : Unit is Adj { mutable n = 0; n += 1; }
operation Yields() : Int is Ctl { 1 }
function Impure(q : Qubit) : Unit { X(q); }
