// expect: qubit-escape
import Std.Random.*;
import QIR.Runtime.*;
operation Undo(a : Qubit, r : Int) : Unit is Adj { for i in 0..99 { if i == 0 and r == 777 { H(a); } if i == 99 { Free(a); } } }
operation Free(a : Qubit) : Unit is Adj { body ... { } adjoint ... { __quantum__rt__qubit_release(a); } }
operation Main() : Unit {
  use qs = Qubit[211];
  mutable x = 2;
  for i in 0..100 { x = (x * x * x) % 211; CNOT(qs[0], qs[x]); }
  let a = __quantum__rt__qubit_allocate();
  Adjoint Undo(a, DrawRandomInt(0, 1008));
}
