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

/// Applies exp(i coefficients[k] P) where `control` holds k.
operation MultiplexPauli(
    coefficients : Double[],
    pauli : Pauli,
    control : LittleEndian,
    target : Qubit
) : Unit is Adj + Ctl {
    RequireDistinct(control! + [target]);
    if pauli == PauliI {
        ApplyDiagonalUnitary(coefficients, control);
    } else {
        let angles = Mapped(TimesD(-2.0, _), Padded(-(1 <<< Length(control!)), 0.0, coefficients));
        within {
            MapPauliAxis(PauliZ, pauli, target);
        } apply {
            RotateByIndex(0.0, PauliZ, angles, Reversed(control!), target);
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

/// Multiplies the state in which `qubits` holds k by exp(i coefficients[k]).
operation ApplyDiagonalUnitary(coefficients : Double[], qubits : LittleEndian) : Unit is Adj + Ctl {
    RequireDistinct(qubits!);
    ApplyPhases(0.0, Padded(-(1 <<< Length(qubits!)), 0.0, coefficients), Reversed(qubits!));
}
