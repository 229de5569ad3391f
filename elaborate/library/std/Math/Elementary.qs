// Constants and the elementary functions of a real number.

/// The ratio of a circle's circumference to its diameter.
function PI() : Double {
    3.141592653589793
}

/// The base of the natural logarithm.
function E() : Double {
    2.718281828459045
}

/// The natural logarithm of 2.
function LogOf2() : Double {
    0.6931471805599453
}

/// The square root.
function Sqrt(d : Double) : Double {
    body intrinsic;
}

/// The natural logarithm.
function Log(input : Double) : Double {
    body intrinsic;
}

/// The sine of an angle in radians.
function Sin(theta : Double) : Double {
    body intrinsic;
}

/// The cosine of an angle in radians.
function Cos(theta : Double) : Double {
    body intrinsic;
}

/// The tangent of an angle in radians.
function Tan(d : Double) : Double {
    body intrinsic;
}

/// The inverse sine, in [-π/2, π/2].
function ArcSin(y : Double) : Double {
    body intrinsic;
}

/// The inverse cosine, in [0, π].
function ArcCos(x : Double) : Double {
    body intrinsic;
}

/// The inverse tangent, in [-π/2, π/2].
function ArcTan(d : Double) : Double {
    body intrinsic;
}

/// The angle of the point (x, y), in [-π, π].
function ArcTan2(y : Double, x : Double) : Double {
    body intrinsic;
}

/// The hyperbolic sine.
function Sinh(d : Double) : Double {
    body intrinsic;
}

/// The hyperbolic cosine.
function Cosh(d : Double) : Double {
    body intrinsic;
}

/// The hyperbolic tangent.
function Tanh(d : Double) : Double {
    body intrinsic;
}

/// The logarithm to base 2.
function Lg(input : Double) : Double {
    Log(input) / LogOf2()
}

/// The logarithm to base 10.
function Log10(input : Double) : Double {
    Log(input) / Log(10.0)
}

/// The inverse hyperbolic sine.
function ArcSinh(x : Double) : Double {
    Log(x + Sqrt(x * x + 1.0))
}

/// The inverse hyperbolic cosine.
function ArcCosh(x : Double) : Double {
    Log(x + Sqrt(x * x - 1.0))
}

/// The inverse hyperbolic tangent.
function ArcTanh(x : Double) : Double {
    Log((1.0 + x) / (1.0 - x)) / 2.0
}
