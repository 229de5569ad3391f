// qubit-clone: in a register of odd length, the middle qubit is swapped with itself.

operation Mirror(qs : Qubit[]) : Unit {
    let n = Length(qs);
    for i in 0..(n - 1) / 2 {
        SWAP(qs[i], qs[n - 1 - i]);
    }
}

operation Main() : Result[] {
    use qs = Qubit[5];
    Mirror(qs);
    MResetEachZ(qs)
}
