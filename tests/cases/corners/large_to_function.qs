// expect: qubit-clone
operation Run(make : Int -> (Qubit => Unit), q : Qubit) : Unit { make(9223372036854775807)(q); }
operation Main() : Unit { use q = Qubit(); Run(n -> x => if n + 1 < n { CNOT(x, x) }, q); }
