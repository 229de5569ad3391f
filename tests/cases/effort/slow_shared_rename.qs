// expect: ok
function Then(a : Unit => Unit, b : Unit => Unit) : Unit => Unit { () => { a(); b(); } }
operation Main() : Unit {
    use q = Qubit();
    mutable op = () => H(q);
    for _ in 1..22 { op = Then(op, op); }
    mutable t = 0; for i in 1..3 { t += i * i; } use zs = Qubit[20]; CNOT(zs[t], zs[13]); // needs the general tier
}
