// check
operation Fresh() : Qubit {
    use q = Qubit();
    q
}

operation Stale(home : Qubit) : Unit {
    mutable current = home;
    use scratch = Qubit() {
        current = scratch;
    }
    I(current);
}
