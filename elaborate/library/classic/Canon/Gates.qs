// Gates and small circuits that Std no longer has.

/// Applies H and then S, which takes the Z basis to the Y basis.
operation HY(target : Qubit) : Unit is Adj + Ctl {
    H(target);
    S(target);
}

/// Applies exp(iπ numerator P / 2^power), where P is the tensor product of `paulis`.
operation ExpFrac(
    paulis : Pauli[],
    numerator : Int,
    power : Int,
    qubits : Qubit[]
) : Unit is Adj + Ctl {
    Exp(paulis, DyadicAngle(numerator, power), qubits);
}

/// Multiplies |1…1⟩ by exp(i phase).
operation RAll1(phase : Double, qubits : Qubit[]) : Unit is Adj + Ctl {
    Controlled R1(Rest(qubits), (phase, Head(qubits)));
}

/// Multiplies |0…0⟩ by exp(i phase).
operation RAll0(phase : Double, qubits : Qubit[]) : Unit is Adj + Ctl {
    ApplyWithCA(ApplyToEachA(X, _), RAll1(phase, _), qubits);
}

/// Writes the conjunction of the controls to `target`, which must be |0⟩.
operation ApplyAnd(control1 : Qubit, control2 : Qubit, target : Qubit) : Unit is Adj + Ctl {
    CCNOT(control1, control2, target);
}

/// Exchanges two qubits, and negates |11⟩.
operation ApplyFermionicSWAP(qubit1 : Qubit, qubit2 : Qubit) : Unit is Adj + Ctl {
    SWAP(qubit1, qubit2);
    CZ(qubit1, qubit2);
}

/// Adds the parity of `qubits` to `target`, and leaves their running parities in them.
operation ApplyCNOTChainWithTarget(qubits : Qubit[], target : Qubit) : Unit is Adj + Ctl {
    ApplyCNOTChain(qubits + [target]);
}

/// Moves the state of `register[i]` to `register[ordering[i]]`, for each i.
operation PermuteQubits(ordering : Int[], register : Qubit[]) : Unit is Adj + Ctl {
    RequireDistinct(register);
    Fact(
        IsPermutation(ordering) and Length(ordering) == Length(register),
        "The ordering must hold each index of the register once."
    );
    for (i, j) in Reversed(Transpositions(ordering)) {
        if 0 <= i and i < j {
            SWAP(register[i], register[j]);
        }
    }
}

/// The operation that applies `oracle` where its first argument holds `numberState`.
function ControlledOnInt<'T>(
    numberState : Int,
    oracle : ('T => Unit is Adj + Ctl)
) : ((Qubit[], 'T) => Unit is Adj + Ctl) {
    ApplyControlledOnInt(numberState, oracle, _, _)
}

/// The operation that applies `oracle` where its first argument begins with `bits`.
function ControlledOnBitString<'T>(
    bits : Bool[],
    oracle : ('T => Unit is Adj + Ctl)
) : ((Qubit[], 'T) => Unit is Adj + Ctl) {
    ApplyControlledOnBitString(bits, oracle, _, _)
}

/// `n` Pauli operators, all `PauliI` but for `pauli` at `location`.
function EmbedPauli(pauli : Pauli, location : Int, n : Int) : Pauli[] {
    [PauliI, size = n] w/ location <- pauli
}

/// The quantum Fourier transform of a little-endian integer.
operation QFTLE(qs : LittleEndian) : Unit is Adj + Ctl {
    ApplyQFT(qs!);
    SwapReverseRegister(qs!);
}

/// The quantum Fourier transform of a big-endian integer.
operation QFT(qs : BigEndian) : Unit is Adj + Ctl {
    QFTLE(BigEndianAsLittleEndian(qs));
}

/// `QFT` without the rotations between qubits that are `a` or more places apart.
operation ApproximateQFT(a : Int, qs : BigEndian) : Unit is Adj + Ctl {
    let qubits = qs!;
    for i in 0..Length(qubits) - 1 {
        H(qubits[i]);
        for j in i + 1..MinI(i + a, Length(qubits)) - 1 {
            Controlled R1Frac([qubits[j]], (1, j - i, qubits[i]));
        }
    }
    SwapReverseRegister(qubits);
}

/// Applies `op` to each array of indices below `bounds`, the first index changing fastest.
operation IterateThroughCartesianProduct(bounds : Int[], op : (Int[] => Unit)) : Unit {
    let strides = [1] + CumulativeFolded(TimesI, 1, bounds);
    for count in 0..Tail(strides) - 1 {
        op(Mapped((stride, bound) -> count / stride % bound, Zipped(strides, bounds)));
    }
}

/// Applies `op` to each array of `power` indices below `bound`.
operation IterateThroughCartesianPower(power : Int, bound : Int, op : (Int[] => Unit)) : Unit {
    IterateThroughCartesianProduct([bound, size = power], op);
}

/// An operation that does the work of `CCNOT`, perhaps up to phases.
newtype CCNOTop = (Apply : ((Qubit, Qubit, Qubit) => Unit is Adj));

/// Writes the conjunction of `controls[0..i + 1]` to `targets[i]`, for each i.
operation AndLadder(ccnot : CCNOTop, controls : Qubit[], targets : Qubit[]) : Unit is Adj {
    RequireDistinct(controls + targets);
    Fact(Length(controls) == Length(targets) + 1, "There must be one more control than targets.");
    let running = [controls[0]] + targets;
    for i in 0..Length(targets) - 1 {
        ccnot::Apply(running[i], controls[i + 1], targets[i]);
    }
}

/// Gathers `controls` into one qubit, and passes that and `targets` to `op`.
operation ApplyMultiControlledC(
    op : (Qubit[] => Unit),
    ccnot : CCNOTop,
    controls : Qubit[],
    targets : Qubit[]
) : Unit is Ctl {
    body (...) {
        use products = Qubit[Length(controls) - 1];
        within {
            AndLadder(ccnot, controls, products);
        } apply {
            op([Tail([controls[0]] + products)] + targets);
        }
    }
    controlled (more, ...) {
        ApplyMultiControlledC(op, ccnot, more + controls, targets);
    }
}

/// `ApplyMultiControlledC` with an adjoint.
operation ApplyMultiControlledCA(
    op : (Qubit[] => Unit is Adj),
    ccnot : CCNOTop,
    controls : Qubit[],
    targets : Qubit[]
) : Unit is Adj + Ctl {
    body (...) {
        ApplyMultiControlledC(op, ccnot, controls, targets);
    }
    adjoint (...) {
        ApplyMultiControlledC(Adjoint op, ccnot, controls, targets);
    }
    controlled adjoint distribute;
}

/// Applies `pauli` to each qubit whose bit equals `bitApply`, as far as the shorter array goes.
operation ApplyPauliFromBitString(
    pauli : Pauli,
    bitApply : Bool,
    bits : Bool[],
    qubits : Qubit[]
) : Unit is Adj + Ctl {
    for i in 0..MinI(Length(bits), Length(qubits)) - 1 {
        if bits[i] == bitApply {
            ApplyP(pauli, qubits[i]);
        }
    }
}

/// Adds the product of `register[i]` and `targets[i]` to `targets[i + 1]`, for each i in turn.
operation ApplyCCNOTChain(register : Qubit[], targets : Qubit[]) : Unit is Adj + Ctl {
    Fact(Length(targets) == Length(register) + 1, "There must be one more target than controls.");
    for i in 0..Length(register) - 1 {
        CCNOT(register[i], targets[i], targets[i + 1]);
    }
}

/// Each way to put X, Y or Z on one of `nQubits` qubits, qubit by qubit.
function WeightOnePaulis(nQubits : Int) : Pauli[][] {
    MappedOverRange(i -> EmbedPauli(IntToPauli(i % 3 + 1), i / 3, nQubits), 0..3 * nQubits - 1)
}
