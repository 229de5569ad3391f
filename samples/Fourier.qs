// The quantum Fourier transform of a state with period 4 on 16 values: only multiples of 16 / 4
// are left. The checker proves `qs[j]` and `qs[i]` distinct for a register of any size.

/// The transform on a little-endian register.
operation Transform(qs : Qubit[]) : Unit is Adj + Ctl {
    let n = Length(qs);
    for i in n - 1..-1..0 {
        H(qs[i]);
        for j in 0..i - 1 {
            Controlled R1Frac([qs[j]], (1, i - j, qs[i]));
        }
    }
    for i in 0..n / 2 - 1 {
        SWAP(qs[i], qs[n - 1 - i]);
    }
}

operation Main() : Result[] {
    use qs = Qubit[4];
    X(qs[0]);
    ApplyToEach(H, qs[2...]);
    Transform(qs);
    MResetEachZ(qs)
}
