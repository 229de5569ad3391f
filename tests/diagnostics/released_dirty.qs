// run
operation Main() : Unit {
    use q = Qubit();
    X(q);
}
