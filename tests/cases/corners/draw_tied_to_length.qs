// expect-warning: qubit-precondition
import Std.Random.*;
operation Lib(qs : Qubit[]) : Unit { let n = Length(qs); let j = DrawRandomInt(n / 2, n - 1); CNOT(qs[0], qs[j]); }
