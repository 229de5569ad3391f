// expect: qubit-clone
operation Run(get : Unit => ((Qubit, Qubit) -> (Unit => Unit)), q : Qubit) : Unit { get()(q, q)(); }
operation Main() : Unit { use q = Qubit(); Run(() => (a, b) -> () => CNOT(a, b), q); }
