// Checks of classical values, which fail when they do not hold.

/// Fails with `message` if `actual` holds.
function Contradiction(actual : Bool, message : String) : Unit {
    Fact(not actual, message);
}

/// Fails unless two values of type `Int` are equal.
function EqualityFactI(actual : Int, expected : Int, message : String) : Unit {
    Fact(actual == expected, $"{message} (expected {expected}, found {actual})");
}

/// Fails unless two values of type `BigInt` are equal.
function EqualityFactL(actual : BigInt, expected : BigInt, message : String) : Unit {
    Fact(actual == expected, $"{message} (expected {expected}, found {actual})");
}

/// Fails unless two values of type `Bool` are equal.
function EqualityFactB(actual : Bool, expected : Bool, message : String) : Unit {
    Fact(actual == expected, $"{message} (expected {expected}, found {actual})");
}

/// Fails unless two values of type `Result` are equal.
function EqualityFactR(actual : Result, expected : Result, message : String) : Unit {
    Fact(actual == expected, $"{message} (expected {expected}, found {actual})");
}

/// Fails unless two arrays of `Int` are equal.
function AllEqualityFactI(actual : Int[], expected : Int[], message : String) : Unit {
    Fact(actual == expected, $"{message} (expected {expected}, found {actual})");
}

/// Fails unless two arrays of `Bool` are equal.
function AllEqualityFactB(actual : Bool[], expected : Bool[], message : String) : Unit {
    Fact(actual == expected, $"{message} (expected {expected}, found {actual})");
}

/// Fails if two numbers differ by more than `tolerance`, which a NaN never does.
function EqualityWithinToleranceFact(
    actual : Double,
    expected : Double,
    tolerance : Double
) : Unit {
    Contradiction(AbsD(actual - expected) > tolerance, $"Expected {expected}, found {actual}.");
}

/// Fails unless two numbers differ by at most 1e-10.
function NearEqualityFactD(actual : Double, expected : Double) : Unit {
    EqualityWithinToleranceFact(actual, expected, 1e-10);
}

/// `NearEqualityFactD` on both parts of a complex number.
function NearEqualityFactC(actual : Complex, expected : Complex) : Unit {
    NearEqualityFactD(actual.Real, expected.Real);
    NearEqualityFactD(actual.Imag, expected.Imag);
}

/// `NearEqualityFactC` in polar form.
function NearEqualityFactCP(actual : ComplexPolar, expected : ComplexPolar) : Unit {
    NearEqualityFactC(ComplexPolarAsComplex(actual), ComplexPolarAsComplex(expected));
}

/// Fails unless two complex numbers are equal.
function EqualityFactC(actual : Complex, expected : Complex, message : String) : Unit {
    Fact(EqualC(actual, expected), $"{message} (expected {expected}, found {actual})");
}

/// Fails unless two complex numbers in polar form are equal.
function EqualityFactCP(actual : ComplexPolar, expected : ComplexPolar, message : String) : Unit {
    Fact(EqualCP(actual, expected), $"{message} (expected {expected}, found {actual})");
}

/// Fails if a number is infinite or NaN.
function FiniteFact(d : Double, message : String) : Unit {
    Fact(IsFinite(d), message);
}
