// Circuits that take |0…0⟩ to a given state.

/// Prepares real amplitudes, normalized and padded with zeros, on a big-endian register.
operation PreparePureStateD(coefficients : Double[], qubits : Qubit[]) : Unit is Adj + Ctl {
    ApproximatelyPreparePureStateCP(0.0, Mapped(RealAsComplexPolar, coefficients), qubits);
}

/// Prepares complex amplitudes likewise, leaving out rotations by at most `tolerance`.
operation ApproximatelyPreparePureStateCP(
    tolerance : Double,
    coefficients : ComplexPolar[],
    qubits : Qubit[]
) : Unit is Adj + Ctl {
    RequireDistinct(qubits);
    let count = 1 <<< Length(qubits);
    Fact(Length(coefficients) <= count, "There are more coefficients than basis states.");
    let amplitudes = Padded(-count, ComplexPolar(0.0, 0.0), coefficients);
    let angles = BranchingAngles(Mapped(AbsComplexPolar, amplitudes));
    for i in 0..Length(qubits) - 1 {
        RotateByIndex(tolerance, PauliY, angles[i], qubits[0..i - 1], qubits[i]);
    }
    ApplyPhases(tolerance, Mapped(ArgComplexPolar, amplitudes), qubits);
}

/// Prepares the even superposition of 0, …, nStates - 1 on a little-endian register.
operation PrepareUniformSuperposition(nStates : Int, qubits : Qubit[]) : Unit is Adj + Ctl {
    RequireDistinct(qubits);
    Fact(nStates > 0, "A superposition needs at least one state.");
    Fact(BitSizeI(nStates - 1) <= Length(qubits), "The register has too few basis states.");
    // A smaller number agrees with nStates down to one of its set bits, has 0 there, and is free
    // below. First choose that bit, then spread over the free ones (arXiv:2306.11747).
    let n = Length(qubits);
    let bits = IntAsBoolArray(nStates, n + 1);
    let lowest = TrailingZeroCountI(nStates);
    for i in n - 1..-1..0 {
        if bits[i] and i > lowest {
            let share = IntAsDouble(1 <<< i) / IntAsDouble((1 <<< i) + nStates % (1 <<< i));
            let angle = 2.0 * ArcCos(Sqrt(share));
            let next = NextSetBit(bits, i);
            if next < 0 {
                Ry(angle, qubits[i]);
            }
            for j in i + 1..n - 1 {
                if j == next {
                    Controlled Ry([qubits[j]], (angle, qubits[i]));
                }
            }
        }
    }
    for i in 0..n - 1 {
        if i < lowest {
            H(qubits[i]);
        } else {
            let next = NextSetBit(bits, i);
            for j in i + 1..n - 1 {
                if j == next {
                    ApplyControlledOnInt(0, H, [qubits[j]], qubits[i]);
                }
            }
        }
    }
}

/// The first index above `position` whose bit is set, or -1.
internal function NextSetBit(bits : Bool[], position : Int) : Int {
    let offset = IndexOf(bit -> bit, bits[position + 1...]);
    offset < 0 ? -1 | position + 1 + offset
}

/// A real number in polar form.
internal function RealAsComplexPolar(value : Double) : ComplexPolar {
    ComplexPolar(AbsD(value), value < 0.0 ? PI() | 0.0)
}

/// For each qubit and each value of those before it, the Y rotation that shares out the weight.
internal function BranchingAngles(magnitudes : Double[]) : Double[][] {
    if Length(magnitudes) <= 1 {
        return [];
    }
    let pairs = Zipped(magnitudes[0..2...], magnitudes[1..2...]);
    let angles = Mapped((zero, one) -> 2.0 * ArcTan2(one, zero), pairs);
    BranchingAngles(Mapped((zero, one) -> Sqrt(zero * zero + one * one), pairs)) + [angles]
}

/// Multiplies the state in which the big-endian `qubits` hold k by exp(i phases[k]).
internal operation ApplyPhases(
    tolerance : Double,
    phases : Double[],
    qubits : Qubit[]
) : Unit is Adj + Ctl {
    if IsEmpty(qubits) {
        if phases[0] != 0.0 {
            GlobalPhase(phases[0]);
        }
    } else {
        let pairs = Zipped(phases[0..2...], phases[1..2...]);
        let gaps = Mapped((zero, one) -> one - zero, pairs);
        RotateByIndex(tolerance, PauliZ, gaps, Most(qubits), Tail(qubits));
        ApplyPhases(tolerance, Mapped((zero, one) -> (zero + one) / 2.0, pairs), Most(qubits));
    }
}

/// Rotates `target` about Y or Z by `angles[k]` where the big-endian `index` holds k.
internal operation RotateByIndex(
    tolerance : Double,
    axis : Pauli,
    angles : Double[],
    index : Qubit[],
    target : Qubit
) : Unit is Adj + Ctl {
    if IsEmpty(index) {
        if AbsD(angles[0]) > tolerance {
            R(axis, angles[0], target);
        }
    } else {
        // X reverses the rotation, so the two halves get mean ± swing (arXiv:quant-ph/0406176).
        let pairs = Zipped(angles, angles[Length(angles) / 2...]);
        let means = Mapped((zero, one) -> (zero + one) / 2.0, pairs);
        let swings = Mapped((zero, one) -> (zero - one) / 2.0, pairs);
        RotateByIndex(tolerance, axis, means, Rest(index), target);
        if Any(swing -> AbsD(swing) > tolerance, swings) {
            within {
                CNOT(index[0], target);
            } apply {
                RotateByIndex(tolerance, axis, swings, Rest(index), target);
            }
        }
    }
}
