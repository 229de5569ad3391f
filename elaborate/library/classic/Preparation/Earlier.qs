// The first releases prepared big-endian registers. A name in a body means the latest form.

/// `PrepareArbitraryStateCP` on a big-endian register.
operation PrepareArbitraryStateCP(
    coefficients : ComplexPolar[],
    qubits : BigEndian
) : Unit is Adj + Ctl {
    PrepareArbitraryStateCP(coefficients, BigEndianAsLittleEndian(qubits));
}

/// `PrepareUniformSuperposition` on a big-endian register.
operation PrepareUniformSuperposition(nIndices : Int, qubits : BigEndian) : Unit is Adj + Ctl {
    PrepareUniformSuperposition(nIndices, BigEndianAsLittleEndian(qubits));
}

/// `StatePreparationComplexCoefficients` for a big-endian register.
function StatePreparationComplexCoefficients(
    coefficients : ComplexPolar[]
) : (BigEndian => Unit is Adj + Ctl) {
    ReversedOpLECA(StatePreparationComplexCoefficients(coefficients))
}

/// `StatePreparationPositiveCoefficients` for a big-endian register.
function StatePreparationPositiveCoefficients(
    coefficients : Double[]
) : (BigEndian => Unit is Adj + Ctl) {
    ReversedOpLECA(StatePreparationPositiveCoefficients(coefficients))
}
