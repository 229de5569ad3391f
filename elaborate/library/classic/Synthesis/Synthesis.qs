// Operations given by a table: a permutation, a truth table or a matrix.

/// Exchanges the basis states `a` and `b`.
operation ApplyTransposition(a : Int, b : Int, qubits : LittleEndian) : Unit is Adj + Ctl {
    ExchangeBasisStates(a, b, qubits!);
}

/// Takes each basis state k to `perm[k]`.
operation ApplyPermutationUsingTransformation(
    perm : Int[],
    qubits : LittleEndian
) : Unit is Adj + Ctl {
    PermuteBasis(perm, qubits!);
}

/// Flips `target` where the little-endian `controls` hold the number of a set bit of `table`.
operation ApplyXControlledOnTruthTable(
    table : BigInt,
    controls : Qubit[],
    target : Qubit
) : Unit is Adj + Ctl {
    for k in 0..(1 <<< Length(controls)) - 1 {
        if ((table >>> k) &&& 1L) == 1L {
            ApplyControlledOnInt(k, X, controls, target);
        }
    }
}

/// Applies a unitary matrix in a simulator.
operation ApplyUnitary(unitary : Complex[][], qubits : LittleEndian) : Unit is Adj + Ctl {
    body (...) {
        ApplyMatrixUnder([], unitary, qubits);
    }
    adjoint (...) {
        ApplyMatrixUnder([], ConjugateTransposed(unitary), qubits);
    }
    controlled (controls, ...) {
        ApplyMatrixUnder(controls, unitary, qubits);
    }
    controlled adjoint (controls, ...) {
        ApplyMatrixUnder(controls, ConjugateTransposed(unitary), qubits);
    }
}

/// Applies the matrix that is the identity but for `block` in its last rows and columns.
internal operation ApplyMatrixUnder(
    controls : Qubit[],
    block : Complex[][],
    qubits : LittleEndian
) : Unit {
    let width = Length(block) <<< Length(controls);
    let zero = Complex(0.0, 0.0);
    let unitRow = i -> ([zero, size = width] w/ i <- Complex(1.0, 0.0));
    let upper = MappedOverRange(unitRow, 0..width - Length(block) - 1);
    let lower = Mapped(Padded(width, zero, _), block);
    Std.Intrinsic.ApplyUnitary(upper + lower, controls + Reversed(qubits!));
}

/// The adjoint of a matrix.
internal function ConjugateTransposed(matrix : Complex[][]) : Complex[][] {
    Mapped(Mapped(Conjugate, _), Transposed(matrix))
}

/// `ApplyPermutationUsingTransformation`. The order only chose among circuits, and is ignored.
operation ApplyPermutationUsingDecompositionWithVariableOrder(
    perm : Int[],
    variableOrder : Int[],
    qubits : LittleEndian
) : Unit is Adj + Ctl {
    ApplyPermutationUsingTransformation(perm, qubits);
}
