// expect: ok
operation Main() : Unit {
    use q = Qubit();
    mutable sign = 1;
    for _ in 1..100 {
        for _ in 1..30 { if M(q) == One { sign = -sign; } }
    }
    mutable t = 0; for i in 1..3 { t += i * i; } use zs = Qubit[20]; CNOT(zs[t], zs[13]); // needs the general tier
}
