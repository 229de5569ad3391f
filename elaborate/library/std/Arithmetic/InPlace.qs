// Adders that replace the little-endian register ys by ys + xs, modulo 2^Length(ys).
//
// Most of an adder computes carries and erases them again, which needs no control. So each one
// passes its controls as an argument to a circuit that puts them only on the gates that write.

/// Adds a constant in [0, 2^Length(ys)).
operation IncByI(c : Int, ys : Qubit[]) : Unit is Adj + Ctl {
    IncByL(IntAsBigInt(c), ys);
}

/// Adds a `BigInt` constant in [0, 2^Length(ys)).
operation IncByL(c : BigInt, ys : Qubit[]) : Unit is Adj + Ctl {
    IncByLUsingIncByLE(RippleCarryTTKIncByLE, c, ys);
}

/// Adds a register that is no longer than `ys`.
operation IncByLE(xs : Qubit[], ys : Qubit[]) : Unit is Adj + Ctl {
    RippleCarryTTKIncByLE(xs, ys);
}

/// Adds a constant by means of an adder of registers.
operation IncByIUsingIncByLE(
    adder : ((Qubit[], Qubit[]) => Unit is Adj + Ctl),
    c : Int,
    ys : Qubit[]
) : Unit is Adj + Ctl {
    IncByLUsingIncByLE(adder, IntAsBigInt(c), ys);
}

/// Adds a `BigInt` constant by means of an adder of registers.
operation IncByLUsingIncByLE(
    adder : ((Qubit[], Qubit[]) => Unit is Adj + Ctl),
    c : BigInt,
    ys : Qubit[]
) : Unit is Adj + Ctl {
    RequireDistinct(ys);
    Fact(Length(ys) > 0, "A register to add to needs at least one qubit.");
    Fact(c >>> Length(ys) == 0L, "The constant is negative, or too large for the register.");
    if c != 0L {
        let skipped = TrailingZeroCountL(c);
        let upper = ys[skipped...];
        use xs = Qubit[Length(upper)];
        within {
            ApplyXorInPlaceL(c >>> skipped, xs);
        } apply {
            adder(xs, upper);
        }
    }
}

/// Adds a register by Draper's method, in the Fourier basis (arXiv:quant-ph/0008033).
operation FourierTDIncByLE(xs : Qubit[], ys : Qubit[]) : Unit is Adj + Ctl {
    RequireDistinct(xs + ys);
    within {
        ApplyQFT(ys);
    } apply {
        for i in 0..Length(xs) - 1 {
            for j in i..Length(ys) - 1 {
                Controlled R1Frac([xs[i]], (1, j - i, ys[j]));
            }
        }
    }
}

/// Adds a register by the method of Takahashi, Tani and Kunihiro (arXiv:0910.2530).
operation RippleCarryTTKIncByLE(xs : Qubit[], ys : Qubit[]) : Unit is Adj + Ctl {
    body ... {
        AddPadded(TakahashiAdder, [], xs, ys);
    }
    controlled (controls, ...) {
        AddPadded(TakahashiAdder, controls, xs, ys);
    }
    controlled adjoint invert;
}

/// Adds a register by Gidney's method, with one `AND` for each carry (arXiv:1709.06648).
operation RippleCarryCGIncByLE(xs : Qubit[], ys : Qubit[]) : Unit is Adj + Ctl {
    body ... {
        AddPadded(GidneyAdder, [], xs, ys);
    }
    controlled (controls, ...) {
        AddPadded(GidneyAdder, controls, xs, ys);
    }
    controlled adjoint invert;
}

/// Adds a register by means of two out-of-place adders, one to compute and one to erase.
operation IncByLEUsingAddLE(
    forwardAdder : ((Qubit[], Qubit[], Qubit[]) => Unit is Adj),
    backwardAdder : ((Qubit[], Qubit[], Qubit[]) => Unit is Adj),
    xs : Qubit[],
    ys : Qubit[]
) : Unit is Adj + Ctl {
    body ... {
        AddAndExchange(forwardAdder, backwardAdder, [], xs, ys);
    }
    controlled (controls, ...) {
        AddAndExchange(forwardAdder, backwardAdder, controls, xs, ys);
    }
    controlled adjoint invert;
}

/// Leaves the majority of three bits in `z`, and the others added to the old `z`.
operation MAJ(x : Qubit, y : Qubit, z : Qubit) : Unit is Adj + Ctl {
    CNOT(z, y);
    CNOT(z, x);
    CCNOT(x, y, z);
}

/// Pads `xs` with zeros for an adder that lets `ys` be at most one qubit longer.
internal operation AddPadded(
    adder : ((Qubit[], Qubit[], Qubit[]) => Unit is Adj),
    controls : Qubit[],
    xs : Qubit[],
    ys : Qubit[]
) : Unit is Adj {
    RequireDistinct(xs + ys);
    Fact(Length(xs) > 0, "A register to add needs at least one qubit.");
    Fact(Length(xs) <= Length(ys), "The summand has more qubits than the register it is added to.");
    use padding = Qubit[MaxI(0, Length(ys) - Length(xs) - 1)];
    adder(controls, xs + padding, ys);
}

/// The adder that needs no scratch: it holds each carry in a qubit of `xs`.
internal operation TakahashiAdder(controls : Qubit[], xs : Qubit[], ys : Qubit[]) : Unit is Adj {
    let n = Length(xs);
    if Length(ys) > n and n > 1 {
        Controlled CNOT(controls, (xs[n - 1], ys[n]));
    }
    within {
        for i in 1..n - 1 {
            CNOT(xs[i], ys[i]);
        }
        for i in n - 2..-1..1 {
            CNOT(xs[i], xs[i + 1]);
        }
    } apply {
        for i in 1..n - 1 {
            CCNOT(xs[i - 1], ys[i - 1], xs[i]);
        }
        if Length(ys) > n {
            Controlled CCNOT(controls, (xs[n - 1], ys[n - 1], ys[n]));
        }
        for i in n - 1..-1..1 {
            Controlled CNOT(controls, (xs[i], ys[i]));
            CCNOT(xs[i - 1], ys[i - 1], xs[i]);
        }
    }
    Controlled CNOT(controls, (xs[0], ys[0]));
}

/// The adder that holds each carry in a scratch qubit; `carries[i]` is the one out of bit i.
internal operation GidneyAdder(controls : Qubit[], xs : Qubit[], ys : Qubit[]) : Unit is Adj {
    let n = Length(xs);
    if n == 1 {
        TakahashiAdder(controls, xs, ys);
    } else {
        use carries = Qubit[n - 1];
        ComputeCarries(xs, ys, carries);
        if Length(ys) > n {
            CNOT(carries[n - 2], xs[n - 1]);
            CNOT(carries[n - 2], ys[n - 1]);
            Controlled CCNOT(controls, (xs[n - 1], ys[n - 1], ys[n]));
            Controlled CNOT(controls, (carries[n - 2], ys[n]));
            WriteSumBit(controls, carries[n - 2], xs[n - 1], ys[n - 1]);
        } elif IsEmpty(controls) {
            CNOT(carries[n - 2], ys[n - 1]);
            CNOT(xs[n - 1], ys[n - 1]);
        } else {
            within {
                CNOT(carries[n - 2], xs[n - 1]);
            } apply {
                Controlled CNOT(controls, (xs[n - 1], ys[n - 1]));
            }
        }
        for i in n - 2..-1..1 {
            CNOT(carries[i - 1], carries[i]);
            Adjoint AND(xs[i], ys[i], carries[i]);
            WriteSumBit(controls, carries[i - 1], xs[i], ys[i]);
        }
        Adjoint AND(xs[0], ys[0], carries[0]);
        Controlled CNOT(controls, (xs[0], ys[0]));
    }
}

/// Fills `carries` with those of xs + ys, and leaves each one but the last added to the next bits.
internal operation ComputeCarries(xs : Qubit[], ys : Qubit[], carries : Qubit[]) : Unit is Adj {
    AND(xs[0], ys[0], carries[0]);
    for i in 1..Length(carries) - 1 {
        CNOT(carries[i - 1], xs[i]);
        CNOT(carries[i - 1], ys[i]);
        AND(xs[i], ys[i], carries[i]);
        CNOT(carries[i - 1], carries[i]);
    }
}

/// Takes x ⊕ carry and y ⊕ carry to x and the sum bit, or to x and y where the controls are off.
internal operation WriteSumBit(
    controls : Qubit[],
    carry : Qubit,
    x : Qubit,
    y : Qubit
) : Unit is Adj {
    if IsEmpty(controls) {
        CNOT(carry, x);
        CNOT(x, y);
    } else {
        CNOT(carry, y);
        Controlled CNOT(controls, (x, y));
        CNOT(carry, x);
    }
}

/// Computes x + y beside y, exchanges the two, and erases y by ¬y = x + ¬(x + y).
internal operation AddAndExchange(
    forwardAdder : ((Qubit[], Qubit[], Qubit[]) => Unit is Adj),
    backwardAdder : ((Qubit[], Qubit[], Qubit[]) => Unit is Adj),
    controls : Qubit[],
    xs : Qubit[],
    ys : Qubit[]
) : Unit is Adj {
    RequireDistinct(xs + ys);
    Fact(Length(xs) == Length(ys), "Registers to add must have one length.");
    use sum = Qubit[Length(ys)];
    forwardAdder(xs, ys, sum);
    for i in 0..Length(ys) - 1 {
        Controlled SWAP(controls, (ys[i], sum[i]));
    }
    Controlled ApplyToEachCA(controls, (X, ys + sum));
    Adjoint backwardAdder(xs, ys, sum);
    Controlled ApplyToEachCA(controls, (X, ys));
}
