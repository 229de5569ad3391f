// expect: qubit-clone
import Std.Diagnostics.*;
operation Run(w : (Qubit[] -> Unit) -> (Qubit => Unit), q : Qubit) : Unit { w(DumpRegister)(q); }
operation Main() : Unit { use q = Qubit(); Run(d -> x => d([x, x]), q); }
