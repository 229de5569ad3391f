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

/// A setting of the host. qsc passes none to a program, so this is `defaultValue`.
function ConfigValue<'T>(name : String, defaultValue : 'T) : 'T {
    defaultValue
}
