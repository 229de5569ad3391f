// check
import Std.Arithmetic.IncByLE;

operation Main() : Unit {
    use qs = Qubit[5];
    IncByLE(qs[0..2], qs[2..4]);
}
