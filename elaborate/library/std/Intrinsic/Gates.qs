// The gates that are derived from the primitives.

/// Flips `target` if `control` is |1⟩.
operation CNOT(control : Qubit, target : Qubit) : Unit is Adj + Ctl {
    Controlled X([control], target);
}

/// Flips `target` if both controls are |1⟩.
operation CCNOT(control1 : Qubit, control2 : Qubit, target : Qubit) : Unit is Adj + Ctl {
    Controlled X([control1, control2], target);
}

/// Writes the conjunction of the controls to `target`, which must be |0⟩.
operation AND(control1 : Qubit, control2 : Qubit, target : Qubit) : Unit is Adj {
    body ... {
        CCNOT(control1, control2, target);
    }
    adjoint ... {
        UndoAnd(control1, control2, target);
    }
}

/// Undoes `AND` in a simulator, where each measurement would split the shots.
@Config(Unrestricted)
internal operation UndoAnd(control1 : Qubit, control2 : Qubit, target : Qubit) : Unit {
    // This is the channel of `UndoAndOnHardware`. Its CZ, taken before the measurement, is the
    // CCNOT, after which a target that held the conjunction is |0⟩ and needs no measurement.
    CCNOT(control1, control2, target);
    ClearTarget(target);
}

/// Has the simulator measure a qubit in the X basis and reset it, unless it is |0⟩ already.
internal operation ClearTarget(target : Qubit) : Unit {
    body intrinsic;
}

/// Undoes `AND` in the way that suits the profile.
@Config(not Unrestricted)
internal operation UndoAnd(control1 : Qubit, control2 : Qubit, target : Qubit) : Unit {
    UndoAndOnHardware(control1, control2, target);
}

/// Undoes `AND` with a gate, since the Base profile cannot branch.
@Config(Base)
internal operation UndoAndOnHardware(control1 : Qubit, control2 : Qubit, target : Qubit) : Unit {
    CCNOT(control1, control2, target);
}

/// Undoes `AND` by a measurement, which saves a Toffoli gate (arXiv:1709.06648).
@Config(not Base)
internal operation UndoAndOnHardware(control1 : Qubit, control2 : Qubit, target : Qubit) : Unit {
    RequireDistinct([control1, control2, target]);
    if MResetX(target) == One {
        CZ(control1, control2);
    }
}

/// Applies exp(-i theta P / 2) for the Pauli operator P.
operation R(pauli : Pauli, theta : Double, qubit : Qubit) : Unit is Adj + Ctl {
    if pauli == PauliX {
        Rx(theta, qubit);
    } elif pauli == PauliY {
        Ry(theta, qubit);
    } elif pauli == PauliZ {
        Rz(theta, qubit);
    } else {
        RequireDistinct([qubit]);
        GlobalPhase(-theta / 2.0);
    }
}

/// Applies exp(iπ numerator P / 2^power) for the Pauli operator P.
operation RFrac(pauli : Pauli, numerator : Int, power : Int, qubit : Qubit) : Unit is Adj + Ctl {
    R(pauli, -2.0 * DyadicAngle(numerator, power), qubit);
}

/// Multiplies |1⟩ by exp(iπ numerator / 2^power).
operation R1Frac(numerator : Int, power : Int, qubit : Qubit) : Unit is Adj + Ctl {
    R1(DyadicAngle(numerator, power), qubit);
}

/// The angle π numerator / 2^power.
internal function DyadicAngle(numerator : Int, power : Int) : Double {
    PI() * IntAsDouble(numerator) / 2.0^IntAsDouble(power)
}

/// Applies exp(i theta P), where P is the tensor product of `paulis`.
operation Exp(paulis : Pauli[], theta : Double, qubits : Qubit[]) : Unit is Adj + Ctl {
    RequireDistinct(qubits);
    Fact(Length(paulis) == Length(qubits), "Exp needs one Pauli operator for each qubit.");
    let first = NextNonIdentity(paulis, 0);
    let second = NextNonIdentity(paulis, first + 1);
    if first < 0 {
        GlobalPhase(theta);
    } elif second <= first {
        R(paulis[first], -2.0 * theta, qubits[first]);
    } else {
        within {
            MapPauliAxis(PauliZ, paulis[first], qubits[first]);
            MapPauliAxis(PauliZ, paulis[second], qubits[second]);
            for i in second + 1..Length(qubits) - 1 {
                if paulis[i] != PauliI {
                    MapPauliAxis(PauliZ, paulis[i], qubits[i]);
                    CNOT(qubits[i], qubits[second]);
                }
            }
        } apply {
            Rzz(-2.0 * theta, qubits[first], qubits[second]);
        }
    }
}

/// The first index from `start` on that does not hold `PauliI`, or -1.
internal function NextNonIdentity(paulis : Pauli[], start : Int) : Int {
    for i in start..Length(paulis) - 1 {
        if paulis[i] != PauliI {
            return i;
        }
    }
    -1
}

/// Applies a unitary matrix in a simulator; `qubits[0]` is the highest bit of a row's number.
operation ApplyUnitary(matrix : Complex[][], qubits : Qubit[]) : Unit {
    RequireDistinct(qubits);
    Fact(
        Length(matrix) == 1 <<< Length(qubits) and IsSquareArray(matrix),
        "A matrix on n qubits needs 2^n rows and 2^n columns."
    );
    ApplyMatrix(matrix, qubits);
}

/// Has the simulator apply a matrix of the right size, or fail if it is not unitary.
internal operation ApplyMatrix(matrix : Complex[][], qubits : Qubit[]) : Unit {
    body intrinsic;
}
