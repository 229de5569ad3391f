// check
import Std.Math.*, Std.Random.*;

operation Main() : Unit {
    use qs = Qubit[2];
    let x = DrawRandomDouble(0.0, 1.0);
    let one = Round(Sin(x) * Sin(x) + Cos(x) * Cos(x));
    CNOT(qs[0], qs[one]);
}
