// expect-warning: qubit-precondition
operation Lib(make : Qubit => (Qubit => Unit), q : Qubit) : Unit { let g = { use t = Qubit(); make(t) }; g(q); }
export Lib;
