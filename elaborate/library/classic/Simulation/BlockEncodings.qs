// An operator H as the block of a unitary in which an auxiliary register is |0…0⟩.

/// A unitary on the auxiliary register and the system.
newtype BlockEncoding = ((Qubit[], Qubit[]) => Unit is Adj + Ctl);

/// A block encoding that is its own inverse.
newtype BlockEncodingReflection = BlockEncoding;

/// A block encoding with a clock register in front.
newtype TimeDependentBlockEncoding = ((Qubit[], Qubit[], Qubit[]) => Unit is Adj + Ctl);

/// The reflection with the same Hermitian block. It takes one more auxiliary qubit, in front.
function BlockEncodingToReflection(encoding : BlockEncoding) : BlockEncodingReflection {
    BlockEncodingReflection(BlockEncoding(ApplySymmetrized(encoding, _, _)))
}

/// Applies |−⟩⟨+| ⊗ U + |+⟩⟨−| ⊗ U†.
internal operation ApplySymmetrized(
    encoding : BlockEncoding,
    auxiliary : Qubit[],
    system : Qubit[]
) : Unit is Adj + Ctl {
    let (side, rest) = (auxiliary[0], auxiliary[1...]);
    within {
        H(side);
    } apply {
        Controlled Adjoint encoding!([side], (rest, system));
        X(side);
        Controlled encoding!([side], (rest, system));
    }
}

/// The walk that has the eigenvalues ±exp(±i arcsin λ) for each eigenvalue λ of H.
function QuantumWalkByQubitization(
    reflection : BlockEncodingReflection
) : ((Qubit[], Qubit[]) => Unit is Adj + Ctl) {
    TakeWalkStep(reflection, _, _)
}

/// Applies i (2|0⟩⟨0| - 1) U (arXiv:1610.06546).
internal operation TakeWalkStep(
    reflection : BlockEncodingReflection,
    auxiliary : Qubit[],
    system : Qubit[]
) : Unit is Adj + Ctl {
    reflection!!(auxiliary, system);
    RAll0(PI(), auxiliary);
    GlobalPhase(-PI() / 2.0);
}

/// The encoding of a sum of unitaries: `prepare` gives their weights, and `select` applies them.
function BlockEncodingByLCU<'T, 'S>(
    prepare : ('T => Unit is Adj + Ctl),
    select : (('T, 'S) => Unit is Adj + Ctl)
) : (('T, 'S) => Unit is Adj + Ctl) {
    (index, system) => ApplyWithCA(prepare, select(_, system), index)
}

/// `BlockEncodingByLCU` made a reflection, with one more auxiliary qubit in front.
function BlockEncodingReflectionByLCU(
    prepare : (Qubit[] => Unit is Adj + Ctl),
    select : ((Qubit[], Qubit[]) => Unit is Adj + Ctl)
) : BlockEncodingReflection {
    BlockEncodingToReflection(BlockEncoding(BlockEncodingByLCU(prepare, select)))
}

/// The sum α of the magnitudes of the coefficients of Pauli terms, and the encoding of H / α.
function PauliBlockEncoding(system : GeneratorSystem) : (Double, BlockEncodingReflection) {
    let (count, termAt) = system!;
    let terms = MappedOverRange(termAt, 0..count - 1);
    let weights = Mapped(term -> AbsD(PauliCoefficientFromGenIdx(term)), terms);
    let prepare = index => PrepareArbitraryStateD(Mapped(Sqrt, weights), LittleEndian(index));
    let encoding = BlockEncoding(BlockEncodingByLCU(prepare, SelectPauliTerm(terms, _, _)));
    (PNorm(1.0, weights), BlockEncodingReflection(encoding))
}

/// Applies the Pauli operators of `terms[k]`, with the sign of its coefficient, where `index` is k.
internal operation SelectPauliTerm(
    terms : GeneratorIndex[],
    index : Qubit[],
    system : Qubit[]
) : Unit is Adj + Ctl {
    for k in 0..Length(terms) - 1 {
        let (paulis, places) = PauliStringFromGenIdx(terms[k]);
        ApplyControlledOnInt(k, ApplyPauli(paulis, _), index, Subarray(places, system));
        if PauliCoefficientFromGenIdx(terms[k]) < 0.0 {
            ApplyControlledOnInt(k, GlobalPhase, index, PI());
        }
    }
}
