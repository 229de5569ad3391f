// Mixtures of basis states, each prepared as one half of an entangled pure state.
// The weights are exact, so any `targetError` is met, and the other half is a copy of the index.

/// The qubits that a mixture takes: in all, for its index, and for the other half.
newtype MixedStatePreparationRequirements = (
    NTotalQubits : Int,
    (NIndexQubits : Int, NGarbageQubits : Int)
);

/// A mixture's qubits, the sum of its weights, and its circuit on the index, data and other half.
newtype MixedStatePreparation = (
    Requirements : MixedStatePreparationRequirements,
    Norm : Double,
    Prepare : ((LittleEndian, Qubit[], Qubit[]) => Unit is Adj + Ctl)
);

/// The qubits that `PurifiedMixedState` takes for `nCoefficients` weights.
function PurifiedMixedStateRequirements(
    targetError : Double,
    nCoefficients : Int
) : MixedStatePreparationRequirements {
    let width = BitSizeI(MaxI(nCoefficients - 1, 1));
    MixedStatePreparationRequirements(2 * width, (width, width))
}

/// The mixture in which each index k has a probability in proportion to |coefficients[k]|.
function PurifiedMixedState(targetError : Double, coefficients : Double[]) : MixedStatePreparation {
    PurifiedMixedStateWithData(targetError, Mapped(weight -> (weight, []), coefficients))
}

/// `PurifiedMixedState`, with a string of bits written beside each index.
function PurifiedMixedStateWithData(
    targetError : Double,
    coefficients : (Double, Bool[])[]
) : MixedStatePreparation {
    let (weights, rows) = Unzipped(coefficients);
    let (total, parts) = (PurifiedMixedStateRequirements(targetError, Length(weights)))!;
    let requirements = MixedStatePreparationRequirements(total + Length(rows[0]), parts);
    MixedStatePreparation(requirements, PNorm(1.0, weights), PrepareMixture(weights, rows, _, _, _))
}

/// The circuit of `PurifiedMixedStateWithData`.
internal operation PrepareMixture(
    weights : Double[],
    rows : Bool[][],
    index : LittleEndian,
    data : Qubit[],
    garbage : Qubit[]
) : Unit is Adj + Ctl {
    RequireDistinct(index! + data + garbage);
    PrepareArbitraryStateD(Mapped(weight -> Sqrt(AbsD(weight)), weights), index);
    CopyBits(index!, garbage[0..Length(index!) - 1]);
    for k in 0..Length(rows) - 1 {
        ApplyControlledOnInt(k, ApplyPauliFromBitString(PauliX, true, rows[k], _), index!, data);
    }
}

/// `PurifiedMixedState` as the plain tuples of earlier releases.
function QuantumROM(
    targetError : Double,
    coefficients : Double[]
) : ((Int, (Int, Int)), Double, ((LittleEndian, Qubit[]) => Unit is Adj + Ctl)) {
    let (requirements, norm, prepare) = (PurifiedMixedState(targetError, coefficients))!;
    (requirements!, norm, prepare(_, [], _))
}

/// `PurifiedMixedStateRequirements` as the plain tuple of earlier releases.
function QuantumROMQubitCount(targetError : Double, nCoefficients : Int) : (Int, (Int, Int)) {
    (PurifiedMixedStateRequirements(targetError, nCoefficients))!
}
