// Number theory on `Int`. BigIntegers.qs has the same on `BigInt`.

/// The quotient, rounded towards zero, and the remainder.
function DivRemI(dividend : Int, divisor : Int) : (Int, Int) {
    (dividend / divisor, dividend % divisor)
}

/// The residue of `value` in [0, modulus).
function ModulusI(value : Int, modulus : Int) : Int {
    Fact(modulus > 0, "A modulus must be positive.");
    let remainder = value % modulus;
    remainder < 0 ? remainder + modulus | remainder
}

/// A positive base to a power that is not negative, modulo `modulus`.
function ExpModI(expBase : Int, power : Int, modulus : Int) : Int {
    Fact(expBase > 0, "The base must be positive.");
    Fact(power >= 0, "The power cannot be negative.");
    mutable product = ModulusI(1, modulus);
    mutable square = expBase % modulus;
    mutable rest = power;
    while rest > 0 {
        if (rest &&& 1) == 1 {
            product = product * square % modulus;
        }
        square = square * square % modulus;
        rest >>>= 1;
    }
    product
}

/// The b in [0, modulus) for which a · b is 1 modulo `modulus`.
function InverseModI(a : Int, modulus : Int) : Int {
    let (u, v) = ExtendedGreatestCommonDivisorI(a, modulus);
    Fact(u * a + v * modulus == 1, "Only a number coprime to the modulus has an inverse.");
    ModulusI(u, modulus)
}

/// The greatest common divisor, which is never negative.
function GreatestCommonDivisorI(a : Int, b : Int) : Int {
    mutable (x, y) = (AbsI(a), AbsI(b));
    while y != 0 {
        (x, y) = (y, x % y);
    }
    x
}

/// Bézout's coefficients (u, v): u · a + v · b is the greatest common divisor.
function ExtendedGreatestCommonDivisorI(a : Int, b : Int) : (Int, Int) {
    // The last convergent is |a / b| in lowest terms, so its determinant with the one before it,
    // times the greatest common divisor, is Bézout's identity.
    let ((p, q), _, sign) = LastConvergentsI(AbsI(a), AbsI(b), 9223372036854775807);
    (-sign * q * SignI(a), sign * p * SignI(b))
}

/// Whether two numbers have no common factor.
function IsCoprimeI(a : Int, b : Int) : Bool {
    GreatestCommonDivisorI(a, b) == 1
}

/// The last convergent whose denominator is within the bound; both of its parts may be negated.
function ContinuedFractionConvergentI(fraction : (Int, Int), denominatorBound : Int) : (Int, Int) {
    Fact(denominatorBound > 0, "The bound on the denominator must be positive.");
    let (a, b) = fraction;
    let (_, (p, q), sign) = LastConvergentsI(AbsI(a), AbsI(b), denominatorBound);
    // The signs are those that QDK gives.
    (sign * p * SignI(b), sign * q * SignI(a))
}

/// The last two convergents p / q of a / b that have q ≤ `bound`, and their determinant, ±1.
internal function LastConvergentsI(a : Int, b : Int, bound : Int) : ((Int, Int), (Int, Int), Int) {
    // Each term t of the continued fraction gives the convergent (t p + oldP) / (t q + oldQ).
    mutable ((oldP, oldQ), (p, q), determinant) = ((0, 1), (1, 0), -1);
    mutable (top, bottom) = (a, b);
    while bottom != 0 and top / bottom * q + oldQ <= bound {
        let (term, rest) = DivRemI(top, bottom);
        ((oldP, oldQ), (p, q)) = ((p, q), (term * p + oldP, term * q + oldQ));
        (top, bottom, determinant) = (bottom, rest, -determinant);
    }
    ((oldP, oldQ), (p, q), determinant)
}

/// How many bits it takes to write a number that is not negative.
function BitSizeI(a : Int) : Int {
    Fact(a >= 0, "A negative number has no bit size.");
    mutable count = 0;
    while a >>> count != 0 {
        count += 1;
    }
    count
}

/// How many times 2 divides a number that is not 0.
function TrailingZeroCountI(a : Int) : Int {
    Fact(a != 0, "0 has no lowest set bit.");
    mutable count = 0;
    while ((a >>> count) &&& 1) == 0 {
        count += 1;
    }
    count
}

/// How many of the 64 bits are set.
function HammingWeightI(n : Int) : Int {
    // Sums neighbouring bits, then pairs, then nibbles, then bytes: no branch depends on `n`.
    let pairs = n - ((n >>> 1) &&& 0x5555555555555555);
    let nibbles = (pairs &&& 0x3333333333333333) + ((pairs >>> 2) &&& 0x3333333333333333);
    mutable bytes = (nibbles + (nibbles >>> 4)) &&& 0x0F0F0F0F0F0F0F0F;
    for shift in [8, 16, 32] {
        bytes += bytes >>> shift;
    }
    bytes &&& 0x7F
}
