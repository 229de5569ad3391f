// The operations that λQ# has as commands. Every other gate of the library is built from these.

/// Does nothing to a qubit.
operation I(target : Qubit) : Unit is Adj + Ctl {
    body intrinsic;
}

/// Applies the Pauli X gate, which flips a bit.
operation X(qubit : Qubit) : Unit is Adj + Ctl {
    body intrinsic;
}

/// Applies the Pauli Y gate.
operation Y(qubit : Qubit) : Unit is Adj + Ctl {
    body intrinsic;
}

/// Applies the Pauli Z gate, which flips the sign of |1⟩.
operation Z(qubit : Qubit) : Unit is Adj + Ctl {
    body intrinsic;
}

/// Applies the Hadamard gate, which exchanges the X and Z axes.
operation H(qubit : Qubit) : Unit is Adj + Ctl {
    body intrinsic;
}

/// Applies diag(1, i), the square root of Z.
operation S(qubit : Qubit) : Unit is Adj + Ctl {
    body intrinsic;
}

/// Applies diag(1, exp(iπ/4)), the square root of S.
operation T(qubit : Qubit) : Unit is Adj + Ctl {
    body intrinsic;
}

/// Applies the square root of X.
operation SX(qubit : Qubit) : Unit is Adj + Ctl {
    body intrinsic;
}

/// Applies exp(-i theta X / 2).
operation Rx(theta : Double, qubit : Qubit) : Unit is Adj + Ctl {
    body intrinsic;
}

/// Applies exp(-i theta Y / 2).
operation Ry(theta : Double, qubit : Qubit) : Unit is Adj + Ctl {
    body intrinsic;
}

/// Applies exp(-i theta Z / 2).
operation Rz(theta : Double, qubit : Qubit) : Unit is Adj + Ctl {
    body intrinsic;
}

/// Applies diag(1, exp(i theta)).
operation R1(theta : Double, qubit : Qubit) : Unit is Adj + Ctl {
    body intrinsic;
}

/// Applies exp(-i theta X⊗X / 2).
operation Rxx(theta : Double, qubit0 : Qubit, qubit1 : Qubit) : Unit is Adj + Ctl {
    body intrinsic;
}

/// Applies exp(-i theta Y⊗Y / 2).
operation Ryy(theta : Double, qubit0 : Qubit, qubit1 : Qubit) : Unit is Adj + Ctl {
    body intrinsic;
}

/// Applies exp(-i theta Z⊗Z / 2).
operation Rzz(theta : Double, qubit0 : Qubit, qubit1 : Qubit) : Unit is Adj + Ctl {
    body intrinsic;
}

/// Exchanges the states of two qubits.
operation SWAP(qubit1 : Qubit, qubit2 : Qubit) : Unit is Adj + Ctl {
    body intrinsic;
}

/// Measures a qubit in the Z basis.
operation M(qubit : Qubit) : Result {
    body intrinsic;
}

/// Returns a qubit to |0⟩.
operation Reset(qubit : Qubit) : Unit {
    body intrinsic;
}

/// Multiplies the state by exp(i theta), which shows only under a control.
internal operation GlobalPhase(theta : Double) : Unit is Adj + Ctl {
    body intrinsic;
}

/// Obliges the caller to pass live qubits that all differ; applies no gate.
internal operation RequireDistinct(qubits : Qubit[]) : Unit is Adj + Ctl {
    body intrinsic;
}

/// Prints a line.
function Message(msg : String) : Unit {
    body intrinsic;
}
