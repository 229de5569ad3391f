// expect: qubit-escape
import QIR.Runtime.*;
operation A(qs : Qubit[], i : Int, j : Int) : Unit { CNOT(qs[i], qs[j]); }
operation B(qs : Qubit[], i : Int, j : Int) : Unit { A(qs, i, j); }
operation C(qs : Qubit[], i : Int, j : Int) : Unit { B(qs, i, j); }
operation D(qs : Qubit[], i : Int, j : Int) : Unit { C(qs, i, j); }
operation E(qs : Qubit[], i : Int, j : Int) : Unit { D(qs, i, j); }
operation Main() : Unit {
  let qs = [__quantum__rt__qubit_allocate(), __quantum__rt__qubit_allocate()];
  for _ in 1..20000 { X(qs[0]); }
  __quantum__rt__qubit_release(qs[1]);
  E(qs, 0, 1);
}
