// expect: qubit-unproven
// It is safe, so it must not be said to use a released qubit.
import QIR.Runtime.*;
operation Work(qs : Qubit[]) : Unit { for _ in 1..200000 { X(qs[0]); } }
operation Main() : Unit { let qs = [__quantum__rt__qubit_allocate(), __quantum__rt__qubit_allocate()]; __quantum__rt__qubit_release(qs[1]); Work(qs); __quantum__rt__qubit_release(qs[0]); }
