// expect: ok
function Then(a : Unit => Unit, b : Unit => Unit) : Unit => Unit { () => { a(); b(); } }
function Pow(op : Unit => Unit, n : Int) : Unit => Unit { mutable r = op; for _ in 1..n { r = Then(r, r); } r }
operation Main() : Unit {
    use q = Qubit();
    let op = M(q) == One ? Pow(() => H(q), 22) | Pow(() => X(q), 22);
    mutable t = 0; for i in 1..3 { t += i * i; } use zs = Qubit[20]; CNOT(zs[t], zs[13]); // needs the general tier
}
