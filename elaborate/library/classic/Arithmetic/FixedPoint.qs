// Arithmetic on signed binary fractions. A sum wraps around, and a product is rounded down.
// An operation with a `result` register needs it to be |0…0⟩.

/// A little-endian number in two's complement. The bits before its point include the sign.
newtype FixedPoint = (IntegerBits : Int, Register : Qubit[]);

/// The number of bits after the point.
internal function FractionalBits(fp : FixedPoint) : Int {
    Length(fp::Register) - fp::IntegerBits
}

/// Fails unless the numbers have equally many bits after the point.
function IdenticalPointPosFactFxP(numbers : FixedPoint[]) : Unit {
    for each in numbers {
        let same = FractionalBits(each) == FractionalBits(numbers[0]);
        Fact(same, "The fixed-point numbers differ in their bits after the point.");
    }
}

/// Fails unless the numbers have equally many bits on each side of the point.
function IdenticalFormatFactFxP(numbers : FixedPoint[]) : Unit {
    IdenticalPointPosFactFxP(numbers);
    for each in numbers {
        let same = each::IntegerBits == numbers[0]::IntegerBits;
        Fact(same, "The fixed-point numbers differ in their bits before the point.");
    }
}

/// Fails unless a number is 0.
operation AssertAllZeroFxP(fp : FixedPoint) : Unit is Adj + Ctl {
    AssertAllZero(fp::Register);
}

/// Takes a number from 0 to the nearest to `constant` that it can hold.
operation PrepareFxP(constant : Double, fp : FixedPoint) : Unit is Adj + Ctl {
    let bits = FixedPointAsBoolArray(fp::IntegerBits, FractionalBits(fp), constant);
    ApplyPauliFromBitString(PauliX, true, bits, fp::Register);
}

/// Measures and resets a number.
operation MeasureFxP(fp : FixedPoint) : Double {
    BoolArrayAsFixedPoint(fp::IntegerBits, ResultArrayAsBoolArray(MResetEachZ(fp::Register)))
}

/// Adds a constant.
operation AddConstantFxP(constant : Double, fp : FixedPoint) : Unit is Adj + Ctl {
    use addend = Qubit[Length(fp::Register)];
    within {
        PrepareFxP(constant, FixedPoint(fp::IntegerBits, addend));
    } apply {
        IncByLE(addend, fp::Register);
    }
}

/// Adds `fp1` to `fp2`, which is at least as long and has as many bits after the point.
operation AddFxP(fp1 : FixedPoint, fp2 : FixedPoint) : Unit is Adj + Ctl {
    IdenticalPointPosFactFxP([fp1, fp2]);
    AddSigned(fp1::Register, fp2::Register);
}

/// Takes `subtrahend` from `minuend`.
operation SubtractFxP(minuend : FixedPoint, subtrahend : FixedPoint) : Unit is Adj + Ctl {
    Adjoint AddFxP(subtrahend, minuend);
}

/// Negates a number.
operation InvertFxP(fp : FixedPoint) : Unit is Adj + Ctl {
    Negate(fp::Register);
}

/// Flips `result` where fp1 > fp2.
operation CompareGreaterThanFxP(
    fp1 : FixedPoint,
    fp2 : FixedPoint,
    result : Qubit
) : Unit is Adj + Ctl {
    IdenticalFormatFactFxP([fp1, fp2]);
    let (xs, ys) = (LittleEndian(fp1::Register), LittleEndian(fp2::Register));
    CompareGTSI(SignedLittleEndian(xs), SignedLittleEndian(ys), result);
}

/// Writes the product of two numbers to `result`. The three may differ in format.
operation MultiplyFxP(fp1 : FixedPoint, fp2 : FixedPoint, result : FixedPoint) : Unit is Adj + Ctl {
    let (xs, ys, bits) = (fp1::Register, fp2::Register, result::Register);
    RequireDistinct(xs + ys + bits);
    let dropped = FractionalBits(fp1) + FractionalBits(fp2) - FractionalBits(result);
    use product = Qubit[Length(xs) + Length(ys)];
    within {
        MultiplySigned(xs, ys, product);
    } apply {
        // Past its highest bit, a signed number repeats that bit.
        for i in MaxI(0, -dropped)..Length(bits) - 1 {
            CNOT(product[MinI(i + dropped, Length(product) - 1)], bits[i]);
        }
    }
}

/// Writes the square of a number to `result`.
operation SquareFxP(fp : FixedPoint, result : FixedPoint) : Unit is Adj + Ctl {
    RequireDistinct(fp::Register + result::Register);
    use copy = Qubit[Length(fp::Register)];
    within {
        CopyBits(fp::Register, copy);
    } apply {
        MultiplyFxP(fp, FixedPoint(fp::IntegerBits, copy), result);
    }
}

/// Writes 1 / x to `result`, rounded towards zero.
operation ComputeReciprocalFxP(x : FixedPoint, result : FixedPoint) : Unit is Adj + Ctl {
    use sign = Qubit();
    within {
        CNOT(Tail(x::Register), sign);
        Controlled Negate([sign], x::Register);
    } apply {
        DividePowerOfTwo(FractionalBits(x) + FractionalBits(result), x::Register, result::Register);
        Controlled Negate([sign], result::Register);
    }
}

/// Writes the sum of coefficients[k] x^k to `result`.
operation EvaluatePolynomialFxP(
    coefficients : Double[],
    x : FixedPoint,
    result : FixedPoint
) : Unit is Adj + Ctl {
    RequireDistinct(x::Register + result::Register);
    use zero = Qubit[Length(result::Register)];
    ContinueHorner(coefficients, x, zero, result);
}

/// Goes on with Horner's rule from the value in `partial`, which has the format of `result`.
internal operation ContinueHorner(
    coefficients : Double[],
    x : FixedPoint,
    partial : Qubit[],
    result : FixedPoint
) : Unit is Adj + Ctl {
    if IsEmpty(coefficients) {
        CopyBits(partial, result::Register);
    } else {
        use bits = Qubit[Length(partial)];
        let next = FixedPoint(result::IntegerBits, bits);
        within {
            MultiplyFxP(FixedPoint(result::IntegerBits, partial), x, next);
            AddConstantFxP(Tail(coefficients), next);
        } apply {
            ContinueHorner(Most(coefficients), x, bits, result);
        }
    }
}

/// Writes the sum of coefficients[k] x^(2k) to `result`.
operation EvaluateEvenPolynomialFxP(
    coefficients : Double[],
    x : FixedPoint,
    result : FixedPoint
) : Unit is Adj + Ctl {
    RequireDistinct(x::Register + result::Register);
    use bits = Qubit[Length(x::Register)];
    let square = FixedPoint(x::IntegerBits, bits);
    within {
        SquareFxP(x, square);
    } apply {
        EvaluatePolynomialFxP(coefficients, square, result);
    }
}

/// Writes the sum of coefficients[k] x^(2k + 1) to `result`.
operation EvaluateOddPolynomialFxP(
    coefficients : Double[],
    x : FixedPoint,
    result : FixedPoint
) : Unit is Adj + Ctl {
    use bits = Qubit[Length(result::Register)];
    let even = FixedPoint(result::IntegerBits, bits);
    within {
        EvaluateEvenPolynomialFxP(coefficients, x, even);
    } apply {
        MultiplyFxP(x, even, result);
    }
}
