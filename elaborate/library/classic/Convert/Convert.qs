// The conversions that Std no longer has, or has with other arguments.

/// The integers of a range.
function RangeAsIntArray(range : Range) : Int[] {
    MappedOverRange(i -> i, range)
}

/// Rounds towards zero.
function DoubleAsInt(a : Double) : Int {
    Truncate(a)
}

/// The number as an `Int` and true if it fits, and else 0 and false.
function MaybeBigIntAsInt(a : BigInt) : (Int, Bool) {
    a >>> 63 == 0L or a >>> 63 == -1L ? (BigIntAsInt(a), true) | (0, false)
}

/// The two's complement of a number, little-endian, in as few whole bytes as hold it.
function BigIntAsBoolArray(a : BigInt) : Bool[] {
    let bits = 8 * (BitSizeL(a < 0L ? -1L - a | a) / 8 + 1);
    Std.Convert.BigIntAsBoolArray(ModulusL(a, 1L <<< bits), bits)
}

/// The number whose two's complement is `a`, once that is padded with zeros to whole bytes.
function BoolArrayAsBigInt(a : Bool[]) : BigInt {
    let negative = Length(a) > 0 and Length(a) % 8 == 0 and Tail(a);
    Std.Convert.BoolArrayAsBigInt(a) - (negative ? 1L <<< Length(a) | 0L)
}

/// `pauli` where a bit equals `bitApply`, and `PauliI` elsewhere.
function BoolArrayAsPauli(pauli : Pauli, bitApply : Bool, bits : Bool[]) : Pauli[] {
    Mapped(bit -> bit == bitApply ? pauli | PauliI, bits)
}

/// A number in decimal.
function IntAsString(a : Int) : String {
    $"{a}"
}

/// A number in decimal.
function BigIntAsString(a : BigInt) : String {
    $"{a}"
}

/// A number in decimal.
function DoubleAsString(a : Double) : String {
    $"{a}"
}

/// "True" or "False".
function BoolAsString(a : Bool) : String {
    a ? "True" | "False"
}

/// A number in a .NET format of fixed precision ("F2", "0.00"); other formats are ignored.
function DoubleAsStringWithFormat(a : Double, fmt : String) : String {
    // Q# cannot take a string apart, so each known format is spelled out and compared.
    mutable picture = "0.";
    for digits in 1..16 {
        set picture += "0";
        for known in [$"F{digits}", $"f{digits}", $"N{digits}", picture] {
            if fmt == known or fmt == "{0:" + known + "}" {
                return DoubleAsStringWithPrecision(a, digits);
            }
        }
    }
    DoubleAsString(a)
}

/// Calls a function, as an operation.
operation Call<'Input, 'Output>(fn : ('Input -> 'Output), input : 'Input) : 'Output {
    fn(input)
}

/// The operation that calls a function.
function FunctionAsOperation<'Input, 'Output>(fn : ('Input -> 'Output)) : ('Input => 'Output) {
    Call(fn, _)
}

/// A number in a .NET format of a least number of digits ("D4"); other formats are ignored.
function IntAsStringWithFormat(a : Int, fmt : String) : String {
    mutable digits = "";
    mutable rest = a;
    for width in 1..19 {
        set digits = $"{AbsI(rest % 10)}" + digits;
        set rest /= 10;
        if rest == 0 and (fmt == $"D{width}" or fmt == "{0:D" + $"{width}" + "}") {
            return (a < 0 ? "-" | "") + digits;
        }
    }
    IntAsString(a)
}

/// Two bits for each operator, the first lowest: I, X, Z and Y are 0, 1, 2 and 3.
function PauliArrayAsInt(paulis : Pauli[]) : Int {
    Fact(Length(paulis) <= 31, "An Int holds at most 31 Pauli operators.");
    let code = pauli -> IndexOf(each -> each == pauli, [PauliI, PauliX, PauliZ, PauliY]);
    Fold((packed, pauli) -> 4 * packed + code(pauli), 0, Reversed(paulis))
}

/// The bits, lowest first, of the fixed-point number nearest to `value`. A tie goes away from 0.
function FixedPointAsBoolArray(integerBits : Int, fractionalBits : Int, value : Double) : Bool[] {
    // An `Int` may be too short, so the digits come from halving the `Double`, which is exact.
    let scaled = AbsD(value) * 2.0^IntAsDouble(fractionalBits);
    mutable rest = scaled - scaled % 1.0 + (scaled % 1.0 >= 0.5 ? 1.0 | 0.0);
    mutable (bits, inverting) = ([], false);
    for _ in 1..integerBits + fractionalBits {
        let digit = rest % 2.0;
        set bits += [(digit == 1.0) != inverting];
        // In two's complement, a negative number has each bit inverted after the lowest 1.
        set inverting = inverting or (value < 0.0 and digit == 1.0);
        set rest = (rest - digit) / 2.0;
    }
    bits
}

/// The value of a fixed-point number with the given bits, lowest first.
function BoolArrayAsFixedPoint(integerBits : Int, bits : Bool[]) : Double {
    let withDigit = (value, bit) -> 2.0 * value + (bit ? 1.0 | 0.0);
    let whole = Fold(withDigit, Tail(bits) ? -1.0 | 0.0, Reversed(Most(bits)));
    whole * 2.0^IntAsDouble(integerBits - Length(bits))
}

/// The fixed-point number nearest to `value`.
function DoubleAsFixedPoint(integerBits : Int, fractionalBits : Int, value : Double) : Double {
    BoolArrayAsFixedPoint(integerBits, FixedPointAsBoolArray(integerBits, fractionalBits, value))
}
