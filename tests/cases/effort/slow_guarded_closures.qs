// expect: ok
operation Both(f : Unit => Unit, g : Unit => Unit) : Unit { f(); g(); }
operation Main() : Unit { use q = Qubit(); use c = Qubit(); mutable op = () => X(q);
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
{ let p = op; if MResetX(c) == One { op = () => Both(p, p); } }
Both(op, op); Reset(q); }
