// check
operation Main() : Unit {
    use a = Qubit();
    let b = a;
    CNOT(a, b);
}
