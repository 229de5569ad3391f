// The bitwise operators as functions. Where this namespace is not open, these names are Logical's.

/// `&&&` on `Int`.
function And(a : Int, b : Int) : Int {
    a &&& b
}

/// `|||` on `Int`.
function Or(a : Int, b : Int) : Int {
    a ||| b
}

/// `^^^` on `Int`.
function Xor(a : Int, b : Int) : Int {
    a ^^^ b
}

/// `~~~` on `Int`.
function Not(a : Int) : Int {
    ~~~a
}
