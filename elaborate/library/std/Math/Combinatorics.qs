// Factorials and their relatives.

/// n!, for n up to 20.
function FactorialI(n : Int) : Int {
    Fact(0 <= n and n <= 20, "FactorialI takes a number from 0 to 20.");
    mutable product = 1;
    for factor in 2..n {
        product *= factor;
    }
    product
}

/// n!, however large.
function FactorialL(n : Int) : BigInt {
    Fact(n >= 0, "A negative number has no factorial.");
    mutable product = 1L;
    for factor in 2..n {
        product *= IntAsBigInt(factor);
    }
    product
}

/// n! as a `Double`, for n up to 169.
function ApproximateFactorial(n : Int) : Double {
    Fact(0 <= n and n <= 169, "ApproximateFactorial takes a number from 0 to 169.");
    mutable product = 1.0;
    for factor in 2..n {
        product *= IntAsDouble(factor);
    }
    product
}

/// The natural logarithm of the gamma function of a positive number.
function LogGammaD(x : Double) : Double {
    Fact(x > 0.0, "LogGammaD takes a positive number.");
    // Γ(z + 1) = z Γ(z) moves the argument to where Stirling's series is exact to a Double.
    mutable z = x;
    mutable divisor = 1.0;
    while z < 16.0 {
        divisor *= z;
        z += 1.0;
    }
    mutable series = 0.0;
    for denominator in [1188.0, -1680.0, 1260.0, -360.0, 12.0] {
        series = series / (z * z) + 1.0 / denominator;
    }
    (z - 0.5) * Log(z) - z + 0.5 * Log(2.0 * PI()) + series / z - Log(divisor)
}

/// The natural logarithm of n!.
function LogFactorialD(n : Int) : Double {
    LogGammaD(IntAsDouble(n) + 1.0)
}

/// The number of ways to choose k things out of n, which must fit into an `Int`.
function Binom(n : Int, k : Int) : Int {
    Fact(0 <= k and k <= n, "Binom(n, k) needs k to lie between 0 and n.");
    mutable ways = 1;
    for i in 1..MinI(k, n - k) {
        // Dividing first keeps every step within the size of the answer.
        let common = GreatestCommonDivisorI(ways, i);
        ways = (ways / common) * ((n - i + 1) / (i / common));
    }
    ways
}
