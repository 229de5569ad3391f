// expect: ok
import Std.Random.*;
operation Main() : Unit {
    use q = Qubit();
    use qs = Qubit[2];
    let base = [0, size = DrawRandomInt(2, 5)];
    mutable a = base w/ 0 <- 1;
    mutable b = base w/ 1 <- 1;
    for _ in 1..26 { if M(q) == One { (a, b) = (b, a); } }
    CNOT(q, qs[a[0]]);
    mutable t = 0; for i in 1..3 { t += i * i; } use zs = Qubit[20]; CNOT(zs[t], zs[13]); // needs the general tier
}
