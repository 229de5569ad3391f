// expect: qubit-unproven
operation Run(op : ((Qubit, Qubit) -> (Unit => Unit), Qubit) => Unit, q : Qubit) : Unit { op((a, b) -> () => CNOT(a, b), q); }
export Run;
