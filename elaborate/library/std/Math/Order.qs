// Signs, magnitudes and extremes, for each type of number.

/// -1, 0 or 1, as `a` is negative, zero or positive.
function SignI(a : Int) : Int {
    a < 0 ? -1 | a > 0 ? 1 | 0
}

/// The absolute value.
function AbsI(a : Int) : Int {
    a < 0 ? -a | a
}

/// The larger of two numbers.
function MaxI(a : Int, b : Int) : Int {
    a > b ? a | b
}

/// The smaller of two numbers.
function MinI(a : Int, b : Int) : Int {
    a < b ? a | b
}

/// -1, 0 or 1, as `a` is negative, zero or positive.
function SignL(a : BigInt) : Int {
    a < 0L ? -1 | a > 0L ? 1 | 0
}

/// The absolute value.
function AbsL(a : BigInt) : BigInt {
    a < 0L ? -a | a
}

/// The larger of two numbers.
function MaxL(a : BigInt, b : BigInt) : BigInt {
    a > b ? a | b
}

/// The smaller of two numbers.
function MinL(a : BigInt, b : BigInt) : BigInt {
    a < b ? a | b
}

/// -1, 0 or 1, as `a` is negative, zero or positive.
function SignD(a : Double) : Int {
    a < 0.0 ? -1 | a > 0.0 ? 1 | 0
}

/// The absolute value.
function AbsD(a : Double) : Double {
    a < 0.0 ? -a | a
}

/// The larger of two numbers.
function MaxD(a : Double, b : Double) : Double {
    a > b ? a | b
}

/// The smaller of two numbers.
function MinD(a : Double, b : Double) : Double {
    a < b ? a | b
}

/// The largest item of an array that is not empty.
function Max(values : Int[]) : Int {
    Fact(Length(values) > 0, "An empty array has no largest item.");
    Fold(MaxI, values[0], values)
}

/// The smallest item of an array that is not empty.
function Min(values : Int[]) : Int {
    Fact(Length(values) > 0, "An empty array has no smallest item.");
    Fold(MinI, values[0], values)
}
