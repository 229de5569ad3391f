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

/// Replaces the value x of a register by f(x); f must be one to one on the states that occur.
operation ApplyClassicalFunction(f : (BigInt -> BigInt), target : Qubit[]) : Unit is Ctl {
    body ... {
        MapValues(f, target);
    }
    controlled (controls, ...) {
        // The controls become the high bits of the register, and f acts where they are all 1.
        let size = 1L <<< Length(target);
        let first = size * ((1L <<< Length(controls)) - 1L);
        MapValues(x -> x < first ? x | first + CutToSize(f(x - first), size), target + controls);
    }
}

/// `ApplyClassicalFunction` on several registers at once.
operation ApplyClassicalFunctionN(f : (BigInt[] -> BigInt[]), regs : Qubit[][]) : Unit is Ctl {
    ApplyClassicalFunction(PackedImage(f, Mapped(Length, regs), _), Flattened(regs));
}

/// What a register with `size` basis states holds of an image.
internal function CutToSize(image : BigInt, size : BigInt) : BigInt {
    Fact(image >= 0L, "The function gave a negative number.");
    image % size
}

/// Applies f to values that are packed side by side into one integer.
internal function PackedImage(
    f : (BigInt[] -> BigInt[]),
    widths : Int[],
    packed : BigInt
) : BigInt {
    let bits = BigIntAsBoolArray(packed, Fold((sum, width) -> sum + width, 0, widths));
    let images = f(Mapped(BoolArrayAsBigInt, Most(Partitioned(widths, bits))));
    Fact(Length(images) == Length(widths), "The function must return one value for each register.");
    let wrapped = (image, width) -> BigIntAsBoolArray(ModulusL(image, 1L <<< width), width);
    BoolArrayAsBigInt(FlatMapped(wrapped, Zipped(images, widths)))
}

/// Has the simulator move the amplitudes, at one call of f for each value that is present.
@Config(Unrestricted)
internal operation MapValues(f : (BigInt -> BigInt), qubits : Qubit[]) : Unit {
    RequireDistinct(qubits);
    if not IsEmpty(qubits) {
        let values = PresentValues(qubits);
        ReplaceValues(values, Mapped(f, values), qubits);
    }
}

/// Builds the permutation from gates, for which f must be one to one on every basis state.
@Config(not Unrestricted)
internal operation MapValues(f : (BigInt -> BigInt), qubits : Qubit[]) : Unit {
    let size = 1 <<< Length(qubits);
    let image = x -> BigIntAsInt(ModulusL(f(IntAsBigInt(x)), IntAsBigInt(size)));
    PermuteBasis(MappedOverRange(image, 0..size - 1), qubits);
}

/// The values of a little-endian register that have an amplitude in the simulator.
internal operation PresentValues(qubits : Qubit[]) : BigInt[] {
    body intrinsic;
}

/// Has the simulator replace each of `values` by its image, or fail if two basis states collide.
internal operation ReplaceValues(values : BigInt[], images : BigInt[], qubits : Qubit[]) : Unit {
    body intrinsic;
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
