// expect-warning: qubit-precondition
operation Go(mk : Qubit[] -> (Unit => Unit), qs : Qubit[]) : Unit { mk(qs + qs)(); } export Go;
