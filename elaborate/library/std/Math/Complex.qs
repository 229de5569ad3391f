// Complex arithmetic, in Cartesian form (suffix C) and in polar form (suffix CP).

/// The complex number `Magnitude` · exp(i `Argument`).
struct ComplexPolar { Magnitude : Double, Argument : Double }

/// The square of the magnitude.
function AbsSquaredComplex(input : Complex) : Double {
    input.Real * input.Real + input.Imag * input.Imag
}

/// The magnitude.
function AbsComplex(input : Complex) : Double {
    Sqrt(AbsSquaredComplex(input))
}

/// The phase, in [-π, π].
function ArgComplex(input : Complex) : Double {
    ArcTan2(input.Imag, input.Real)
}

/// The square of the magnitude.
function AbsSquaredComplexPolar(input : ComplexPolar) : Double {
    input.Magnitude * input.Magnitude
}

/// The magnitude.
function AbsComplexPolar(input : ComplexPolar) : Double {
    input.Magnitude
}

/// The phase.
function ArgComplexPolar(input : ComplexPolar) : Double {
    input.Argument
}

/// The negative.
function NegationC(input : Complex) : Complex {
    Complex(-input.Real, -input.Imag)
}

/// The negative.
function NegationCP(input : ComplexPolar) : ComplexPolar {
    ComplexPolar(input.Magnitude, input.Argument + PI())
}

/// The sum.
function PlusC(a : Complex, b : Complex) : Complex {
    Complex(a.Real + b.Real, a.Imag + b.Imag)
}

/// The sum.
function PlusCP(a : ComplexPolar, b : ComplexPolar) : ComplexPolar {
    ComplexAsComplexPolar(PlusC(ComplexPolarAsComplex(a), ComplexPolarAsComplex(b)))
}

/// The difference.
function MinusC(a : Complex, b : Complex) : Complex {
    Complex(a.Real - b.Real, a.Imag - b.Imag)
}

/// The difference.
function MinusCP(a : ComplexPolar, b : ComplexPolar) : ComplexPolar {
    PlusCP(a, NegationCP(b))
}

/// The product.
function TimesC(a : Complex, b : Complex) : Complex {
    Complex(a.Real * b.Real - a.Imag * b.Imag, a.Real * b.Imag + a.Imag * b.Real)
}

/// The product.
function TimesCP(a : ComplexPolar, b : ComplexPolar) : ComplexPolar {
    ComplexPolar(a.Magnitude * b.Magnitude, a.Argument + b.Argument)
}

/// The quotient.
function DividedByC(a : Complex, b : Complex) : Complex {
    let numerator = TimesC(a, Conjugate(b));
    let denominator = AbsSquaredComplex(b);
    Complex(numerator.Real / denominator, numerator.Imag / denominator)
}

/// The quotient.
function DividedByCP(a : ComplexPolar, b : ComplexPolar) : ComplexPolar {
    ComplexPolar(a.Magnitude / b.Magnitude, a.Argument - b.Argument)
}

/// The principal value of `a` to the power `power`.
function PowC(a : Complex, power : Complex) : Complex {
    ComplexPolarAsComplex(PrincipalPower(a, power))
}

/// The principal value of `a` to the power `power`.
function PowCP(a : ComplexPolar, power : ComplexPolar) : ComplexPolar {
    PrincipalPower(ComplexPolarAsComplex(a), ComplexPolarAsComplex(power))
}

/// exp(power · log a), with the phase of `a` taken in [-π, π].
internal function PrincipalPower(a : Complex, power : Complex) : ComplexPolar {
    let exponent = TimesC(power, Complex(Log(AbsComplex(a)), ArgComplex(a)));
    ComplexPolar(E()^exponent.Real, exponent.Imag)
}

/// The complex conjugate.
internal function Conjugate(z : Complex) : Complex {
    Complex(z.Real, -z.Imag)
}
