// Checks of the quantum state, which a simulator makes without disturbing it.
// Under a control, and in a program for hardware, they check nothing.

/// Fails with `msg` unless `Measure(bases, qubits)` would give `result` with probability `prob`.
operation AssertMeasurementProbability(
    bases : Pauli[],
    qubits : Qubit[],
    result : Result,
    prob : Double,
    msg : String,
    tolerance : Double
) : Unit is Adj + Ctl {
    body (...) {
        CheckProbability(bases, qubits, result == One ? prob | 1.0 - prob, msg, tolerance);
    }
    adjoint self;
    controlled (controls, ...) {}
}

/// Fails with `msg` unless `Measure(bases, qubits)` would give `One` with probability `prob`.
@Config(Unrestricted)
internal operation CheckProbability(
    bases : Pauli[],
    qubits : Qubit[],
    prob : Double,
    msg : String,
    tolerance : Double
) : Unit {
    RequireDistinct(qubits);
    if bases == [PauliZ] {
        Fact(AbsD(ProbabilityOfOne(qubits[0]) - prob) <= tolerance, msg);
    } else {
        use probe = Qubit();
        within {
            H(probe);
            Controlled ApplyPauli([probe], (bases, qubits));
            H(probe);
        } apply {
            Fact(AbsD(ProbabilityOfOne(probe) - prob) <= tolerance, msg);
        }
    }
}

/// Checks nothing, since hardware cannot look at a state.
@Config(not Unrestricted)
internal operation CheckProbability(
    bases : Pauli[],
    qubits : Qubit[],
    prob : Double,
    msg : String,
    tolerance : Double
) : Unit {}

/// The probability that `M` would give `One`, which the simulator finds without measuring.
internal operation ProbabilityOfOne(qubit : Qubit) : Double {
    body intrinsic;
}

/// Fails with `msg` unless `Measure(bases, qubits)` would surely give `result`.
operation AssertMeasurement(
    bases : Pauli[],
    qubits : Qubit[],
    result : Result,
    msg : String
) : Unit is Adj + Ctl {
    AssertMeasurementProbability(bases, qubits, result, 1.0, msg, 1e-10);
}

/// Fails unless `M(q)` would give `expected`, but for a probability of `tolerance`.
operation AssertQubitWithinTolerance(
    expected : Result,
    q : Qubit,
    tolerance : Double
) : Unit is Adj + Ctl {
    let message = $"A qubit is not in the state {expected}.";
    AssertMeasurementProbability([PauliZ], [q], expected, 1.0, message, tolerance);
}

/// Fails unless `M(q)` would surely give `expected`.
operation AssertQubit(expected : Result, q : Qubit) : Unit is Adj + Ctl {
    AssertQubitWithinTolerance(expected, q, 1e-10);
}

/// Fails unless each qubit is |0⟩, but for a probability of `tolerance`.
operation AssertAllZeroWithinTolerance(qubits : Qubit[], tolerance : Double) : Unit is Adj + Ctl {
    for qubit in qubits {
        AssertQubitWithinTolerance(Zero, qubit, tolerance);
    }
}

/// Fails unless each qubit is |0⟩.
operation AssertAllZero(qubits : Qubit[]) : Unit is Adj + Ctl {
    AssertAllZeroWithinTolerance(qubits, 1e-10);
}

/// Fails unless a qubit has the two amplitudes `expected`, up to a global phase.
operation AssertQubitIsInStateWithinTolerance(
    expected : (Complex, Complex),
    register : Qubit,
    tolerance : Double
) : Unit is Adj + Ctl {
    let (zero, one) = expected;
    let coherence = TimesC(Conjugate(zero), one);
    let message = "A qubit is not in the expected state.";
    for (basis, prob) in [
        (PauliX, 0.5 + coherence.Real),
        (PauliY, 0.5 + coherence.Imag),
        (PauliZ, AbsSquaredComplex(zero))
    ] {
        AssertMeasurementProbability([basis], [register], Zero, prob, message, tolerance);
    }
}

/// Fails unless a qubit is exp(i expected) |0⟩ + exp(-i expected) |1⟩, normalized.
operation AssertPhase(expected : Double, qubit : Qubit, tolerance : Double) : Unit {
    let (real, imag) = (Cos(expected) / Sqrt(2.0), Sin(expected) / Sqrt(2.0));
    let state = (Complex(real, imag), Complex(real, -imag));
    AssertQubitIsInStateWithinTolerance(state, qubit, tolerance);
}

/// Fails unless a register holds `stateIndex` with probability `expected`.
operation AssertProbInt(
    stateIndex : Int,
    expected : Double,
    qubits : LittleEndian,
    tolerance : Double
) : Unit {
    let message = $"The probability of {stateIndex} is not {expected}.";
    use flag = Qubit();
    within {
        ApplyControlledOnInt(stateIndex, X, qubits!, flag);
    } apply {
        AssertMeasurementProbability([PauliZ], [flag], One, expected, message, tolerance);
    }
}

/// `AssertProbInt` on a big-endian register.
operation AssertProbIntBE(
    stateIndex : Int,
    expected : Double,
    qubits : BigEndian,
    tolerance : Double
) : Unit {
    AssertProbInt(stateIndex, expected, BigEndianAsLittleEndian(qubits), tolerance);
}

/// Fails unless the highest bit of a register would surely be measured as `value`.
operation AssertMostSignificantBit(value : Result, number : LittleEndian) : Unit is Adj + Ctl {
    AssertQubit(value, Tail(number!));
}

/// Fails unless a register in the Fourier basis surely holds less than `value`.
operation AssertPhaseLessThan(value : Int, number : PhaseLittleEndian) : Unit is Adj + Ctl {
    use flag = Qubit();
    within {
        Adjoint QFTLE(LittleEndian(number!));
        ApplyIfLessOrEqualL(X, IntAsBigInt(value), number!, flag);
    } apply {
        AssertMeasurement([PauliZ], [flag], Zero, $"A register may hold {value} or more.");
    }
}

/// Fails unless two operations on `nQubits` qubits are equal up to a global phase.
operation AssertOperationsEqualReferenced(
    nQubits : Int,
    actual : (Qubit[] => Unit),
    expected : (Qubit[] => Unit is Adj)
) : Unit {
    Fact(CheckOperationsAreEqual(nQubits, actual, expected), "The two operations differ.");
}

/// Fails unless two operations take each basis state to the same state, up to a phase.
operation AssertOperationsEqualInPlaceCompBasis(
    nQubits : Int,
    actual : (Qubit[] => Unit),
    expected : (Qubit[] => Unit is Adj)
) : Unit {
    use qubits = Qubit[nQubits];
    for state in 0..(1 <<< nQubits) - 1 {
        within {
            ApplyXorInPlace(state, LittleEndian(qubits));
        } apply {
            actual(qubits);
            Adjoint expected(qubits);
        }
        AssertAllZero(qubits);
    }
}

/// As a `within` block, fails if the `apply` block holds more than `nQubits` new qubits.
operation AllowAtMostNQubits(nQubits : Int, message : String) : Unit is Adj {
    body (...) {
        StartCountingQubits();
    }
    adjoint (...) {
        Fact(StopCountingQubits() <= nQubits, message);
    }
}

/// As a `within` block, fails if the `apply` block calls `op` more than `nTimes` times.
operation AllowAtMostNCallsCA<'TInput, 'TOutput>(
    nTimes : Int,
    op : ('TInput => 'TOutput),
    message : String
) : Unit is Adj {
    body (...) {
        StartCountingOperation(op);
    }
    adjoint (...) {
        Fact(StopCountingOperation(op) <= nTimes, message);
    }
}

/// Prints the state of all live qubits. It writes no file, whatever `location` is.
function DumpMachine<'T>(location : 'T) : Unit {
    Std.Diagnostics.DumpMachine();
}

/// Prints the state of a register. It writes no file, whatever `location` is.
function DumpRegister<'T>(location : 'T, qubits : Qubit[]) : Unit {
    Std.Diagnostics.DumpRegister(qubits);
}

/// Prints the matrix of an operation, the same under each functor.
operation DumpOperation(nQubits : Int, op : (Qubit[] => Unit)) : Unit is Adj + Ctl {
    body (...) {
        Std.Diagnostics.DumpOperation(nQubits, op);
    }
    adjoint self;
    controlled (controls, ...) {
        Std.Diagnostics.DumpOperation(nQubits, op);
    }
}
