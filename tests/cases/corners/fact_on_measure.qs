// expect-warning: qubit-precondition
import Std.Diagnostics.*;
operation Kick(qs : Qubit[], allowed : Bool) : Unit { let r = M(qs[0]); Fact(allowed or r == Zero, "x"); CNOT(qs[1], qs[r == One ? 1 | 2]); }
