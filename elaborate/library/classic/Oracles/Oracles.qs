// Types that name the part which an operation plays in an algorithm.

/// Applies an integer power of a unitary.
newtype DiscreteOracle = ((Int, Qubit[]) => Unit is Adj + Ctl);

/// Applies a real power of a unitary.
newtype ContinuousOracle = ((Double, Qubit[]) => Unit is Adj + Ctl);

/// Prepares a state whose wanted part is marked by |1⟩ on the qubit at the given index.
newtype StateOracle = ((Int, Qubit[]) => Unit is Adj + Ctl);

/// Prepares a state.
newtype DeterministicStateOracle = (Qubit[] => Unit is Adj + Ctl);

/// Multiplies one state by the phase of the given angle.
newtype ReflectionOracle = (ApplyReflection : ((Double, Qubit[]) => Unit is Adj + Ctl));

/// The oracle that applies a power of `unitary` by repeating it.
function OracleToDiscrete(unitary : (Qubit[] => Unit is Adj + Ctl)) : DiscreteOracle {
    DiscreteOracle(ApplyOperationPowerCA(_, unitary, _))
}

/// A state oracle with the index of its flag fixed.
function DeterministicStateOracleFromStateOracle(
    flagIndex : Int,
    oracle : StateOracle
) : DeterministicStateOracle {
    DeterministicStateOracle(oracle!(flagIndex, _))
}

/// The reflection about the state that `oracle` prepares.
function ReflectionOracleFromDeterministicStateOracle(
    oracle : DeterministicStateOracle
) : ReflectionOracle {
    ReflectionOracle(ReflectAboutPrepared(oracle, _, _))
}

/// Multiplies the state that `oracle` prepares by exp(i phase).
internal operation ReflectAboutPrepared(
    oracle : DeterministicStateOracle,
    phase : Double,
    qubits : Qubit[]
) : Unit is Adj + Ctl {
    ApplyWithCA(Adjoint oracle!, RAll0(phase, _), qubits);
}

/// Acts on an auxiliary register and on a system whose state is not known.
newtype ObliviousOracle = ((Qubit[], Qubit[]) => Unit is Adj + Ctl);

/// The oracle that prepares the auxiliary register, and then applies `signal`.
function ObliviousOracleFromDeterministicStateOracle(
    prepare : DeterministicStateOracle,
    signal : ObliviousOracle
) : ObliviousOracle {
    ObliviousOracle(SignalAfterPreparing(prepare, signal, _, _))
}

/// Applies the oracle of `ObliviousOracleFromDeterministicStateOracle`.
internal operation SignalAfterPreparing(
    prepare : DeterministicStateOracle,
    signal : ObliviousOracle,
    auxiliary : Qubit[],
    system : Qubit[]
) : Unit is Adj + Ctl {
    prepare!(auxiliary);
    signal!(auxiliary, system);
}

/// The state oracle that ignores the index of its flag.
function StateOracleFromDeterministicStateOracle(oracle : DeterministicStateOracle) : StateOracle {
    StateOracle((_, qubits) => oracle!(qubits))
}
