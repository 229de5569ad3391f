// expect: qubit-unproven
// It clones, under more closures than the checker follows. That must end in a doubt, and soon.
function Then(a : Qubit => Unit, b : Qubit => Unit) : Qubit => Unit { q => { a(q); b(q); } }
operation Main() : Unit {
    use q = Qubit();
    mutable o : Qubit => Unit = CNOT(q, _);
    for i in 1..500 { o = Then(o, H); }
    o(q);
}
