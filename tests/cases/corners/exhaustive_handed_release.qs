// expect: qubit-unproven
import QIR.Runtime.*;
operation Run(op : (Unit => Unit) => Unit) : Unit { let q = __quantum__rt__qubit_allocate(); op(() => { X(q); X(q); __quantum__rt__qubit_release(q); }); }
export Run;
