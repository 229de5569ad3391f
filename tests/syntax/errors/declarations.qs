import Std.*.Math;
import Std.Math.* as M;
export Std.Math.*;
let outside = 1;
operation NoReturnType() {
    H(q);
}
function Reserved(body : Int) : Unit { }
function NoComma(a : Int b : Int) : Unit { }
function NoType(a : ) : Unit { }
function Named(a : (first : Int, Int)) : Unit { }
operation Functor() : Unit is Adjoint { }
struct Unnamed { Int }
newtype Backwards = (Int[] : Items);
@EntryPoint
operation Main() : Unit { }
