// expect: qubit-clone
import Std.Math.*;
import Std.Convert.*;
operation Main() : Unit {
    use q = Qubit();
    X(q);
    let n = MResetZ(q) == One ? -1 | 4;
    if Floor(Lg(IntAsDouble(n))) < 0 { CNOT(q, q); }
}
