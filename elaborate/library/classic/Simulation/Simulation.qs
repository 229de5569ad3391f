// Evolution under a Hamiltonian that is a sum of terms, by product formulas.

/// A term: integers that say what kind it is, its coefficients, and the qubits that it acts on.
newtype GeneratorIndex = ((Int[], Double[]), Int[]);

/// A sum of terms: how many there are, and the term at each index.
newtype GeneratorSystem = (Int, (Int -> GeneratorIndex));

/// Evolves a register for a given time.
newtype EvolutionUnitary = ((Double, Qubit[]) => Unit is Adj + Ctl);

/// An operation on a register, with both functors.
newtype Unitary = (Qubit[] => Unit is Adj + Ctl);

/// The evolution that each term stands for.
newtype EvolutionSet = (GeneratorIndex -> EvolutionUnitary);

/// A sum of terms, with their meaning.
newtype EvolutionGenerator = (EvolutionSet, GeneratorSystem);

/// Evolves a register under a sum of terms for a given time.
newtype SimulationAlgorithm = ((Double, EvolutionGenerator, Qubit[]) => Unit is Adj + Ctl);

/// I, X, Y or Z for 0, 1, 2 or 3.
function IntToPauli(index : Int) : Pauli {
    Fact(0 <= index and index <= 3, "Only 0, 1, 2 and 3 stand for a Pauli operator.");
    [PauliI, PauliX, PauliY, PauliZ][index]
}

/// `IntToPauli` of each item.
function IntsToPaulis(indices : Int[]) : Pauli[] {
    Mapped(IntToPauli, indices)
}

/// The evolution exp(i time c P) of a term that is c times a product P of Pauli operators.
function PauliEvolutionFunction(term : GeneratorIndex) : EvolutionUnitary {
    EvolutionUnitary(EvolveByPauliTerm(term, _, _))
}

/// The evolutions of `PauliEvolutionFunction`.
function PauliEvolutionSet() : EvolutionSet {
    EvolutionSet(PauliEvolutionFunction)
}

/// Applies the evolution of `PauliEvolutionFunction`.
internal operation EvolveByPauliTerm(
    term : GeneratorIndex,
    time : Double,
    qubits : Qubit[]
) : Unit is Adj + Ctl {
    let (paulis, places) = PauliStringFromGenIdx(term);
    Exp(paulis, time * PauliCoefficientFromGenIdx(term), Subarray(places, qubits));
}

/// A term with its first coefficient multiplied.
function MultiplyGeneratorIndex(multiplier : Double, term : GeneratorIndex) : GeneratorIndex {
    let ((kind, coefficients), places) = term!;
    GeneratorIndex((kind, coefficients w/ 0 <- multiplier * coefficients[0]), places)
}

/// A sum with each term multiplied.
function MultiplyGeneratorSystem(multiplier : Double, system : GeneratorSystem) : GeneratorSystem {
    let (count, termAt) = system!;
    GeneratorSystem(count, i -> MultiplyGeneratorIndex(multiplier, termAt(i)))
}

/// The terms of one sum, and then those of another.
function AddGeneratorSystems(first : GeneratorSystem, second : GeneratorSystem) : GeneratorSystem {
    let ((count, termAt), (more, laterTermAt)) = (first!, second!);
    GeneratorSystem(count + more, i -> i < count ? termAt(i) | laterTermAt(i - count))
}

/// The sum of several sums.
function SumGeneratorSystems(systems : GeneratorSystem[]) : GeneratorSystem {
    Fold(AddGeneratorSystems, IdentityGeneratorSystem(), systems)
}

/// The term 0, whatever the index.
function IdentityGeneratorIndex(index : Int) : GeneratorIndex {
    GeneratorIndex(([0], [0.0]), [0])
}

/// The sum of no terms.
function IdentityGeneratorSystem() : GeneratorSystem {
    GeneratorSystem(0, IdentityGeneratorIndex)
}

/// The number of terms of a sum.
function GetGeneratorSystemNTerms(system : GeneratorSystem) : Int {
    Fst(system!)
}

/// The function that gives the term of a sum at each index.
function GetGeneratorSystemFunction(system : GeneratorSystem) : (Int -> GeneratorIndex) {
    Snd(system!)
}

/// The coefficient of a product of Pauli operators.
function PauliCoefficientFromGenIdx(term : GeneratorIndex) : Double {
    let ((_, coefficients), _) = term!;
    coefficients[0]
}

/// The Pauli operators of a term, and the indices of their qubits.
function PauliStringFromGenIdx(term : GeneratorIndex) : (Pauli[], Int[]) {
    let ((paulis, _), places) = term!;
    (IntsToPaulis(paulis), places)
}

/// One step of the Trotter-Suzuki formula of order 1, or of an even order, over `count` terms.
function DecomposedIntoTimeStepsCA<'T>(
    (count : Int, evolve : ((Int, Double, 'T) => Unit is Adj + Ctl)),
    order : Int
) : ((Double, 'T) => Unit is Adj + Ctl) {
    Fact(order == 1 or (order > 0 and order % 2 == 0), "The order must be 1, or even.");
    ApplyProductFormula(order, count, evolve, _, _)
}

/// Applies the step of `DecomposedIntoTimeStepsCA` (arXiv:quant-ph/0508139).
internal operation ApplyProductFormula<'T>(
    order : Int,
    count : Int,
    evolve : ((Int, Double, 'T) => Unit is Adj + Ctl),
    time : Double,
    target : 'T
) : Unit is Adj + Ctl {
    if order <= 2 {
        let terms = RangeAsIntArray(0..count - 1);
        for term in order == 1 ? terms | terms + Reversed(terms) {
            evolve(term, time / IntAsDouble(order), target);
        }
    } else {
        let p = 1.0 / (4.0 - 4.0^(1.0 / IntAsDouble(order - 1)));
        for share in [p, p, 1.0 - 4.0 * p, p, p] {
            ApplyProductFormula(order - 2, count, evolve, share * time, target);
        }
    }
}

/// Evolves a register under the term at `index` alone.
internal operation EvolveByTerm(
    generator : EvolutionGenerator,
    index : Int,
    time : Double,
    qubits : Qubit[]
) : Unit is Adj + Ctl {
    let (evolutions, system) = generator!;
    let (_, termAt) = system!;
    let evolution = evolutions!(termAt(index));
    evolution!(time, qubits);
}

/// One Trotter step of the given order and length.
function TrotterStep(
    generator : EvolutionGenerator,
    order : Int,
    stepSize : Double
) : (Qubit[] => Unit is Adj + Ctl) {
    let (_, system) = generator!;
    let step = DecomposedIntoTimeStepsCA((Fst(system!), EvolveByTerm(generator, _, _, _)), order);
    step(stepSize, _)
}

/// Evolution in equal Trotter steps that are no longer than `stepSize`.
function TrotterSimulationAlgorithm(stepSize : Double, order : Int) : SimulationAlgorithm {
    SimulationAlgorithm(EvolveInSteps(stepSize, order, _, _, _))
}

/// Applies the evolution of `TrotterSimulationAlgorithm`.
internal operation EvolveInSteps(
    stepSize : Double,
    order : Int,
    time : Double,
    generator : EvolutionGenerator,
    qubits : Qubit[]
) : Unit is Adj + Ctl {
    let steps = Ceiling(time / stepSize);
    RepeatCA(TrotterStep(generator, order, time / IntAsDouble(steps)), steps, qubits);
}

/// Prepares a state, and estimates the eigenphase of `unitary` on it.
operation EstimateEnergy(
    nQubits : Int,
    prepare : (Qubit[] => Unit),
    unitary : (Qubit[] => Unit is Adj + Ctl),
    estimatePhase : ((DiscreteOracle, Qubit[]) => Double)
) : Double {
    use qubits = Qubit[nQubits];
    prepare(qubits);
    let phase = estimatePhase(OracleToDiscrete(unitary), qubits);
    ResetAll(qubits);
    phase
}

/// `EstimateEnergy`, with an adiabatic evolution after the preparation.
operation EstimateEnergyWithAdiabaticEvolution(
    nQubits : Int,
    prepare : (Qubit[] => Unit),
    adiabatic : (Qubit[] => Unit),
    unitary : (Qubit[] => Unit is Adj + Ctl),
    estimatePhase : ((DiscreteOracle, Qubit[]) => Double)
) : Double {
    EstimateEnergy(nQubits, Bound([prepare, adiabatic]), unitary, estimatePhase)
}
