// The arithmetic operators as functions, to pass as arguments.

/// `+` on `Int`.
function PlusI(a : Int, b : Int) : Int {
    a + b
}

/// `+` on `BigInt`.
function PlusL(a : BigInt, b : BigInt) : BigInt {
    a + b
}

/// `+` on `Double`.
function PlusD(a : Double, b : Double) : Double {
    a + b
}

/// `-` on `Int`.
function MinusI(a : Int, b : Int) : Int {
    a - b
}

/// `-` on `BigInt`.
function MinusL(a : BigInt, b : BigInt) : BigInt {
    a - b
}

/// `-` on `Double`.
function MinusD(a : Double, b : Double) : Double {
    a - b
}

/// `*` on `Int`.
function TimesI(a : Int, b : Int) : Int {
    a * b
}

/// `*` on `BigInt`.
function TimesL(a : BigInt, b : BigInt) : BigInt {
    a * b
}

/// `*` on `Double`.
function TimesD(a : Double, b : Double) : Double {
    a * b
}

/// `/` on `Int`.
function DividedByI(a : Int, b : Int) : Int {
    a / b
}

/// `/` on `BigInt`.
function DividedByL(a : BigInt, b : BigInt) : BigInt {
    a / b
}

/// `/` on `Double`.
function DividedByD(a : Double, b : Double) : Double {
    a / b
}

/// `%` on `Int`.
function ModI(a : Int, b : Int) : Int {
    a % b
}

/// `%` on `BigInt`.
function ModL(a : BigInt, b : BigInt) : BigInt {
    a % b
}

/// `^` on `Int`.
function PowI(a : Int, b : Int) : Int {
    a^b
}

/// `^` on `Double`.
function PowD(a : Double, b : Double) : Double {
    a^b
}

/// `^` on `BigInt`.
function PowL(a : BigInt, power : Int) : BigInt {
    a^power
}

/// Unary `-` on `Int`.
function NegationI(a : Int) : Int {
    -a
}

/// Unary `-` on `BigInt`.
function NegationL(a : BigInt) : BigInt {
    -a
}

/// Unary `-` on `Double`.
function NegationD(a : Double) : Double {
    -a
}

/// `+` on arrays.
function PlusA<'T>(a : 'T[], b : 'T[]) : 'T[] {
    a + b
}
