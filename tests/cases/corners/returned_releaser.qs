// expect: qubit-unproven
import QIR.Runtime.*;
operation Make() : Unit => Unit { let q = __quantum__rt__qubit_allocate(); () => { X(q); X(q); __quantum__rt__qubit_release(q); } }
export Make;
