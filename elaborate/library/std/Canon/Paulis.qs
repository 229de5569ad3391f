// Pauli gates: controlled, chosen by a value, or spread over a register.

/// Applies X to `target` if `control` is |1⟩.
operation CX(control : Qubit, target : Qubit) : Unit is Adj + Ctl {
    Controlled X([control], target);
}

/// Applies Y to `target` if `control` is |1⟩.
operation CY(control : Qubit, target : Qubit) : Unit is Adj + Ctl {
    Controlled Y([control], target);
}

/// Applies Z to `target` if `control` is |1⟩.
operation CZ(control : Qubit, target : Qubit) : Unit is Adj + Ctl {
    Controlled Z([control], target);
}

/// Applies the gate that `pauli` names.
operation ApplyP(pauli : Pauli, target : Qubit) : Unit is Adj + Ctl {
    if pauli == PauliX {
        X(target);
    } elif pauli == PauliY {
        Y(target);
    } elif pauli == PauliZ {
        Z(target);
    }
}

/// Applies `pauli[i]` to `target[i]` for each i.
operation ApplyPauli(pauli : Pauli[], target : Qubit[]) : Unit is Adj + Ctl {
    Fact(Length(pauli) == Length(target), "ApplyPauli needs one Pauli operator for each qubit.");
    for i in 0..Length(target) - 1 {
        ApplyP(pauli[i], target[i]);
    }
}

/// Applies `pauli` to each qubit whose bit equals `bitApply`.
operation ApplyPauliFromBitString(
    pauli : Pauli,
    bitApply : Bool,
    bits : Bool[],
    qubits : Qubit[]
) : Unit is Adj + Ctl {
    Fact(Length(bits) == Length(qubits), "There must be one bit for each qubit.");
    for i in 0..Length(qubits) - 1 {
        if bits[i] == bitApply {
            ApplyP(pauli, qubits[i]);
        }
    }
}

/// Applies `pauli` to each qubit whose bit of `numberState`, lowest first, equals `bitApply`.
operation ApplyPauliFromInt(
    pauli : Pauli,
    bitApply : Bool,
    numberState : Int,
    qubits : Qubit[]
) : Unit is Adj + Ctl {
    ApplyPauliFromBitString(pauli, bitApply, IntAsBoolArray(numberState, Length(qubits)), qubits);
}

/// Flips the qubits of a little-endian register where `value` has a 1.
operation ApplyXorInPlace(value : Int, target : Qubit[]) : Unit is Adj + Ctl {
    ApplyPauliFromInt(PauliX, true, value, target);
}

/// `ApplyXorInPlace` for a `BigInt`.
operation ApplyXorInPlaceL(value : BigInt, target : Qubit[]) : Unit is Adj + Ctl {
    ApplyPauliFromBitString(PauliX, true, BigIntAsBoolArray(value, Length(target)), target);
}

/// Changes basis so that, as a `within` block, it makes a gate about `from` act about `to`.
operation MapPauliAxis(from : Pauli, to : Pauli, q : Qubit) : Unit is Adj + Ctl {
    if from != to {
        Fact(from != PauliI and to != PauliI, "PauliI is not an axis.");
        // Every change goes by way of the X axis.
        if to == PauliY {
            Adjoint S(q);
        }
        if from == PauliZ or to == PauliZ {
            H(q);
        }
        if from == PauliY {
            S(q);
        }
    }
}
