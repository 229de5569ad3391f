// Conversions between types. An array of bits is always little-endian.

/// The nearest `Double`.
function IntAsDouble(number : Int) : Double {
    body intrinsic;
}

/// The same number as a `BigInt`.
function IntAsBigInt(number : Int) : BigInt {
    body intrinsic;
}

/// The same number as an `Int`, into which it must fit.
function BigIntAsInt(number : BigInt) : Int {
    Fact(-(1L <<< 63) <= number and number < 1L <<< 63, "The number does not fit into an Int.");
    let low = BoolArrayAsInt(BigIntAsBoolArray(number &&& ((1L <<< 63) - 1L), 63));
    number < 0L ? low - 0x7FFFFFFFFFFFFFFF - 1 | low
}

/// A number written with `precision` digits after the point.
function DoubleAsStringWithPrecision(input : Double, precision : Int) : String {
    body intrinsic;
}

/// Whether a result is `One`.
function ResultAsBool(input : Result) : Bool {
    input == One
}

/// `One` for true and `Zero` for false.
function BoolAsResult(input : Bool) : Result {
    input ? One | Zero
}

/// Whether each result is `One`.
function ResultArrayAsBoolArray(input : Result[]) : Bool[] {
    mutable bits = [];
    for result in input {
        bits += [result == One];
    }
    bits
}

/// `One` for each true and `Zero` for each false.
function BoolArrayAsResultArray(input : Bool[]) : Result[] {
    Mapped(BoolAsResult, input)
}

/// The number that at most 63 bits spell.
function BoolArrayAsInt(bits : Bool[]) : Int {
    Fact(Length(bits) < 64, "An Int holds at most 63 bits.");
    mutable number = 0;
    for i in 0..Length(bits) - 1 {
        if bits[i] {
            number |||= 1 <<< i;
        }
    }
    number
}

/// The number that at most 63 results spell.
function ResultArrayAsInt(results : Result[]) : Int {
    BoolArrayAsInt(ResultArrayAsBoolArray(results))
}

/// The number that any number of bits spell.
function BoolArrayAsBigInt(boolArray : Bool[]) : BigInt {
    mutable number = 0L;
    for i in 0..Length(boolArray) - 1 {
        if boolArray[i] {
            number |||= 1L <<< i;
        }
    }
    number
}

/// The `bits` binary digits of a number in [0, 2^bits).
function IntAsBoolArray(number : Int, bits : Int) : Bool[] {
    Fact(bits >= 0, "The number of bits cannot be negative.");
    mutable digits = [];
    mutable rest = number;
    for _ in 1..bits {
        digits += [(rest &&& 1) == 1];
        rest >>>= 1;
    }
    Fact(rest == 0, "The number is negative, or too large for the bits that are to hold it.");
    digits
}

/// `IntAsBoolArray` for a `BigInt`.
function BigIntAsBoolArray(number : BigInt, bits : Int) : Bool[] {
    Fact(bits >= 0, "The number of bits cannot be negative.");
    mutable digits = [];
    mutable rest = number;
    for _ in 1..bits {
        digits += [(rest &&& 1L) == 1L];
        rest >>>= 1;
    }
    Fact(rest == 0L, "The number is negative, or too large for the bits that are to hold it.");
    digits
}

/// A complex number in polar form.
function ComplexAsComplexPolar(input : Complex) : ComplexPolar {
    ComplexPolar(AbsComplex(input), ArgComplex(input))
}

/// A complex number in Cartesian form.
function ComplexPolarAsComplex(input : ComplexPolar) : Complex {
    Complex(input.Magnitude * Cos(input.Argument), input.Magnitude * Sin(input.Argument))
}
