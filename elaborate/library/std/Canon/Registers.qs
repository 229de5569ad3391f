// Circuits on a whole register: the Fourier transform, phase estimation and permutations.

/// Applies CNOT from each qubit to the next, which leaves the running parities.
operation ApplyCNOTChain(qubits : Qubit[]) : Unit is Adj + Ctl {
    for i in 1..Length(qubits) - 1 {
        CNOT(qubits[i - 1], qubits[i]);
    }
}

/// Reverses the order of the states of a register's qubits.
operation SwapReverseRegister(register : Qubit[]) : Unit is Adj + Ctl {
    let n = Length(register);
    for i in 0..n / 2 - 1 {
        SWAP(register[i], register[n - 1 - i]);
    }
}

/// The quantum Fourier transform, from a little-endian input to a big-endian output.
operation ApplyQFT(qs : Qubit[]) : Unit is Adj + Ctl {
    Fact(Length(qs) > 0, "ApplyQFT needs at least one qubit.");
    for i in Length(qs) - 1..-1..0 {
        H(qs[i]);
        for j in i - 1..-1..0 {
            Controlled R1Frac([qs[i]], (1, i - j, qs[j]));
        }
    }
}

/// Writes the eigenphase of U on `targetState`, in turns, to the little-endian fraction `phase`.
operation ApplyQPE(
    applyPowerOfU : ((Int, Qubit[]) => Unit is Adj + Ctl),
    targetState : Qubit[],
    phase : Qubit[]
) : Unit is Adj + Ctl {
    RequireDistinct(targetState + phase);
    let n = Length(phase);
    ApplyToEachCA(H, phase);
    for i in 0..n - 1 {
        Controlled applyPowerOfU([phase[n - 1 - i]], (1 <<< i, targetState));
    }
    Adjoint ApplyQFT(phase);
}

/// Makes `current[i]` name the qubit that `updated[i]` named, with no gate.
operation Relabel(current : Qubit[], updated : Qubit[]) : Unit is Adj {
    body ... {
        RequireDistinct(current);
        RequireDistinct(updated);
        Fact(Length(current) == Length(updated), "Relabel needs two arrays of one length.");
        for (i, j) in Transpositions(Mapped(PositionIn(current, _), updated)) {
            SwapLabels(current[i], current[j]);
        }
    }
    adjoint ... {
        Relabel(updated, current);
    }
}

/// Where `qubit` stands in `register`, which must hold it.
internal function PositionIn(register : Qubit[], qubit : Qubit) : Int {
    let position = IndexOf(other -> other == qubit, register);
    Fact(position >= 0, "Relabel needs the same qubits in both arrays.");
    position
}

/// The swaps that bring item `order[i]` of an array to place i, for each i.
internal function Transpositions(order : Int[]) : (Int, Int)[] {
    mutable swaps = [];
    for i in IndexRange(order) {
        // An item that stood before place i was swapped away, to where `order` points.
        mutable source = order[i];
        while source < i {
            source = order[source];
        }
        if source != i {
            swaps += [(i, source)];
        }
    }
    swaps
}

/// Has the effect of `SWAP`, by exchanging which wires the two references name.
internal operation SwapLabels(first : Qubit, second : Qubit) : Unit {
    body intrinsic;
}
