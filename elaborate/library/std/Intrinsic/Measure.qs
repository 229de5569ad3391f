// Measurement in other bases, and of several qubits jointly.

/// Measures the tensor product of `bases`: `Zero` for the eigenvalue 1, `One` for -1.
operation Measure(bases : Pauli[], qubits : Qubit[]) : Result {
    RequireDistinct(qubits);
    Fact(Length(bases) == Length(qubits), "Measure needs one basis for each qubit.");
    if Length(qubits) == 1 {
        MapPauliAxis(PauliZ, bases[0], qubits[0]);
        let result = M(qubits[0]);
        Adjoint MapPauliAxis(PauliZ, bases[0], qubits[0]);
        result
    } else {
        use probe = Qubit();
        H(probe);
        Controlled ApplyPauli([probe], (bases, qubits));
        MResetX(probe)
    }
}

/// Returns every qubit of an array to |0⟩.
operation ResetAll(qubits : Qubit[]) : Unit {
    for qubit in qubits {
        Reset(qubit);
    }
}
