// Operations that act where a comparison holds, of little-endian registers and constants.

/// Applies `action` to `target` where c < x.
operation ApplyIfLessL<'T>(
    action : ('T => Unit is Adj + Ctl),
    c : BigInt,
    x : Qubit[],
    target : 'T
) : Unit is Adj + Ctl {
    ApplyIfAtLeast(true, action, x, c + 1L, target);
}

/// Applies `action` to `target` where c ≤ x.
operation ApplyIfLessOrEqualL<'T>(
    action : ('T => Unit is Adj + Ctl),
    c : BigInt,
    x : Qubit[],
    target : 'T
) : Unit is Adj + Ctl {
    ApplyIfAtLeast(true, action, x, c, target);
}

/// Applies `action` to `target` where c ≥ x.
operation ApplyIfGreaterOrEqualL<'T>(
    action : ('T => Unit is Adj + Ctl),
    c : BigInt,
    x : Qubit[],
    target : 'T
) : Unit is Adj + Ctl {
    ApplyIfAtLeast(false, action, x, c + 1L, target);
}

/// Applies `action` to `target` where c > x.
operation ApplyIfGreaterL<'T>(
    action : ('T => Unit is Adj + Ctl),
    c : BigInt,
    x : Qubit[],
    target : 'T
) : Unit is Adj + Ctl {
    ApplyIfAtLeast(false, action, x, c, target);
}

/// Applies `action` to `target` where c = xs.
operation ApplyIfEqualL<'T>(
    action : ('T => Unit is Adj + Ctl),
    c : BigInt,
    xs : Qubit[],
    target : 'T
) : Unit is Adj + Ctl {
    RequireApart(xs, target);
    if c >>> Length(xs) == 0L {
        // QDK's form puts the action under the control of all of `xs`, so it may capture none.
        RequireApart(xs, action);
        within {
            ApplyPauliFromBitString(PauliX, false, BigIntAsBoolArray(c, Length(xs)), xs);
        } apply {
            ApplyIfAllOnes(action, xs, target);
        }
    }
}

/// Applies `action` to `target` where x < y.
operation ApplyIfLessLE<'T>(
    action : ('T => Unit is Adj + Ctl),
    x : Qubit[],
    y : Qubit[],
    target : 'T
) : Unit is Adj + Ctl {
    ApplyIfBelow(true, action, x, y, target);
}

/// Applies `action` to `target` where x ≤ y.
operation ApplyIfLessOrEqualLE<'T>(
    action : ('T => Unit is Adj + Ctl),
    x : Qubit[],
    y : Qubit[],
    target : 'T
) : Unit is Adj + Ctl {
    ApplyIfBelow(false, action, y, x, target);
}

/// Applies `action` to `target` where x ≥ y.
operation ApplyIfGreaterOrEqualLE<'T>(
    action : ('T => Unit is Adj + Ctl),
    x : Qubit[],
    y : Qubit[],
    target : 'T
) : Unit is Adj + Ctl {
    ApplyIfBelow(false, action, x, y, target);
}

/// Applies `action` to `target` where x > y.
operation ApplyIfGreaterLE<'T>(
    action : ('T => Unit is Adj + Ctl),
    x : Qubit[],
    y : Qubit[],
    target : 'T
) : Unit is Adj + Ctl {
    ApplyIfBelow(true, action, y, x, target);
}

/// Applies `action` to `target` where x = y.
operation ApplyIfEqualLE<'T>(
    action : ('T => Unit is Adj + Ctl),
    x : Qubit[],
    y : Qubit[],
    target : 'T
) : Unit is Adj + Ctl {
    RequireApart(x + y, target);
    // QDK's form puts the action under the control of all of `y`, so it may capture none.
    RequireApart(y, action);
    Fact(Length(x) == Length(y), "Registers to compare must have one length.");
    within {
        for i in 0..Length(x) - 1 {
            CNOT(x[i], y[i]);
            X(y[i]);
        }
    } apply {
        ApplyIfAllOnes(action, y, target);
    }
}

/// Negates the amplitude of the state in which `reg` holds `index`.
operation ReflectAboutInteger(index : Int, reg : Qubit[]) : Unit is Adj + Ctl {
    within {
        ApplyPauliFromInt(PauliX, false, index, reg);
    } apply {
        Controlled Z(Most(reg), Tail(reg));
    }
}

/// Applies `action` where the truth of x ≥ bound is `wanted`.
internal operation ApplyIfAtLeast<'T>(
    wanted : Bool,
    action : ('T => Unit is Adj + Ctl),
    x : Qubit[],
    bound : BigInt,
    target : 'T
) : Unit is Adj + Ctl {
    RequireApart(x, target);
    if bound <= 0L or BitSizeL(bound) > Length(x) {
        if (bound <= 0L) == wanted {
            action(target);
        }
    } else {
        // The low zeros of the bound decide nothing.
        let skipped = TrailingZeroCountL(bound);
        let bits = BigIntAsBoolArray(bound, Length(x));
        Fact(0 <= skipped and skipped < Length(x), "The bound lies within the register.");
        ApplyIfAtLeastOdd(wanted, action, x[skipped...], bits[skipped...], target);
    }
}

/// `ApplyIfAtLeast` for an odd bound, given by as many bits as `xs` has.
internal operation ApplyIfAtLeastOdd<'T>(
    wanted : Bool,
    action : ('T => Unit is Adj + Ctl),
    xs : Qubit[],
    bits : Bool[],
    target : 'T
) : Unit is Adj + Ctl {
    use scratch = Qubit[Length(xs) - 1];
    // verdicts[i] compares the bits up to i.
    let verdicts = [xs[0]] + scratch;
    within {
        for i in 1..Length(xs) - 1 {
            if bits[i] {
                AND(verdicts[i - 1], xs[i], scratch[i - 1]);
            } else {
                Disjunction(verdicts[i - 1], xs[i], scratch[i - 1]);
            }
        }
    } apply {
        ApplyControlledOnBitString([wanted], action, [Tail(verdicts)], target);
    }
}

/// Applies `action` where the truth of x < y is `wanted`.
internal operation ApplyIfBelow<'T>(
    wanted : Bool,
    action : ('T => Unit is Adj + Ctl),
    x : Qubit[],
    y : Qubit[],
    target : 'T
) : Unit is Adj + Ctl {
    RequireApart(x + y, target);
    let n = Length(x);
    Fact(n == Length(y) and n > 0, "Registers to compare must have one length, of at least 1.");
    // x < y exactly when adding y to the complement of x overflows.
    use carries = Qubit[n];
    within {
        ApplyToEachA(X, x);
        ComputeCarries(x, y, carries);
    } apply {
        ApplyControlledOnBitString([wanted], action, [carries[n - 1]], target);
    }
}

/// `Controlled action(controls, target)`, with the controls first gathered into one.
internal operation ApplyIfAllOnes<'T>(
    action : ('T => Unit is Adj + Ctl),
    controls : Qubit[],
    target : 'T
) : Unit is Adj + Ctl {
    if IsEmpty(controls) {
        action(target);
    } else {
        use products = Qubit[Length(controls) - 1];
        within {
            ComputeRunningProducts(controls, products);
        } apply {
            Controlled action([Tail([controls[0]] + products)], target);
        }
    }
}

/// Writes the conjunction of `bits[0..i + 1]` to `products[i]`, for each i.
internal operation ComputeRunningProducts(bits : Qubit[], products : Qubit[]) : Unit is Adj {
    let running = [bits[0]] + products;
    for i in 0..Length(products) - 1 {
        AND(running[i], bits[i + 1], products[i]);
    }
}

/// Writes the disjunction of two qubits to `target`, which must be |0⟩.
internal operation Disjunction(first : Qubit, second : Qubit, target : Qubit) : Unit is Adj {
    within {
        X(first);
        X(second);
    } apply {
        AND(first, second, target);
        X(target);
    }
}

/// Obliges `register` to be distinct, and apart from all that `target` holds or has captured.
internal operation RequireApart<'T>(register : Qubit[], target : 'T) : Unit is Adj + Ctl {
    Controlled DoNothing(register, target);
}

/// Does nothing with its argument.
internal operation DoNothing<'T>(argument : 'T) : Unit is Adj + Ctl {}
