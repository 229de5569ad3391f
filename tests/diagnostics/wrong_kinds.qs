// check
struct Point { X : Int, Y : Int }
function Call(n : Int) : Unit { n(1); }
function Index(n : Int) : Unit { n[0]; }
function Subscript(items : Int[]) : Unit { items[1.0]; }
function Loop(n : Int) : Unit { for i in n {} }
function Unwrap(n : Int) : Unit { n!; }
function Field(p : Point) : Int { p.x }
function Make() : Point { new Point { X = 1 } }
