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
