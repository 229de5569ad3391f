// expect: qubit-clone
operation Run<'R>(k : (Qubit => Unit) -> 'R, use_ : 'R => Unit) : Unit { use_(k(x => CNOT(x, x))); }
operation Main() : Unit { use q = Qubit(); Run(f -> f, g => g(q)); }
