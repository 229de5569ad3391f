// expect: qubit-clone
import Std.Diagnostics.*;
operation Twice(f : Qubit[] -> Unit, q : Qubit) : Unit { f([q, q]); }
operation Run(op : (Qubit[] -> Unit, Qubit) => Unit, q : Qubit) : Unit { op(DumpRegister, q); }
operation Main() : Unit { use q = Qubit(); Run(Twice, q); }
