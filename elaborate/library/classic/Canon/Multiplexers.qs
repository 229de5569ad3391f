// Operations chosen by the value of a register. A value past the end of a table does nothing.

/// Applies `unitaries[k]` where `index` holds k.
operation MultiplexOperations<'T>(
    unitaries : ('T => Unit is Adj + Ctl)[],
    index : LittleEndian,
    target : 'T
) : Unit is Adj + Ctl {
    for k in 0..Length(unitaries) - 1 {
        ApplyControlledOnInt(k, unitaries[k], index!, target);
    }
}

/// `MultiplexOperations` on a table that is given by its length and a function.
operation MultiplexOperationsFromGenerator<'T>(
    (count : Int, unitaryAt : (Int -> ('T => Unit is Adj + Ctl))),
    index : LittleEndian,
    target : 'T
) : Unit is Adj + Ctl {
    MultiplexOperations(MappedOverRange(unitaryAt, 0..count - 1), index, target);
}

/// `MultiplexOperationsFromGenerator`, waiting for its registers.
function MultiplexerFromGenerator(
    unitaries : (Int, (Int -> (Qubit[] => Unit is Adj + Ctl)))
) : ((LittleEndian, Qubit[]) => Unit is Adj + Ctl) {
    MultiplexOperationsFromGenerator(unitaries, _, _)
}

/// Applies exp(i coefficients[k] P) where `control` holds k.
operation MultiplexPauli(
    coefficients : Double[],
    pauli : Pauli,
    control : LittleEndian,
    target : Qubit
) : Unit is Adj + Ctl {
    ApproximatelyMultiplexPauli(0.0, coefficients, pauli, control, target);
}

/// `MultiplexPauli`, leaving out rotations by at most `tolerance`.
operation ApproximatelyMultiplexPauli(
    tolerance : Double,
    coefficients : Double[],
    pauli : Pauli,
    control : LittleEndian,
    target : Qubit
) : Unit is Adj + Ctl {
    RequireDistinct(control! + [target]);
    if pauli == PauliI {
        ApproximatelyApplyDiagonalUnitary(tolerance, coefficients, control);
    } else {
        let angles = Mapped(TimesD(-2.0, _), Padded(-(1 <<< Length(control!)), 0.0, coefficients));
        within {
            MapPauliAxis(PauliZ, pauli, target);
        } apply {
            RotateByIndex(tolerance, PauliZ, angles, Reversed(control!), target);
        }
    }
}

/// `MultiplexPauli` for `PauliZ`.
operation MultiplexZ(
    coefficients : Double[],
    control : LittleEndian,
    target : Qubit
) : Unit is Adj + Ctl {
    MultiplexPauli(coefficients, PauliZ, control, target);
}

/// `MultiplexZ`, leaving out rotations by at most `tolerance`.
operation ApproximatelyMultiplexZ(
    tolerance : Double,
    coefficients : Double[],
    control : LittleEndian,
    target : Qubit
) : Unit is Adj + Ctl {
    ApproximatelyMultiplexPauli(tolerance, coefficients, PauliZ, control, target);
}

/// Multiplies the state in which `qubits` holds k by exp(i coefficients[k]).
operation ApplyDiagonalUnitary(coefficients : Double[], qubits : LittleEndian) : Unit is Adj + Ctl {
    ApproximatelyApplyDiagonalUnitary(0.0, coefficients, qubits);
}

/// `ApplyDiagonalUnitary`, leaving out rotations by at most `tolerance`.
operation ApproximatelyApplyDiagonalUnitary(
    tolerance : Double,
    coefficients : Double[],
    qubits : LittleEndian
) : Unit is Adj + Ctl {
    RequireDistinct(qubits!);
    ApplyPhases(tolerance, Padded(-(1 <<< Length(qubits!)), 0.0, coefficients), Reversed(qubits!));
}
