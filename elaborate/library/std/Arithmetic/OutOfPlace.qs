// Adders that write xs + ys + zs[0] to the little-endian register zs, modulo 2^Length(zs).
//
// zs[0] is the incoming carry, and the rest of zs must be |0⟩.

/// Writes the sum of two registers of one length to a third that is at least as long.
operation AddLE(xs : Qubit[], ys : Qubit[], zs : Qubit[]) : Unit is Adj {
    RippleCarryCGAddLE(xs, ys, zs);
}

/// `AddLE` by Gidney's method, with one `AND` for each carry (arXiv:1709.06648).
operation RippleCarryCGAddLE(xs : Qubit[], ys : Qubit[], zs : Qubit[]) : Unit is Adj {
    RequireSummands(xs, ys, zs);
    for i in 0..Length(xs) - 1 {
        CNOT(xs[i], zs[i]);
        if i + 1 < Length(zs) {
            within {
                CNOT(xs[i], ys[i]);
            } apply {
                AND(ys[i], zs[i], zs[i + 1]);
                CNOT(xs[i], zs[i + 1]);
            }
        }
        CNOT(ys[i], zs[i]);
    }
}

/// `AddLE` in logarithmic depth, after Draper, Kutin, Rains and Svore (arXiv:quant-ph/0406142).
operation LookAheadDKRSAddLE(xs : Qubit[], ys : Qubit[], zs : Qubit[]) : Unit is Adj {
    RequireSummands(xs, ys, zs);
    let n = Length(xs);
    let carryCount = MinI(n, Length(zs) - 1);
    for i in 0..carryCount - 1 {
        AND(xs[i], ys[i], zs[i + 1]);
    }
    within {
        for i in 0..n - 1 {
            CNOT(xs[i], ys[i]);
        }
    } apply {
        if carryCount > 0 {
            CCNOT(zs[0], ys[0], zs[1]);
            PropagateCarries(ys[1..carryCount - 1], zs[1..carryCount]);
        }
        for i in 0..n - 1 {
            CNOT(ys[i], zs[i]);
        }
    }
}

/// What every out-of-place adder asks of its registers.
internal operation RequireSummands(xs : Qubit[], ys : Qubit[], zs : Qubit[]) : Unit is Adj {
    RequireDistinct(xs + ys + zs);
    Fact(Length(xs) == Length(ys), "Registers to add must have one length.");
    Fact(Length(zs) >= Length(xs), "The sum has fewer qubits than its summands.");
}

/// Turns "bit i makes a carry" into "a carry leaves bit i"; `passes[i]` lets one through bit i + 1.
internal operation PropagateCarries(passes : Qubit[], makes : Qubit[]) : Unit is Adj {
    RequireDistinct(passes + makes);
    let n = Length(makes);
    if n > 1 {
        // Each pair of bits acts as one bit of a problem of half the size.
        for i in 1..2..n - 1 {
            CCNOT(makes[i - 1], passes[i - 1], makes[i]);
        }
        use pairPasses = Qubit[n / 2 - 1];
        within {
            for k in 0..n / 2 - 2 {
                AND(passes[2 * k + 1], passes[2 * k + 2], pairPasses[k]);
            }
        } apply {
            PropagateCarries(pairPasses, makes[1..2..n - 1]);
        }
        for i in 2..2..n - 1 {
            CCNOT(makes[i - 1], passes[i - 1], makes[i]);
        }
    }
}
