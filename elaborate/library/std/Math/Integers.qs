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
    // Euclid's algorithm on rows (r, u, v) that keep r = u · a + v · b.
    mutable (r, u, v) = (AbsI(a), SignI(a), 0);
    mutable (nextR, nextU, nextV) = (AbsI(b), 0, SignI(b));
    while nextR != 0 {
        let q = r / nextR;
        (r, nextR) = (nextR, r - q * nextR);
        (u, nextU) = (nextU, u - q * nextU);
        (v, nextV) = (nextV, v - q * nextV);
    }
    (u, v)
}

/// Whether two numbers have no common factor.
function IsCoprimeI(a : Int, b : Int) : Bool {
    GreatestCommonDivisorI(a, b) == 1
}

/// The last convergent whose denominator is within the bound; both of its parts may be negated.
function ContinuedFractionConvergentI(fraction : (Int, Int), denominatorBound : Int) : (Int, Int) {
    Fact(denominatorBound > 0, "The bound on the denominator must be positive.");
    let (a, b) = fraction;
    // Euclid's algorithm on rows (r, p, q) that keep r = q · |a| - p · |b|, so p / q nears |a / b|.
    mutable (r, p, q) = (AbsI(a), 0, 1);
    mutable (nextR, nextP, nextQ) = (AbsI(b), -1, 0);
    while nextR != 0 and AbsI(nextQ) <= denominatorBound {
        let term = r / nextR;
        (r, nextR) = (nextR, r - term * nextR);
        (p, nextP) = (nextP, p - term * nextP);
        (q, nextQ) = (nextQ, q - term * nextQ);
    }
    let (numerator, denominator) = AbsI(nextQ) <= denominatorBound ? (nextP, nextQ) | (p, q);
    (numerator * SignI(b), denominator * SignI(a))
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
