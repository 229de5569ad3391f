// expect-warning: qubit-precondition
function Link(a : Qubit, b : Qubit) : (Unit => Unit) { () => CNOT(a, b) } operation Go(mk : (Qubit, Qubit) -> (Unit => Unit), q : Qubit) : Unit { mk(q, q)(); } export Link, Go;
