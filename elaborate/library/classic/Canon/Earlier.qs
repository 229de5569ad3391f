// The signatures that some names had in earlier releases. A name in a body means the latest form.

/// `ApplyIf` until QDK 0.19, with the operation first.
operation ApplyIf<'T>(op : ('T => Unit), bit : Bool, target : 'T) : Unit {
    ApplyIf(bit, op, target);
}

/// `ApplyIfA` until QDK 0.19, with the operation first.
operation ApplyIfA<'T>(op : ('T => Unit is Adj), bit : Bool, target : 'T) : Unit is Adj {
    ApplyIfA(bit, op, target);
}

/// `ApplyIfC` until QDK 0.19, with the operation first.
operation ApplyIfC<'T>(op : ('T => Unit is Ctl), bit : Bool, target : 'T) : Unit is Ctl {
    ApplyIfC(bit, op, target);
}

/// `ApplyIfCA` until QDK 0.19, with the operation first.
operation ApplyIfCA<'T>(
    op : ('T => Unit is Adj + Ctl),
    bit : Bool,
    target : 'T
) : Unit is Adj + Ctl {
    ApplyIfCA(bit, op, target);
}

/// `MultiplexOperations` of the first releases, with a big-endian index.
operation MultiplexOperations<'T>(
    unitaries : ('T => Unit is Adj + Ctl)[],
    index : BigEndian,
    target : 'T
) : Unit is Adj + Ctl {
    MultiplexOperations(unitaries, BigEndianAsLittleEndian(index), target);
}

/// `MultiplexOperationsFromGenerator` of the first releases, with a big-endian index.
operation MultiplexOperationsFromGenerator<'T>(
    unitaries : (Int, (Int -> ('T => Unit is Adj + Ctl))),
    index : BigEndian,
    target : 'T
) : Unit is Adj + Ctl {
    MultiplexOperationsFromGenerator(unitaries, BigEndianAsLittleEndian(index), target);
}

/// `MultiplexPauli` of the first releases, with a big-endian control.
operation MultiplexPauli(
    coefficients : Double[],
    pauli : Pauli,
    control : BigEndian,
    target : Qubit
) : Unit is Adj + Ctl {
    MultiplexPauli(coefficients, pauli, BigEndianAsLittleEndian(control), target);
}

/// `MultiplexZ` of the first releases, with a big-endian control.
operation MultiplexZ(
    coefficients : Double[],
    control : BigEndian,
    target : Qubit
) : Unit is Adj + Ctl {
    MultiplexZ(coefficients, BigEndianAsLittleEndian(control), target);
}

/// `ApplyDiagonalUnitary` of the first releases, on a big-endian register.
operation ApplyDiagonalUnitary(coefficients : Double[], qubits : BigEndian) : Unit is Adj + Ctl {
    ApplyDiagonalUnitary(coefficients, BigEndianAsLittleEndian(qubits));
}
