// Stabilizer codes as values, and the correction of an error from its syndrome.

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

/// A code with separate checks: first those made of X, and then those made of Z.
newtype CSS = (EncodeOp, DecodeOp, SyndromeMeasOp, SyndromeMeasOp);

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

/// Measures both syndromes of a code block, and applies the correction of each.
operation RecoverCSS(
    code : CSS,
    fnX : RecoveryFn,
    fnZ : RecoveryFn,
    register : LogicalRegister
) : Unit {
    let (encode, decode, measureX, measureZ) = code!;
    Recover(QECC(encode, decode, measureX), fnX, register);
    Recover(QECC(encode, decode, measureZ), fnZ, register);
}

/// Measures the given stabilizers in place.
internal function SyndromeOf(stabilizers : Pauli[][]) : SyndromeMeasOp {
    SyndromeMeasOp(MeasureStabilizerGenerators(stabilizers, _, Measure))
}

/// The corrections for a code in which each of `errors` has a syndrome of its own.
internal function Correcting(errors : Pauli[][], stabilizers : Pauli[][]) : RecoveryFn {
    mutable table = [[PauliI, size = Length(errors[0])], size = 1 <<< Length(stabilizers)];
    for error in errors {
        set table w/= BoolArrayAsInt(Mapped(Anticommute(error, _), stabilizers)) <- error;
    }
    TableLookupRecovery(table)
}

/// Whether two products of Pauli operators anticommute.
internal function Anticommute(first : Pauli[], second : Pauli[]) : Bool {
    Count((p, q) -> p != PauliI and q != PauliI and p != q, Zipped(first, second)) % 2 == 1
}

/// Undoes `encoder` on a code block, whose first qubit is then the data.
internal operation Decode(
    encoder : ((Qubit[], Qubit[]) => Unit is Adj),
    register : LogicalRegister
) : (Qubit[], Qubit[]) {
    let (data, scratch) = (register![0..0], register![1...]);
    Adjoint encoder(data, scratch);
    (data, scratch)
}
