// Measurements of whole registers, and measurements that leave |0⟩ behind.

/// Measures a qubit in the Z basis and resets it.
operation MResetZ(target : Qubit) : Result {
    body intrinsic;
}

/// Measures a qubit in the X basis and resets it.
operation MResetX(target : Qubit) : Result {
    H(target);
    MResetZ(target)
}

/// Measures a qubit in the Y basis and resets it.
operation MResetY(target : Qubit) : Result {
    MapPauliAxis(PauliZ, PauliY, target);
    MResetZ(target)
}

/// Measures the parity of a register, and nothing else about it.
operation MeasureAllZ(register : Qubit[]) : Result {
    Measure([PauliZ, size = Length(register)], register)
}

/// Measures each qubit in the Z basis.
operation MeasureEachZ(register : Qubit[]) : Result[] {
    mutable results = [];
    for qubit in register {
        results += [M(qubit)];
    }
    results
}

/// Measures each qubit in the Z basis and resets it.
operation MResetEachZ(register : Qubit[]) : Result[] {
    mutable results = [];
    for qubit in register {
        results += [MResetZ(qubit)];
    }
    results
}

/// Measures and resets a little-endian register of at most 63 qubits.
operation MeasureInteger(target : Qubit[]) : Int {
    ResultArrayAsInt(MResetEachZ(target))
}

/// Measures and resets a little-endian register of any size.
operation MeasureBigInt(target : Qubit[]) : BigInt {
    BoolArrayAsBigInt(ResultArrayAsBoolArray(MResetEachZ(target)))
}

/// Measures and resets a qubit, and tells whether it had been lost.
operation MResetZChecked(target : Qubit) : (Result, Bool) {
    let result = MResetZ(target);
    (result, IsLossResult(result))
}

/// Whether a result came from a lost qubit.
operation IsLossResult(res : Result) : Bool {
    QIR.Runtime.__quantum__rt__read_loss(res)
}
