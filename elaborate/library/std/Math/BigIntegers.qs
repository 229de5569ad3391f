// Number theory on `BigInt`. Integers.qs has the same on `Int`.

/// The quotient, rounded towards zero, and the remainder.
function DivRemL(dividend : BigInt, divisor : BigInt) : (BigInt, BigInt) {
    (dividend / divisor, dividend % divisor)
}

/// The residue of `value` in [0, modulus).
function ModulusL(value : BigInt, modulus : BigInt) : BigInt {
    Fact(modulus > 0L, "A modulus must be positive.");
    let remainder = value % modulus;
    remainder < 0L ? remainder + modulus | remainder
}

/// A positive base to a power that is not negative, modulo `modulus`.
function ExpModL(expBase : BigInt, power : BigInt, modulus : BigInt) : BigInt {
    Fact(expBase > 0L, "The base must be positive.");
    Fact(power >= 0L, "The power cannot be negative.");
    mutable product = ModulusL(1L, modulus);
    mutable square = expBase % modulus;
    mutable rest = power;
    while rest > 0L {
        if (rest &&& 1L) == 1L {
            product = product * square % modulus;
        }
        square = square * square % modulus;
        rest >>>= 1;
    }
    product
}

/// The b in [0, modulus) for which a · b is 1 modulo `modulus`.
function InverseModL(a : BigInt, modulus : BigInt) : BigInt {
    let (u, v) = ExtendedGreatestCommonDivisorL(a, modulus);
    Fact(u * a + v * modulus == 1L, "Only a number coprime to the modulus has an inverse.");
    ModulusL(u, modulus)
}

/// The greatest common divisor, which is never negative.
function GreatestCommonDivisorL(a : BigInt, b : BigInt) : BigInt {
    mutable (x, y) = (AbsL(a), AbsL(b));
    while y != 0L {
        (x, y) = (y, x % y);
    }
    x
}

/// Bézout's coefficients (u, v): u · a + v · b is the greatest common divisor.
function ExtendedGreatestCommonDivisorL(a : BigInt, b : BigInt) : (BigInt, BigInt) {
    let ((p, q), _, sign) = LastConvergentsL(AbsL(a), AbsL(b), AbsL(b));
    (-sign * q * IntAsBigInt(SignL(a)), sign * p * IntAsBigInt(SignL(b)))
}

/// Whether two numbers have no common factor.
function IsCoprimeL(a : BigInt, b : BigInt) : Bool {
    GreatestCommonDivisorL(a, b) == 1L
}

/// The last convergent whose denominator is within the bound; both of its parts may be negated.
function ContinuedFractionConvergentL(
    fraction : (BigInt, BigInt),
    denominatorBound : BigInt
) : (BigInt, BigInt) {
    Fact(denominatorBound > 0L, "The bound on the denominator must be positive.");
    let (a, b) = fraction;
    let (_, (p, q), sign) = LastConvergentsL(AbsL(a), AbsL(b), denominatorBound);
    (sign * p * IntAsBigInt(SignL(b)), sign * q * IntAsBigInt(SignL(a)))
}

/// The last two convergents p / q of a / b that have q ≤ `bound`, and their determinant, ±1.
internal function LastConvergentsL(
    a : BigInt,
    b : BigInt,
    bound : BigInt
) : ((BigInt, BigInt), (BigInt, BigInt), BigInt) {
    // Each term t of the continued fraction gives the convergent (t p + oldP) / (t q + oldQ).
    mutable ((oldP, oldQ), (p, q), determinant) = ((0L, 1L), (1L, 0L), -1L);
    mutable (top, bottom) = (a, b);
    while bottom != 0L and top / bottom * q + oldQ <= bound {
        let (term, rest) = DivRemL(top, bottom);
        ((oldP, oldQ), (p, q)) = ((p, q), (term * p + oldP, term * q + oldQ));
        (top, bottom, determinant) = (bottom, rest, -determinant);
    }
    ((oldP, oldQ), (p, q), determinant)
}

/// How many bits it takes to write a number that is not negative.
function BitSizeL(a : BigInt) : Int {
    Fact(a >= 0L, "A negative number has no bit size.");
    mutable count = 0;
    while a >>> count != 0L {
        count += 1;
    }
    count
}

/// How many times 2 divides a number that is not 0.
function TrailingZeroCountL(a : BigInt) : Int {
    Fact(a != 0L, "0 has no lowest set bit.");
    mutable count = 0;
    while ((a >>> count) &&& 1L) == 0L {
        count += 1;
    }
    count
}
