// expect: qubit-clone
operation Twice(make : (Qubit, Qubit) -> (Unit => Unit), q : Qubit) : Unit { make(q, q)(); }
operation Run(op : ((Qubit, Qubit) -> (Unit => Unit), Qubit) => Unit, q : Qubit) : Unit { op((a, b) -> () => CNOT(a, b), q); }
operation Main() : Unit { use q = Qubit(); Run(Twice, q); }
