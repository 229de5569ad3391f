// What every program sees without an import.

/// The number of items in an array.
function Length<'T>(a : 'T[]) : Int {
    body intrinsic;
}

/// An array of `length` copies of `value`.
function Repeated<'T>(value : 'T, length : Int) : 'T[] {
    Fact(length >= 0, "An array cannot have a negative length.");
    [value, size = length]
}

/// A complex number by its real and imaginary parts.
struct Complex { Real : Double, Imag : Double }

/// The compile-time setting `name`, or else `defaultValue`. Both must be literals.
function ConfigValue<'T>(name : String, defaultValue : 'T) : 'T {
    // Elaboration puts the value in place of each call.
    defaultValue
}
