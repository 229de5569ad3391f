// Amplitude amplification: partial reflections about a start state and a target, in alternation.

/// The angles of the reflections, round by round.
newtype ReflectionPhases = (AboutStart : Double[], AboutTarget : Double[]);

/// The angles of `nIterations` Grover iterations.
function StandardReflectionPhases(nIterations : Int) : ReflectionPhases {
    let halfTurns = [PI(), size = nIterations];
    ReflectionPhases([0.0] + halfTurns, halfTurns + [0.0])
}

/// The reflection about |0…0⟩.
function ReflectionStart() : ReflectionOracle {
    ReflectionOracle(RAll0)
}

/// The reflection about the states in which the qubit at `flagIndex` is |1⟩.
function TargetStateReflectionOracle(flagIndex : Int) : ReflectionOracle {
    ReflectionOracle(ReflectAboutFlag(flagIndex, _, _))
}

/// Multiplies the states in which the qubit at `index` is |1⟩ by exp(i phase).
internal operation ReflectAboutFlag(
    index : Int,
    phase : Double,
    qubits : Qubit[]
) : Unit is Adj + Ctl {
    R1(phase, qubits[index]);
}

/// Reflects about the start and then about the target, in each round.
operation ApplyAmplitudeAmplification(
    phases : ReflectionPhases,
    start : ReflectionOracle,
    target : ReflectionOracle,
    register : Qubit[]
) : Unit is Adj + Ctl {
    for (aboutStart, aboutTarget) in Zipped(phases::AboutStart, phases::AboutTarget) {
        ApplyIfCA(aboutStart != 0.0, start!, (aboutStart, register));
        ApplyIfCA(aboutTarget != 0.0, target!, (aboutTarget, register));
    }
}

/// `ApplyAmplitudeAmplification`, waiting for its register.
function AmplitudeAmplificationFromPartialReflections(
    phases : ReflectionPhases,
    start : ReflectionOracle,
    target : ReflectionOracle
) : (Qubit[] => Unit is Adj + Ctl) {
    ApplyAmplitudeAmplification(phases, start, target, _)
}

/// The operation that prepares the state of `oracle` and amplifies its flagged part.
function AmplitudeAmplificationFromStatePreparation(
    phases : ReflectionPhases,
    oracle : StateOracle,
    flagIndex : Int
) : (Qubit[] => Unit is Adj + Ctl) {
    let prepare = DeterministicStateOracleFromStateOracle(flagIndex, oracle);
    let start = ReflectionOracleFromDeterministicStateOracle(prepare);
    let target = TargetStateReflectionOracle(flagIndex);
    BoundCA([prepare!, ApplyAmplitudeAmplification(phases, start, target, _)])
}

/// `AmplitudeAmplificationFromStatePreparation` with `nIterations` Grover iterations.
function StandardAmplitudeAmplification(
    nIterations : Int,
    oracle : StateOracle,
    flagIndex : Int
) : (Qubit[] => Unit is Adj + Ctl) {
    let phases = StandardReflectionPhases(nIterations);
    AmplitudeAmplificationFromStatePreparation(phases, oracle, flagIndex)
}

/// Angles that reach the probability `successMin` and never overshoot (arXiv:1409.3305).
function FixedPointReflectionPhases(nQueries : Int, successMin : Double) : ReflectionPhases {
    Fact(nQueries % 2 == 1, "The number of queries must be odd.");
    let queries = IntAsDouble(nQueries);
    let width = Tanh(ArcCosh(1.0 / Sqrt(1.0 - successMin)) / queries);
    let angle = j -> -2.0 * ArcTan2(1.0, width * Tan(2.0 * PI() * IntAsDouble(j) / queries));
    let angles = MappedOverRange(angle, 1..nQueries / 2);
    ReflectionPhases([0.0] + angles, Reversed(angles) + [0.0])
}

/// Takes |0…0⟩ to the part that `oracle` flags, with more queries after each failed attempt.
operation ApplyFixedPointAmplification(oracle : StateOracle, qubits : Qubit[]) : Unit {
    use flag = Qubit();
    for attempt in 1..10 {
        let phases = FixedPointReflectionPhases((1 <<< attempt) - 1, 0.99);
        AmplitudeAmplificationFromStatePreparation(phases, oracle, 0)([flag] + qubits);
        if MResetZ(flag) == One {
            return ();
        }
        ResetAll(qubits);
    }
    fail "The flagged part of the state is too small to amplify.";
}

/// Amplifies the part of `signal` that takes the auxiliary register from `start` to `target`.
operation ApplyObliviousAmplitudeAmplification(
    phases : ReflectionPhases,
    start : ReflectionOracle,
    target : ReflectionOracle,
    signal : ObliviousOracle,
    auxiliary : Qubit[],
    system : Qubit[]
) : Unit is Adj + Ctl {
    for (round, (aboutStart, aboutTarget)) in Enumerated(Zipped(phases!)) {
        ApplyIfCA(round > 0, Adjoint signal!, (auxiliary, system));
        ApplyIfCA(aboutStart != 0.0, start!, (aboutStart, auxiliary));
        signal!(auxiliary, system);
        ApplyIfCA(aboutTarget != 0.0, target!, (aboutTarget, auxiliary));
    }
}

/// `ApplyObliviousAmplitudeAmplification`, waiting for its registers.
function ObliviousAmplitudeAmplificationFromPartialReflections(
    phases : ReflectionPhases,
    start : ReflectionOracle,
    target : ReflectionOracle,
    signal : ObliviousOracle
) : ((Qubit[], Qubit[]) => Unit is Adj + Ctl) {
    ApplyObliviousAmplitudeAmplification(phases, start, target, signal, _, _)
}

/// Oblivious amplification from the state that `prepare` makes, towards a flag of |1⟩.
function ObliviousAmplitudeAmplificationFromStatePreparation(
    phases : ReflectionPhases,
    prepare : DeterministicStateOracle,
    signal : ObliviousOracle,
    flagIndex : Int
) : ((Qubit[], Qubit[]) => Unit is Adj + Ctl) {
    let oracle = ObliviousOracleFromDeterministicStateOracle(prepare, signal);
    let target = TargetStateReflectionOracle(flagIndex);
    ApplyObliviousAmplitudeAmplification(phases, ReflectionStart(), target, oracle, _, _)
}
