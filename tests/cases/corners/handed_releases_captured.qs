// expect: qubit-escape
import QIR.Runtime.*;
operation Twice(f : Unit => Unit) : Unit { f(); f(); }
operation Run(op : (Unit => Unit) => Unit) : Unit { let q = __quantum__rt__qubit_allocate(); op(() => { X(q); X(q); __quantum__rt__qubit_release(q); }); }
operation Main() : Unit { Run(Twice); }
