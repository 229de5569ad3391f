// expect: qubit-clone
function Via(wrap : (Qubit => Unit) -> (Qubit => Unit)) : Qubit => Unit { wrap(x => CNOT(x, x)) }
operation Run(wrap : (Qubit => Unit) -> (Qubit => Unit), q : Qubit) : Unit { Via(wrap)(q); }
operation Main() : Unit { use q = Qubit(); Run(f -> f, q); }
