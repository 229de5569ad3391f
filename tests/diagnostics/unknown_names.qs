// check
import Std.Maths.*;

operation Main() : Unit {
    use register = Qubit[2];
    H(registr[0]);
}
