// expect: qubit-escape
import QIR.Runtime.*;
operation Use(f : Unit => Qubit) : Unit { H(f()); }
operation Run(op : (Unit => Qubit) => Unit) : Unit { op(() => { let q = __quantum__rt__qubit_allocate(); __quantum__rt__qubit_release(q); q }); }
operation Main() : Unit { Run(Use); }
