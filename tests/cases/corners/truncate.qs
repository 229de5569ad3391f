// expect: qubit-clone
import Std.Random.*;
import Std.Math.*;
operation Main() : Unit {
    use q = Qubit();
    let n = Truncate(DrawRandomDouble(5e18, 6e18));
    if n > 0 and n + n < 0 { CNOT(q, q); }
}
