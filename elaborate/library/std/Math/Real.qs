// Rounding, remainders and norms of real numbers.

/// Whether a value is not a number.
function IsNaN(d : Double) : Bool {
    d != d
}

/// Whether a value is positive or negative infinity.
function IsInfinite(d : Double) : Bool {
    AbsD(d) > 1.7976931348623157e308
}

/// Rounds towards zero.
function Truncate(value : Double) : Int {
    body intrinsic;
}

/// The distance from an integer that `Ceiling`, `Floor` and `Round` put down to rounding error.
internal function RoundingSlack() : Double {
    1e-15
}

/// Rounds up.
function Ceiling(value : Double) : Int {
    let whole = Truncate(value);
    value - IntAsDouble(whole) > RoundingSlack() ? whole + 1 | whole
}

/// Rounds down.
function Floor(value : Double) : Int {
    let whole = Truncate(value);
    IntAsDouble(whole) - value <= RoundingSlack() ? whole | whole - 1
}

/// Rounds to the nearest integer, and a half towards zero.
function Round(value : Double) : Int {
    let whole = Truncate(value);
    AbsD(value - IntAsDouble(whole)) > 0.5 ? whole + SignD(value) | whole
}

/// Rounds to the nearest integer, and a half away from zero.
function RoundHalfAwayFromZero(value : Double) : Int {
    let whole = Truncate(value);
    AbsD(value - IntAsDouble(whole)) >= 0.5 ? whole + SignD(value) | whole
}

/// `value` moved towards `minValue` by as many whole periods `modulo` as lie between them.
function RealMod(value : Double, modulo : Double, minValue : Double) : Double {
    // Scaling the leftover part of a period, which has the right sign, cannot round past the bound.
    let periods = (value - minValue) / modulo;
    minValue + modulo * (periods - IntAsDouble(Truncate(periods)))
}

/// The sum of the squares.
function SquaredNorm(array : Double[]) : Double {
    Fold((sum, x) -> sum + x * x, 0.0, array)
}

/// The p-th root of the sum of the p-th powers of the magnitudes, for p ≥ 1.
function PNorm(p : Double, array : Double[]) : Double {
    Fact(p >= 1.0, "A p-norm needs p to be at least 1.");
    Fold((sum, x) -> sum + AbsD(x)^p, 0.0, array)^(1.0 / p)
}

/// A vector divided by its p-norm; the zero vector stays as it is.
function PNormalized(p : Double, array : Double[]) : Double[] {
    let norm = PNorm(p, array);
    norm == 0.0 ? array | Mapped(x -> x / norm, array)
}

/// The least value of a signed fixed-point format.
function SmallestFixedPoint(integerBits : Int, fractionalBits : Int) : Double {
    -(2.0^IntAsDouble(integerBits - 1))
}

/// The greatest value of a signed fixed-point format.
function LargestFixedPoint(integerBits : Int, fractionalBits : Int) : Double {
    2.0^IntAsDouble(integerBits - 1) - 2.0^IntAsDouble(-fractionalBits)
}
