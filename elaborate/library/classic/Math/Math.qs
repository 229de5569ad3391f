// The mathematics that Std no longer has, or has with other types or rounding.

/// A ratio of integers.
newtype Fraction = (Numerator : Int, Denominator : Int);

/// A ratio of `BigInt`s.
newtype BigFraction = (Numerator : BigInt, Denominator : BigInt);

/// The last convergent of a fraction whose denominator is within the bound.
function ContinuedFractionConvergentI(fraction : Fraction, denominatorBound : Int) : Fraction {
    Fraction(Std.Math.ContinuedFractionConvergentI(fraction!, denominatorBound))
}

/// `ContinuedFractionConvergentI` on `BigInt`s.
function ContinuedFractionConvergentL(
    fraction : BigFraction,
    denominatorBound : BigInt
) : BigFraction {
    BigFraction(Std.Math.ContinuedFractionConvergentL(fraction!, denominatorBound))
}

/// e to the power `a`.
function ExpD(a : Double) : Double {
    E()^a
}

/// The value that is not a number.
function NaN() : Double {
    0.0 / 0.0
}

/// Whether a value is a number, and not infinite.
function IsFinite(d : Double) : Bool {
    not IsNaN(d) and not IsInfinite(d)
}

/// Rounds to the nearest integer, and a half to the even one.
function Round(value : Double) : Int {
    let towardsZero = Std.Math.Round(value);
    towardsZero % 2 == 0 ? towardsZero | RoundHalfAwayFromZero(value)
}

/// `x` less the nearest multiple of `y`.
function IEEERemainder(x : Double, y : Double) : Double {
    x - y * IntAsDouble(Round(x / y))
}

/// `value` to the power `exponent`, as a remainder by `modulus` with the sign of that power.
function ModPowL(value : BigInt, exponent : BigInt, modulus : BigInt) : BigInt {
    let magnitude = value == 0L and exponent > 0L
    ? 0L
    | ExpModL(MaxL(AbsL(value), 1L), exponent, AbsL(modulus));
    value < 0L and exponent % 2L == 1L ? -magnitude | magnitude
}

/// The coefficient of x^k in the series of √(1 + x).
function HalfIntegerBinom(k : Int) : Double {
    mutable product = 1.0;
    for i in 1..k {
        set product *= 1.5 / IntAsDouble(i) - 1.0;
    }
    product
}
