// Evolution under a Hamiltonian that changes as a parameter goes from 0 to 1.

/// The sum of terms at each value of the parameter.
newtype TimeDependentGeneratorSystem = (Double -> GeneratorSystem);

/// A changing sum of terms, with their meaning.
newtype EvolutionSchedule = (EvolutionSet, (Double -> GeneratorSystem));

/// Evolves a register through a whole schedule in a given time.
newtype TimeDependentSimulationAlgorithm = (
    (Double, EvolutionSchedule, Qubit[]) => Unit is Adj + Ctl
);

/// The sum that never has any terms.
function IdentityTimeDependentGeneratorSystem() : TimeDependentGeneratorSystem {
    TimeDependentGeneratorSystem(_ -> IdentityGeneratorSystem())
}

/// (1 - s) first + s last, at each value s of the parameter.
function InterpolateGeneratorSystems(
    first : GeneratorSystem,
    last : GeneratorSystem
) : TimeDependentGeneratorSystem {
    let fading = s -> MultiplyGeneratorSystem(1.0 - s, first);
    let growing = s -> MultiplyGeneratorSystem(s, last);
    TimeDependentGeneratorSystem(s -> AddGeneratorSystems(fading(s), growing(s)))
}

/// Evolution in equal Trotter steps, each under the terms as they are when it starts.
function TimeDependentTrotterSimulationAlgorithm(
    stepSize : Double,
    order : Int
) : TimeDependentSimulationAlgorithm {
    TimeDependentSimulationAlgorithm(FollowSchedule(stepSize, order, _, _, _))
}

/// Applies the evolution of `TimeDependentTrotterSimulationAlgorithm`.
internal operation FollowSchedule(
    stepSize : Double,
    order : Int,
    time : Double,
    schedule : EvolutionSchedule,
    qubits : Qubit[]
) : Unit is Adj + Ctl {
    let (evolutions, systemAt) = schedule!;
    let steps = Ceiling(time / stepSize);
    for step in 0..steps - 1 {
        let system = systemAt(IntAsDouble(step) / IntAsDouble(steps));
        let generator = EvolutionGenerator(evolutions, system);
        TrotterStep(generator, order, time / IntAsDouble(steps))(qubits);
    }
}

/// The evolution that goes evenly from `first` to `last`, whose terms must mean the same.
function InterpolatedEvolution(
    time : Double,
    first : EvolutionGenerator,
    last : EvolutionGenerator,
    algorithm : TimeDependentSimulationAlgorithm
) : (Qubit[] => Unit is Adj + Ctl) {
    let systemAt = InterpolateGeneratorSystems(Snd(first!), Snd(last!));
    algorithm!(time, EvolutionSchedule(Fst(first!), systemAt!), _)
}

/// Prepares a state on `qubits`, evolves it, and estimates the eigenphase of `unitary` on it.
operation AdiabaticStateEnergyUnitary(
    prepare : (Qubit[] => Unit),
    adiabatic : (Qubit[] => Unit),
    unitary : (Qubit[] => Unit is Adj + Ctl),
    estimatePhase : ((DiscreteOracle, Qubit[]) => Double),
    qubits : Qubit[]
) : Double {
    prepare(qubits);
    adiabatic(qubits);
    estimatePhase(OracleToDiscrete(unitary), qubits)
}
