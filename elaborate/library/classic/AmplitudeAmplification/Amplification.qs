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
