// expect: qubit-clone
operation Run(make : Qubit -> (Qubit -> (Unit => Unit)), q : Qubit) : Unit { make(q)(q)(); }
operation Main() : Unit { use q = Qubit(); Run(a -> b -> () => CNOT(a, b), q); }
