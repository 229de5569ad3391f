// Prepares an equal superposition of three values on two qubits, by drawing from four and starting
// over whenever a flag reports the fourth. The loop ends on a measurement.

operation PrepareOneOfThree(pair : Qubit[]) : Unit {
    use flag = Qubit();
    repeat {
        ApplyToEach(H, pair);
        Controlled X(pair, flag);
    } until MResetZ(flag) == Zero
    fixup {
        ResetAll(pair);
    }
}

operation Main() : Int {
    use pair = Qubit[2];
    PrepareOneOfThree(pair);
    MeasureInteger(pair)
}
