// run --allow qubit-clone
operation Main() : Unit {
    use a = Qubit();
    CNOT(a, a);
}
