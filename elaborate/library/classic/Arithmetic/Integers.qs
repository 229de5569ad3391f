// Arithmetic on registers that hold an integer.

/// Measures and resets a register.
operation MeasureInteger(target : LittleEndian) : Int {
    Std.Measurement.MeasureInteger(target!)
}

/// Measures and resets a big-endian register.
operation MeasureIntegerBE(target : BigEndian) : Int {
    MeasureInteger(BigEndianAsLittleEndian(target))
}

/// Flips the qubits of a register where `value` has a 1.
operation ApplyXorInPlace(value : Int, target : LittleEndian) : Unit is Adj + Ctl {
    Std.Canon.ApplyXorInPlace(value, target!);
}

/// Negates the amplitude of the state in which `reg` holds `index`.
operation ReflectAboutInteger(index : Int, reg : LittleEndian) : Unit is Adj + Ctl {
    Std.Arithmetic.ReflectAboutInteger(index, reg!);
}

/// Adds the highest bit of a register to `target`.
operation CopyMostSignificantBit(from : LittleEndian, target : Qubit) : Unit is Adj + Ctl {
    CNOT(Tail(from!), target);
}

/// Adds a constant of either sign to a register in the Fourier basis, modulo its size.
operation IncrementPhaseByInteger(increment : Int, target : PhaseLittleEndian) : Unit is Adj + Ctl {
    let qubits = target!;
    RequireDistinct(qubits);
    for i in 0..Length(qubits) - 1 {
        R1Frac(increment, Length(qubits) - 1 - i, qubits[i]);
    }
}

/// Adds a constant of either sign, modulo the size of the register.
operation IncrementByInteger(increment : Int, target : LittleEndian) : Unit is Adj + Ctl {
    ApplyPhaseLEOperationOnLECA(IncrementPhaseByInteger(increment, _), target);
}

/// Adds a constant modulo `modulus`, in the Fourier basis; the highest bit must be spare.
operation IncrementPhaseByModularInteger(
    increment : Int,
    modulus : Int,
    target : PhaseLittleEndian
) : Unit is Adj + Ctl {
    Fact(BitSizeI(modulus - 1) < Length(target!), "The register is too short for the modulus.");
    // The spare bit is the sign, which shows whether the sum wrapped (arXiv:quant-ph/0205095).
    let step = ModulusI(increment, modulus);
    use unwrapped = Qubit();
    IncrementPhaseByInteger(step - modulus, target);
    ApplyLEOperationOnPhaseLECA(CopyMostSignificantBit(_, unwrapped), target);
    Controlled IncrementPhaseByInteger([unwrapped], (modulus, target));
    within {
        IncrementPhaseByInteger(-step, target);
    } apply {
        ApplyLEOperationOnPhaseLECA(CopyMostSignificantBit(_, unwrapped), target);
        X(unwrapped);
    }
}

/// Adds a constant modulo `modulus` to a register that holds less than `modulus`.
operation IncrementByModularInteger(
    increment : Int,
    modulus : Int,
    target : LittleEndian
) : Unit is Adj + Ctl {
    use sign = Qubit();
    let add = IncrementPhaseByModularInteger(increment, modulus, _);
    ApplyPhaseLEOperationOnLECA(add, LittleEndian(target! + [sign]));
}

/// Adds `factor` times `multiplier` modulo `modulus`, in the Fourier basis.
operation MultiplyAndAddPhaseByModularInteger(
    factor : Int,
    modulus : Int,
    multiplier : LittleEndian,
    summand : PhaseLittleEndian
) : Unit is Adj + Ctl {
    let bits = multiplier!;
    RequireDistinct(bits + summand!);
    for i in 0..Length(bits) - 1 {
        let term = BigIntAsInt((IntAsBigInt(factor) <<< i) % IntAsBigInt(modulus));
        Controlled IncrementPhaseByModularInteger([bits[i]], (term, modulus, summand));
    }
}

/// Adds `factor` times `multiplier` modulo `modulus` to `summand`, which holds less than that.
operation MultiplyAndAddByModularInteger(
    factor : Int,
    modulus : Int,
    multiplier : LittleEndian,
    summand : LittleEndian
) : Unit is Adj + Ctl {
    use sign = Qubit();
    let add = MultiplyAndAddPhaseByModularInteger(factor, modulus, multiplier, _);
    ApplyPhaseLEOperationOnLECA(add, LittleEndian(summand! + [sign]));
}

/// Multiplies a register that holds less than `modulus` by a factor coprime to it.
operation MultiplyByModularInteger(
    factor : Int,
    modulus : Int,
    multiplier : LittleEndian
) : Unit is Adj + Ctl {
    let qubits = multiplier!;
    let inverse = InverseModI(factor, modulus);
    use product = Qubit[Length(qubits)];
    MultiplyAndAddByModularInteger(factor, modulus, multiplier, LittleEndian(product));
    for i in 0..Length(qubits) - 1 {
        SWAP(qubits[i], product[i]);
    }
    MultiplyAndAddByModularInteger(-inverse, modulus, multiplier, LittleEndian(product));
}

/// Adds `xs` to `ys`, modulo the size of `ys`.
operation AddI(xs : LittleEndian, ys : LittleEndian) : Unit is Adj + Ctl {
    IncByLE(xs!, ys!);
}

/// Adds `xs` to `ys`, and the overflow to `carry`.
operation RippleCarryAdderTTK(
    xs : LittleEndian,
    ys : LittleEndian,
    carry : Qubit
) : Unit is Adj + Ctl {
    IncByLE(xs!, ys! + [carry]);
}

/// Flips `result` where xs > ys.
operation GreaterThan(xs : LittleEndian, ys : LittleEndian, result : Qubit) : Unit is Adj + Ctl {
    ApplyIfGreaterLE(X, xs!, ys!, result);
}

/// Writes the product of `xs` and `ys` to `result`, which must be |0…0⟩ and long enough for both.
operation MultiplyI(
    xs : LittleEndian,
    ys : LittleEndian,
    result : LittleEndian
) : Unit is Adj + Ctl {
    let (bits, addend, product) = (xs!, ys!, result!);
    RequireDistinct(bits + addend + product);
    Fact(Length(product) == Length(bits) + Length(addend), "The product has the wrong length.");
    for i in 0..Length(bits) - 1 {
        Controlled IncByLE([bits[i]], (addend, product[i..i + Length(addend)]));
    }
}

/// Writes the square of `xs` to `result`, which must be |0…0⟩ and twice as long.
operation SquareI(xs : LittleEndian, result : LittleEndian) : Unit is Adj + Ctl {
    let bits = xs!;
    RequireDistinct(bits + result!);
    use copy = Qubit[Length(bits)];
    within {
        CopyBits(bits, copy);
    } apply {
        MultiplyI(xs, LittleEndian(copy), result);
    }
}

/// Adds the carry of one column of a sum to `carryOut`, and leaves `x` added to `y`.
operation Carry(carryIn : Qubit, x : Qubit, y : Qubit, carryOut : Qubit) : Unit is Adj + Ctl {
    CCNOT(x, y, carryOut);
    CNOT(x, y);
    CCNOT(carryIn, y, carryOut);
}

/// Adds `carryIn` and `x` to `y`, modulo 2.
operation Sum(carryIn : Qubit, x : Qubit, y : Qubit) : Unit is Adj + Ctl {
    CNOT(x, y);
    CNOT(carryIn, y);
}

/// Replaces `output` with the majority of it and two inputs, and adds its old value to both.
operation ApplyMajorityInPlace(output : Qubit, input : Qubit[]) : Unit is Adj + Ctl {
    Fact(Length(input) == 2, "The majority takes two inputs.");
    MAJ(input[0], input[1], output);
}

/// `ApplyXorInPlace` on a big-endian register.
operation InPlaceXorBE(value : Int, target : BigEndian) : Unit is Adj + Ctl {
    ApplyXorInPlace(value, BigEndianAsLittleEndian(target));
}

/// `GreaterThan` on big-endian registers.
operation ApplyRippleCarryComparatorBE(
    x : BigEndian,
    y : BigEndian,
    output : Qubit
) : Unit is Adj + Ctl {
    GreaterThan(BigEndianAsLittleEndian(x), BigEndianAsLittleEndian(y), output);
}

/// Leaves the remainder of xs / ys in `xs`, and writes the quotient to `result`, which is |0…0⟩.
operation DivideI(xs : LittleEndian, ys : LittleEndian, result : LittleEndian) : Unit is Adj + Ctl {
    let (divisor, quotient, n) = (ys!, result!, Length(xs!));
    RequireDistinct(xs! + divisor + quotient);
    Fact(Length(divisor) == n and Length(quotient) == n, "The registers must have one length.");
    // This is long division. The padding lets each shifted window be as long as the divisor.
    use padding = Qubit[n];
    let remainder = xs! + padding;
    for i in n - 1..-1..0 {
        let window = remainder[i..i + n - 1];
        ApplyIfGreaterOrEqualLE(X, window, divisor, quotient[i]);
        Controlled Adjoint IncByLE([quotient[i]], (divisor, window));
    }
}

/// Writes ⌊2^(2n - 1) / xs⌋ for n bits of `xs` to the 2n bits of `result`, which is |0…0⟩.
operation ComputeReciprocalI(xs : LittleEndian, result : LittleEndian) : Unit is Adj + Ctl {
    Fact(Length(result!) == 2 * Length(xs!), "The reciprocal must be twice as long as the number.");
    DividePowerOfTwo(Length(result!) - 1, xs!, result!);
}

/// Writes the low bits of ⌊2^power / divisor⌋ to `result`. A divisor of 0 sets them all.
internal operation DividePowerOfTwo(
    power : Int,
    divisor : Qubit[],
    result : Qubit[]
) : Unit is Adj + Ctl {
    RequireDistinct(divisor + result);
    let n = MaxI(power + 1, MaxI(Length(divisor), Length(result)));
    use (dividend, padding, quotient) = (Qubit[n], Qubit[n - Length(divisor)], Qubit[n]);
    within {
        X(dividend[power]);
        DivideI(LittleEndian(dividend), LittleEndian(divisor + padding), LittleEndian(quotient));
    } apply {
        CopyBits(quotient, result);
    }
}

/// Adds `source[i]` to `target[i]` for each index of `target`.
internal operation CopyBits(source : Qubit[], target : Qubit[]) : Unit is Adj + Ctl {
    for i in 0..Length(target) - 1 {
        CNOT(source[i], target[i]);
    }
}
