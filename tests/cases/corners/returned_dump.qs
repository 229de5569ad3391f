// expect: qubit-clone
import Std.Diagnostics.*;
function Show(q : Qubit) : Unit -> Unit { () -> DumpRegister([q, q]) }
export Show;
