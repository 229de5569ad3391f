// expect: qubit-clone
operation Skip(f : Qubit => Unit, q : Qubit) : Unit {}
operation Call(f : Qubit => Unit, q : Qubit) : Unit { f(q); }
operation Run(op : (Qubit => Unit, Qubit) => Unit, b : Bool, q : Qubit) : Unit { let g = b ? op | Skip; g(x => CNOT(x, x), q); }
operation Main() : Unit { use q = Qubit(); Run(Call, true, q); }
