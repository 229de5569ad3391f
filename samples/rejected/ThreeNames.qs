// qubit-clone: all three names lead back to one qubit.

operation Main() : Result {
    use first = Qubit();
    let second = first;
    let third = second;
    CCNOT(first, second, third);
    MResetZ(third)
}
