// Circuits that take |0…0⟩ to a given state.

/// Prepares the eigenstate of `basis` for the eigenvalue 1; `PauliI` gives the mixed state.
operation PreparePauliEigenstate(basis : Pauli, qubit : Qubit) : Unit {
    if basis == PauliI {
        PrepareSingleQubitIdentity(qubit);
    } else {
        MapPauliAxis(basis, PauliZ, qubit);
    }
}

/// Leaves a qubit maximally mixed, by a random Pauli gate.
operation PrepareSingleQubitIdentity(qubit : Qubit) : Unit {
    ApplyP(DrawRandomPauli(), qubit);
}

/// Leaves a register maximally mixed.
operation PrepareIdentity(register : Qubit[]) : Unit {
    ApplyToEach(PrepareSingleQubitIdentity, register);
}

/// Makes a Bell pair of `left[i]` and `right[i]` for each i.
operation PrepareEntangledState(left : Qubit[], right : Qubit[]) : Unit is Adj + Ctl {
    RequireDistinct(left + right);
    Fact(Length(left) == Length(right), "Registers to entangle must have one length.");
    EntanglePairs(left, right);
}

/// Prepares the even superposition of 0, …, nIndices - 1.
operation PrepareUniformSuperposition(nIndices : Int, qubits : LittleEndian) : Unit is Adj + Ctl {
    Std.StatePreparation.PrepareUniformSuperposition(nIndices, qubits!);
}

/// Prepares complex amplitudes, leaving out rotations by at most `tolerance`.
operation ApproximatelyPrepareArbitraryStateCP(
    tolerance : Double,
    coefficients : ComplexPolar[],
    qubits : LittleEndian
) : Unit is Adj + Ctl {
    ApproximatelyPreparePureStateCP(tolerance, coefficients, Reversed(qubits!));
}

/// Prepares real amplitudes, leaving out rotations by at most `tolerance`.
operation ApproximatelyPrepareArbitraryStateD(
    tolerance : Double,
    coefficients : Double[],
    qubits : LittleEndian
) : Unit is Adj + Ctl {
    let polar = Mapped(RealAsComplexPolar, coefficients);
    ApproximatelyPrepareArbitraryStateCP(tolerance, polar, qubits);
}

/// Prepares complex amplitudes, normalized and padded with zeros.
operation PrepareArbitraryStateCP(
    coefficients : ComplexPolar[],
    qubits : LittleEndian
) : Unit is Adj + Ctl {
    ApproximatelyPrepareArbitraryStateCP(0.0, coefficients, qubits);
}

/// Prepares real amplitudes, normalized and padded with zeros.
operation PrepareArbitraryStateD(
    coefficients : Double[],
    qubits : LittleEndian
) : Unit is Adj + Ctl {
    ApproximatelyPrepareArbitraryStateD(0.0, coefficients, qubits);
}

/// `PrepareArbitraryStateCP`, waiting for its register.
function StatePreparationComplexCoefficients(
    coefficients : ComplexPolar[]
) : (LittleEndian => Unit is Adj + Ctl) {
    PrepareArbitraryStateCP(coefficients, _)
}

/// `PrepareArbitraryStateD` of the absolute values, waiting for its register.
function StatePreparationPositiveCoefficients(
    coefficients : Double[]
) : (LittleEndian => Unit is Adj + Ctl) {
    PrepareArbitraryStateD(Mapped(AbsD, coefficients), _)
}

/// Prepares the Choi state of `op`: Bell pairs, with `op` applied to the `target` halves.
operation PrepareChoiState(op : (Qubit[] => Unit), reference : Qubit[], target : Qubit[]) : Unit {
    PrepareEntangledState(reference, target);
    op(target);
}

/// `PrepareChoiState` with an adjoint.
operation PrepareChoiStateA(
    op : (Qubit[] => Unit is Adj),
    reference : Qubit[],
    target : Qubit[]
) : Unit is Adj {
    PrepareEntangledState(reference, target);
    op(target);
}

/// `PrepareChoiState` with a controlled form.
operation PrepareChoiStateC(
    op : (Qubit[] => Unit is Ctl),
    reference : Qubit[],
    target : Qubit[]
) : Unit is Ctl {
    PrepareEntangledState(reference, target);
    op(target);
}

/// `PrepareChoiState` with an adjoint and a controlled form.
operation PrepareChoiStateCA(
    op : (Qubit[] => Unit is Adj + Ctl),
    reference : Qubit[],
    target : Qubit[]
) : Unit is Adj + Ctl {
    PrepareEntangledState(reference, target);
    op(target);
}

/// (c, φ, θ) such that (a0, a1) is c (exp(-iφ/2) cos(θ/2), exp(iφ/2) sin(θ/2)).
function BlochSphereCoordinates(
    a0 : ComplexPolar,
    a1 : ComplexPolar
) : (ComplexPolar, Double, Double) {
    let ((r0, t0), (r1, t1)) = (a0!, a1!);
    (ComplexPolar(Sqrt(r0 * r0 + r1 * r1), (t0 + t1) / 2.0), t1 - t0, 2.0 * ArcTan2(r1, r0))
}
