// The comparisons and the Boolean operators as functions, to pass as arguments.

/// `==` on `Int`.
function EqualI(a : Int, b : Int) : Bool {
    a == b
}

/// `==` on `BigInt`.
function EqualL(a : BigInt, b : BigInt) : Bool {
    a == b
}

/// `==` on `Double`.
function EqualD(a : Double, b : Double) : Bool {
    a == b
}

/// `==` on `Bool`.
function EqualB(a : Bool, b : Bool) : Bool {
    a == b
}

/// `==` on `Result`.
function EqualR(a : Result, b : Result) : Bool {
    a == b
}

/// `!=` on `Int`.
function NotEqualI(a : Int, b : Int) : Bool {
    a != b
}

/// `!=` on `BigInt`.
function NotEqualL(a : BigInt, b : BigInt) : Bool {
    a != b
}

/// `!=` on `Double`.
function NotEqualD(a : Double, b : Double) : Bool {
    a != b
}

/// `!=` on `Bool`.
function NotEqualB(a : Bool, b : Bool) : Bool {
    a != b
}

/// `!=` on `Result`.
function NotEqualR(a : Result, b : Result) : Bool {
    a != b
}

/// `<` on `Int`.
function LessThanI(a : Int, b : Int) : Bool {
    a < b
}

/// `<` on `BigInt`.
function LessThanL(a : BigInt, b : BigInt) : Bool {
    a < b
}

/// `<` on `Double`.
function LessThanD(a : Double, b : Double) : Bool {
    a < b
}

/// `<=` on `Int`.
function LessThanOrEqualI(a : Int, b : Int) : Bool {
    a <= b
}

/// `<=` on `BigInt`.
function LessThanOrEqualL(a : BigInt, b : BigInt) : Bool {
    a <= b
}

/// `<=` on `Double`.
function LessThanOrEqualD(a : Double, b : Double) : Bool {
    a <= b
}

/// `>` on `Int`.
function GreaterThanI(a : Int, b : Int) : Bool {
    a > b
}

/// `>` on `BigInt`.
function GreaterThanL(a : BigInt, b : BigInt) : Bool {
    a > b
}

/// `>` on `Double`.
function GreaterThanD(a : Double, b : Double) : Bool {
    a > b
}

/// `>=` on `Int`.
function GreaterThanOrEqualI(a : Int, b : Int) : Bool {
    a >= b
}

/// `>=` on `BigInt`.
function GreaterThanOrEqualL(a : BigInt, b : BigInt) : Bool {
    a >= b
}

/// `>=` on `Double`.
function GreaterThanOrEqualD(a : Double, b : Double) : Bool {
    a >= b
}

/// `==` on `Complex`.
function EqualC(a : Complex, b : Complex) : Bool {
    a! == b!
}

/// The negation of `EqualC`.
function NotEqualC(a : Complex, b : Complex) : Bool {
    not EqualC(a, b)
}

/// Whether two complex numbers in polar form have the same real and imaginary parts.
function EqualCP(a : ComplexPolar, b : ComplexPolar) : Bool {
    EqualC(ComplexPolarAsComplex(a), ComplexPolarAsComplex(b))
}

/// The negation of `EqualCP`.
function NotEqualCP(a : ComplexPolar, b : ComplexPolar) : Bool {
    not EqualCP(a, b)
}

/// Whether two numbers differ by less than 1e-12.
function NearlyEqualD(a : Double, b : Double) : Bool {
    AbsD(a - b) < 1e-12
}

/// The negation of `NearlyEqualD`.
function NotNearlyEqualD(a : Double, b : Double) : Bool {
    not NearlyEqualD(a, b)
}

/// `not`.
function Not(a : Bool) : Bool {
    not a
}

/// `and`, with both sides evaluated.
function And(a : Bool, b : Bool) : Bool {
    a and b
}

/// `or`, with both sides evaluated.
function Or(a : Bool, b : Bool) : Bool {
    a or b
}

/// The conditional expression, with both sides evaluated.
function Conditioned<'T>(condition : Bool, ifTrue : 'T, ifFalse : 'T) : 'T {
    condition ? ifTrue | ifFalse
}

/// The "at most" of a dictionary, given that of its letters.
function LexographicComparison<'T>(atMost : (('T, 'T) -> Bool)) : (('T[], 'T[]) -> Bool) {
    ComesNoLater(atMost, _, _)
}

/// The comparison of `LexographicComparison`.
internal function ComesNoLater<'T>(atMost : (('T, 'T) -> Bool), xs : 'T[], ys : 'T[]) : Bool {
    for (x, y) in Zipped(xs, ys) {
        if not (atMost(x, y) and atMost(y, x)) {
            return atMost(x, y);
        }
    }
    Length(xs) <= Length(ys)
}
