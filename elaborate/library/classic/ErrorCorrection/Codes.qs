// Codes that hold one data qubit in three, five and seven qubits.

/// The circuit of `EncodeIntoBitFlipCode`. If `coherent`, its adjoint also corrects one flip.
operation BFEncoderImpl(coherent : Bool, data : Qubit[], scratch : Qubit[]) : Unit is Adj + Ctl {
    if coherent {
        Controlled X(scratch, data[0]);
    }
    Controlled ApplyToEachCA([data[0]], (X, scratch));
}

/// Copies the bit of one data qubit to two scratch qubits.
operation EncodeIntoBitFlipCode(data : Qubit[], scratch : Qubit[]) : LogicalRegister {
    BFEncoderImpl(false, data, scratch);
    LogicalRegister(data + scratch)
}

/// Undoes `EncodeIntoBitFlipCode`.
operation DecodeFromBitFlipCode(register : LogicalRegister) : (Qubit[], Qubit[]) {
    Decode(BFEncoderImpl(false, _, _), register)
}

/// The three-qubit code, with the stabilizers ZZI and IZZ.
function BitFlipCode() : QECC {
    let measure = SyndromeOf([[PauliZ, PauliZ, PauliI], [PauliI, PauliZ, PauliZ]]);
    QECC(EncodeOp(EncodeIntoBitFlipCode), DecodeOp(DecodeFromBitFlipCode), measure)
}

/// The corrections of `BitFlipCode`.
function BitFlipRecoveryFn() : RecoveryFn {
    TableLookupRecovery([[PauliI, size = 3]] + Mapped(EmbedPauli(PauliX, _, 3), [0, 2, 1]))
}

/// The circuit of `EncodeIntoFiveQubitCode`. The logical operators are XXXXX and ZZZZZ.
operation FiveQubitCodeEncoderImpl(data : Qubit[], scratch : Qubit[]) : Unit is Adj + Ctl {
    Fact(Length(data) == 1 and Length(scratch) == 4, "The code takes 1 data and 4 scratch qubits.");
    // The logical |−⟩ is the graph state of a ring, and |+⟩ is the same with Z on each qubit.
    let ring = data + scratch;
    H(ring[0]);
    X(ring[0]);
    BFEncoderImpl(false, data, scratch);
    ApplyToEachCA(H, ring);
    for i in 0..3 {
        CZ(ring[i], ring[i + 1]);
    }
    CZ(ring[4], ring[0]);
}

/// Encodes one data qubit with four scratch qubits.
operation EncodeIntoFiveQubitCode(data : Qubit[], scratch : Qubit[]) : LogicalRegister {
    FiveQubitCodeEncoderImpl(data, scratch);
    LogicalRegister(data + scratch)
}

/// Undoes `EncodeIntoFiveQubitCode`.
operation DecodeFromFiveQubitCode(register : LogicalRegister) : (Qubit[], Qubit[]) {
    Decode(FiveQubitCodeEncoderImpl, register)
}

/// XZZXI, and its first three rotations to the right.
internal function FiveQubitStabilizers() : Pauli[][] {
    MappedOverRange(CircularlyShifted(_, [PauliX, PauliZ, PauliZ, PauliX, PauliI]), 0..3)
}

/// The smallest code that corrects any error on one qubit.
function FiveQubitCode() : QECC {
    let measure = SyndromeOf(FiveQubitStabilizers());
    QECC(EncodeOp(EncodeIntoFiveQubitCode), DecodeOp(DecodeFromFiveQubitCode), measure)
}

/// The corrections of `FiveQubitCode`.
function FiveQubitCodeRecoveryFn() : RecoveryFn {
    Correcting(WeightOnePaulis(5), FiveQubitStabilizers())
}

/// The circuit of `EncodeIntoSteaneCode`. The logical operators are X and Z on all seven qubits.
operation SteaneCodeEncoderImpl(data : Qubit[], scratch : Qubit[]) : Unit is Adj + Ctl {
    Fact(Length(data) == 1 and Length(scratch) == 6, "The code takes 1 data and 6 scratch qubits.");
    // The data chooses a word of the Hamming code. Each of the qubits 3, 4 and 5 then adds a word
    // of even weight to it, in superposition.
    let q = data + scratch;
    Controlled ApplyToEachCA([q[0]], (X, [q[1], q[2]]));
    ApplyToEachCA(H, q[3..5]);
    Controlled ApplyToEachCA([q[3]], (X, [q[0], q[1], q[6]]));
    Controlled ApplyToEachCA([q[4]], (X, [q[0], q[2], q[6]]));
    Controlled ApplyToEachCA([q[5]], (X, [q[1], q[2], q[6]]));
}

/// Encodes one data qubit with six scratch qubits.
operation EncodeIntoSteaneCode(data : Qubit[], scratch : Qubit[]) : LogicalRegister {
    SteaneCodeEncoderImpl(data, scratch);
    LogicalRegister(data + scratch)
}

/// Undoes `EncodeIntoSteaneCode`.
operation DecodeFromSteaneCode(register : LogicalRegister) : (Qubit[], Qubit[]) {
    Decode(SteaneCodeEncoderImpl, register)
}

/// The checks of the Hamming code: check k has `pauli` at each place, from 1, whose bit k is set.
internal function HammingChecks(pauli : Pauli) : Pauli[][] {
    let check = k -> MappedOverRange(place -> (place >>> k) % 2 == 1 ? pauli | PauliI, 1..7);
    MappedOverRange(check, 0..2)
}

/// The seven-qubit code, whose syndromes spell the place of an error.
function SteaneCode() : CSS {
    let (checkX, checkZ) = (SyndromeOf(HammingChecks(PauliX)), SyndromeOf(HammingChecks(PauliZ)));
    CSS(EncodeOp(EncodeIntoSteaneCode), DecodeOp(DecodeFromSteaneCode), checkX, checkZ)
}

/// `pauli` at the place, from 1, that a syndrome of `SteaneCode` spells.
internal function AtSpelledPlace(pauli : Pauli, syndrome : Syndrome) : Pauli[] {
    MappedOverRange(place -> place == ResultArrayAsInt(syndrome!) ? pauli | PauliI, 1..7)
}

/// The correction for the checks of `SteaneCode` that are made of X, which find a Z error.
function SteaneCodeRecoveryX(syndrome : Syndrome) : Pauli[] {
    AtSpelledPlace(PauliZ, syndrome)
}

/// The correction for the checks of `SteaneCode` that are made of Z, which find an X error.
function SteaneCodeRecoveryZ(syndrome : Syndrome) : Pauli[] {
    AtSpelledPlace(PauliX, syndrome)
}

/// The two corrections of `SteaneCode`, in the order of its checks.
function SteaneCodeRecoveryFns() : (RecoveryFn, RecoveryFn) {
    (RecoveryFn(SteaneCodeRecoveryX), RecoveryFn(SteaneCodeRecoveryZ))
}
