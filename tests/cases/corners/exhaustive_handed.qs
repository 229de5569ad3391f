// expect: qubit-unproven
operation Run(wrap : (Qubit => Unit) -> (Qubit => Unit), q : Qubit) : Unit { let g = wrap(x => CNOT(x, x)); g(q); }
export Run;
