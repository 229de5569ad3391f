// check
// qsc: kernel
operation Correct(a : Qubit, b : Qubit) : Unit {
    let outcome = MResetZ(a);
    let angle = outcome == One ? 0.5 | 0.0;
    Rz(angle, b);
    if outcome == One {
        X(b);
    }
}
