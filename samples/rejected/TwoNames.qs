// qubit-clone: `b` is only another name for `a`.

operation Main() : Result {
    use a = Qubit();
    let b = a;
    CNOT(a, b);
    MResetZ(a)
}
