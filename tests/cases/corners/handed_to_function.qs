// expect: qubit-clone
operation Run(wrap : (Qubit => Unit) -> (Qubit => Unit), q : Qubit) : Unit { let g = wrap(x => CNOT(x, x)); g(q); }
operation Main() : Unit { use q = Qubit(); Run(f -> f, q); }
