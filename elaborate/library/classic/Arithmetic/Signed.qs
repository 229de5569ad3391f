// Arithmetic on registers that hold an integer in two's complement.

/// An integer with its lowest bit first, whose highest bit has a negative weight.
newtype SignedLittleEndian = LittleEndian;

/// Negates an integer. The most negative one stays as it is.
operation Invert2sSI(xs : SignedLittleEndian) : Unit is Adj + Ctl {
    Negate(xs!!);
}

/// Flips `result` where xs > ys.
operation CompareGTSI(
    xs : SignedLittleEndian,
    ys : SignedLittleEndian,
    result : Qubit
) : Unit is Adj + Ctl {
    // To flip the sign bits adds the same amount to both numbers, and makes them unsigned.
    within {
        X(Tail(xs!!));
        X(Tail(ys!!));
    } apply {
        GreaterThan(xs!, ys!, result);
    }
}

/// Writes the product of `xs` and `ys` to `result`, which must be |0…0⟩ and long enough for both.
operation MultiplySI(
    xs : SignedLittleEndian,
    ys : SignedLittleEndian,
    result : SignedLittleEndian
) : Unit is Adj + Ctl {
    MultiplySigned(xs!!, ys!!, result!!);
}

/// Writes the square of `xs` to `result`, which must be |0…0⟩ and twice as long.
operation SquareSI(xs : SignedLittleEndian, result : SignedLittleEndian) : Unit is Adj + Ctl {
    let bits = xs!!;
    RequireDistinct(bits + result!!);
    use copy = Qubit[Length(bits)];
    within {
        CopyBits(bits, copy);
    } apply {
        MultiplySigned(bits, copy, result!!);
    }
}

/// Adds 1, modulo the size of the register.
internal operation AddOne(bits : Qubit[]) : Unit is Adj + Ctl {
    for i in Length(bits) - 1..-1..0 {
        Controlled X(bits[0..i - 1], bits[i]);
    }
}

/// Negates a register, modulo its size.
internal operation Negate(bits : Qubit[]) : Unit is Adj + Ctl {
    ApplyToEachCA(X, bits);
    AddOne(bits);
}

/// Adds the signed `xs` to `ys`, which is at least as long, modulo the size of `ys`.
internal operation AddSigned(xs : Qubit[], ys : Qubit[]) : Unit is Adj + Ctl {
    // A negative number of n bits is 2^n less than the unsigned one with the same bits.
    IncByLE(xs, ys);
    Controlled Adjoint AddOne([Tail(xs)], ys[Length(xs)...]);
}

/// `MultiplySI` on plain registers.
internal operation MultiplySigned(
    xs : Qubit[],
    ys : Qubit[],
    product : Qubit[]
) : Unit is Adj + Ctl {
    RequireDistinct(xs + ys + product);
    Fact(Length(product) == Length(xs) + Length(ys), "The product has the wrong length.");
    let sign = Length(xs) - 1;
    for i in 0..sign - 1 {
        Controlled AddSigned([xs[i]], (ys, product[i...]));
    }
    Controlled Adjoint AddSigned([xs[sign]], (ys, product[sign...]));
}
