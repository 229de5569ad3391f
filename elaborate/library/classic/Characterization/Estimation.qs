// Estimates of eigenphases, probabilities and overlaps.

/// Writes the eigenphase of `oracle` on `targetState`, in turns, to the fraction `phase`.
operation QuantumPhaseEstimation(
    oracle : DiscreteOracle,
    targetState : Qubit[],
    phase : BigEndian
) : Unit is Adj + Ctl {
    ApplyQPE(oracle!, targetState, Reversed(phase!));
}

/// Leaves `control` |0⟩ with probability cos²(power (φ - theta) / 2), for the eigenphase φ.
operation DiscretePhaseEstimationIteration(
    oracle : DiscreteOracle,
    power : Int,
    theta : Double,
    targetState : Qubit[],
    control : Qubit
) : Unit is Adj + Ctl {
    Interfere(oracle!(power, _), theta * IntAsDouble(power), targetState, control);
}

/// `DiscretePhaseEstimationIteration` for a real power.
operation ContinuousPhaseEstimationIteration(
    oracle : ContinuousOracle,
    time : Double,
    theta : Double,
    targetState : Qubit[],
    control : Qubit
) : Unit is Adj + Ctl {
    Interfere(oracle!(time, _), theta * time, targetState, control);
}

/// The Hadamard test of `unitary` against the phase `angle`.
internal operation Interfere(
    unitary : (Qubit[] => Unit is Adj + Ctl),
    angle : Double,
    target : Qubit[],
    control : Qubit
) : Unit is Adj + Ctl {
    within {
        H(control);
    } apply {
        Rz(-angle, control);
        Controlled unitary([control], target);
    }
}

/// An estimate of Re(exp(-i angle) ⟨U⟩) from `nTests` Hadamard tests on an eigenstate of U.
internal operation MeanInterference(
    unitary : (Qubit[] => Unit is Adj + Ctl),
    angle : Double,
    target : Qubit[],
    nTests : Int
) : Double {
    use control = Qubit();
    mutable balance = 0;
    for _ in 1..nTests {
        Interfere(unitary, angle, target, control);
        set balance += MResetZ(control) == Zero ? 1 | -1;
    }
    IntAsDouble(balance) / IntAsDouble(nTests)
}

/// Estimates an eigenphase in radians, one bit a round, with one scratch qubit (arXiv:1502.02677).
operation RobustPhaseEstimation(
    bitsPrecision : Int,
    oracle : DiscreteOracle,
    targetState : Qubit[]
) : Double {
    mutable estimate = 0.0;
    for bit in 0..bitsPrecision - 1 {
        // An early mistake costs more, so early rounds take more tests.
        let nTests = 3 * (bitsPrecision - bit) + 1;
        let unitary = oracle!(1 <<< bit, _);
        let scale = IntAsDouble(1 <<< bit);
        let cosine = MeanInterference(unitary, scale * estimate, targetState, nTests);
        let sine = MeanInterference(unitary, scale * estimate + PI() / 2.0, targetState, nTests);
        set estimate += ArcTan2(sine, cosine) / scale;
    }
    estimate
}

/// The share of `nMeasurements` freshly prepared registers for which `measurement` gives `Zero`.
operation EstimateFrequency(
    preparation : (Qubit[] => Unit),
    measurement : (Qubit[] => Result),
    nQubits : Int,
    nMeasurements : Int
) : Double {
    use register = Qubit[nQubits];
    mutable zeros = 0;
    for _ in 1..nMeasurements {
        preparation(register);
        set zeros += measurement(register) == Zero ? 1 | 0;
        ResetAll(register);
    }
    IntAsDouble(zeros) / IntAsDouble(nMeasurements)
}

/// `EstimateFrequency` for a preparation with an adjoint.
operation EstimateFrequencyA(
    preparation : (Qubit[] => Unit is Adj),
    measurement : (Qubit[] => Result),
    nQubits : Int,
    nMeasurements : Int
) : Double {
    EstimateFrequency(preparation, measurement, nQubits, nMeasurements)
}

/// Estimates the real part of the overlap of the states that `first` and `second` make of `common`.
operation EstimateRealOverlapBetweenStates(
    common : (Qubit[] => Unit is Adj),
    first : (Qubit[] => Unit is Adj + Ctl),
    second : (Qubit[] => Unit is Adj + Ctl),
    nQubits : Int,
    nMeasurements : Int
) : Double {
    use register = Qubit[nQubits];
    mutable sum = 0.0;
    for _ in 1..nMeasurements {
        common(register);
        set sum += MeanInterference(BoundCA([second, Adjoint first]), 0.0, register, 1);
        ResetAll(register);
    }
    sum / IntAsDouble(nMeasurements)
}

/// `EstimateRealOverlapBetweenStates` for the imaginary part of ⟨second|first⟩.
operation EstimateImagOverlapBetweenStates(
    common : (Qubit[] => Unit is Adj),
    first : (Qubit[] => Unit is Adj + Ctl),
    second : (Qubit[] => Unit is Adj + Ctl),
    nQubits : Int,
    nMeasurements : Int
) : Double {
    // The imaginary part of z is the real part of -iz.
    let turned = BoundCA([first, ApplyToHeadCA(R(PauliI, PI(), _), _)]);
    EstimateRealOverlapBetweenStates(common, turned, second, nQubits, nMeasurements)
}

/// Estimates the squared magnitude of the overlap of two prepared states.
operation EstimateOverlapBetweenStates(
    first : (Qubit[] => Unit is Adj),
    second : (Qubit[] => Unit is Adj),
    nQubits : Int,
    nMeasurements : Int
) : Double {
    let anyOne = register => BoolAsResult(Any(IsResultOne, MultiM(register)));
    EstimateFrequency(BoundA([first, Adjoint second]), anyOne, nQubits, nMeasurements)
}

/// Measures the identity, whose only outcome is `Zero`.
operation MeasureIdentity(register : Qubit[]) : Result {
    Zero
}

/// Sends an eigenstate of `preparation` through `channel`, and measures it in another basis.
operation SingleQubitProcessTomographyMeasurement(
    preparation : Pauli,
    measurement : Pauli,
    channel : (Qubit => Unit)
) : Result {
    use qubit = Qubit();
    PreparePauliEigenstate(preparation, qubit);
    channel(qubit);
    let result = measurement == PauliI ? Zero | Measure([measurement], [qubit]);
    Reset(qubit);
    result
}
