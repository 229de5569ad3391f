// qubit-escape: the qubit is released as `Fresh` returns it.

operation Fresh() : Qubit {
    use q = Qubit();
    return q;
}

operation Main() : Result {
    let q = Fresh();
    H(q);
    M(q)
}
