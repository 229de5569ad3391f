// Aids for testing arithmetic on little-endian registers.

/// Runs `op` on registers of the given widths and values, and returns the values that it leaves.
operation TestArithmeticOp(op : (Qubit[][] => Unit), widths : Int[], vals : BigInt[]) : BigInt[] {
    Fact(Length(widths) == Length(vals), "There must be one value for each width.");
    use qubits = Qubit[Fold((sum, width) -> sum + width, 0, widths)];
    let registers = Most(Partitioned(widths, qubits));
    ApplyToEach(ApplyXorInPlaceL, Zipped(vals, registers));
    op(registers);
    ForEach(MeasureBigInt, registers)
}

/// Replaces the value x of a register by f(x); f must be one to one modulo 2^Length(target).
operation ApplyClassicalFunction(f : (BigInt -> BigInt), target : Qubit[]) : Unit is Ctl {
    ApplyClassicalFunctionN(values -> [f(values[0])], [target]);
}

/// `ApplyClassicalFunction` on several registers at once.
operation ApplyClassicalFunctionN(f : (BigInt[] -> BigInt[]), regs : Qubit[][]) : Unit is Ctl {
    let qubits = Flattened(regs);
    let image = PackedImage(f, Mapped(Length, regs), _);
    PermuteBasis(MappedOverRange(image, 0..(1 <<< Length(qubits)) - 1), qubits);
}

/// Applies f to values that are packed side by side into one integer.
internal function PackedImage(f : (BigInt[] -> BigInt[]), widths : Int[], packed : Int) : Int {
    let bits = IntAsBoolArray(packed, Fold((sum, width) -> sum + width, 0, widths));
    let images = f(Mapped(BoolArrayAsBigInt, Most(Partitioned(widths, bits))));
    Fact(Length(images) == Length(widths), "The function must return one value for each register.");
    let wrapped = (image, width) -> BigIntAsBoolArray(ModulusL(image, 1L <<< width), width);
    BoolArrayAsInt(FlatMapped(wrapped, Zipped(images, widths)))
}

/// Takes each basis state k of a little-endian register to `images[k]`.
internal operation PermuteBasis(images : Int[], qubits : Qubit[]) : Unit is Adj + Ctl {
    RequireDistinct(qubits);
    Fact(
        Sorted((a, b) -> a <= b, images) == SequenceI(0, (1 <<< Length(qubits)) - 1),
        "The map must be a permutation of the register's basis states."
    );
    for (a, b) in Reversed(Transpositions(images)) {
        ExchangeBasisStates(a, b, qubits);
    }
}

/// Exchanges two basis states of a little-endian register.
internal operation ExchangeBasisStates(a : Int, b : Int, qubits : Qubit[]) : Unit is Adj + Ctl {
    RequireDistinct(qubits);
    if a != b {
        // CNOTs from one bit in which the states differ make them agree in all the others.
        let pivot = TrailingZeroCountI(a ^^^ b);
        Fact(0 <= pivot and pivot < Length(qubits), "The register is too short for the states.");
        let bits = IntAsBoolArray(((a >>> pivot) &&& 1) == 0 ? a | b, Length(qubits));
        let others = qubits[...pivot - 1] + qubits[pivot + 1...];
        let pattern = bits[...pivot - 1] + bits[pivot + 1...];
        let differences = (a ^^^ b) >>> (pivot + 1);
        within {
            Controlled ApplyXorInPlace([qubits[pivot]], (differences, qubits[pivot + 1...]));
        } apply {
            ApplyControlledOnBitString(pattern, X, others, qubits[pivot]);
        }
    }
}
