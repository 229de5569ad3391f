// qubit-clone: the added control is the qubit that the partial application already holds.

operation Main() : Result[] {
    use (source, target) = (Qubit(), Qubit());
    let copy = CNOT(source, _);
    Controlled copy([source], target);
    MResetEachZ([source, target])
}
