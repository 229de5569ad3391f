// Stabilizer codes as values, and the three-qubit code against bit flips.

/// The qubits of a code block.
newtype LogicalRegister = Qubit[];

/// The outcomes of measuring a code's stabilizers.
newtype Syndrome = Result[];

/// The correction for each syndrome.
newtype RecoveryFn = (Syndrome -> Pauli[]);

/// Makes a code block of data qubits and scratch qubits.
newtype EncodeOp = ((Qubit[], Qubit[]) => LogicalRegister);

/// Takes a code block back to data qubits and scratch qubits.
newtype DecodeOp = (LogicalRegister => (Qubit[], Qubit[]));

/// Measures a code's stabilizers.
newtype SyndromeMeasOp = (LogicalRegister => Syndrome);

/// An error-correcting code.
newtype QECC = (EncodeOp, DecodeOp, SyndromeMeasOp);

/// Measures each stabilizer with `gadget`.
operation MeasureStabilizerGenerators(
    stabilizers : Pauli[][],
    register : LogicalRegister,
    gadget : ((Pauli[], Qubit[]) => Result)
) : Syndrome {
    Syndrome(MeasurePaulis(stabilizers, register!, gadget))
}

/// Measures the syndrome of a code block, and applies its correction.
operation Recover(code : QECC, correction : RecoveryFn, register : LogicalRegister) : Unit {
    let (_, _, measure) = code!;
    ApplyPauli(correction!(measure!(register)), register!);
}

/// The corrections of a table, indexed by the syndrome as a little-endian number.
function TableLookupRecovery(table : Pauli[][]) : RecoveryFn {
    RecoveryFn(CorrectionAt(table, _))
}

/// The row of `table` for a syndrome.
internal function CorrectionAt(table : Pauli[][], syndrome : Syndrome) : Pauli[] {
    table[ResultArrayAsInt(syndrome!)]
}

/// Copies the bit of one data qubit to two scratch qubits.
operation EncodeIntoBitFlipCode(data : Qubit[], scratch : Qubit[]) : LogicalRegister {
    Controlled ApplyToEachC([data[0]], (X, scratch));
    LogicalRegister(data + scratch)
}

/// Undoes `EncodeIntoBitFlipCode`.
operation DecodeFromBitFlipCode(register : LogicalRegister) : (Qubit[], Qubit[]) {
    let (data, scratch) = HeadAndRest(register!);
    Controlled ApplyToEachC([data], (X, scratch));
    ([data], scratch)
}

/// The three-qubit code, with the stabilizers ZZI and IZZ.
function BitFlipCode() : QECC {
    let stabilizers = [[PauliZ, PauliZ, PauliI], [PauliI, PauliZ, PauliZ]];
    let measure = SyndromeMeasOp(MeasureStabilizerGenerators(stabilizers, _, Measure));
    QECC(EncodeOp(EncodeIntoBitFlipCode), DecodeOp(DecodeFromBitFlipCode), measure)
}

/// The corrections of `BitFlipCode`.
function BitFlipRecoveryFn() : RecoveryFn {
    TableLookupRecovery([[PauliI, size = 3]] + Mapped(EmbedPauli(PauliX, _, 3), [0, 2, 1]))
}
