// The magic state cos(π/8) |0⟩ + sin(π/8) |1⟩, which H leaves as it is.

/// Applies `Ry(PI() / 4.0, data)` with Clifford gates alone, and uses up a magic state.
operation InjectPi4YRotation(data : Qubit, magic : Qubit) : Unit is Adj {
    body (...) {
        // The parity tells whether the data has turned forwards or backwards.
        if Measure([PauliY, PauliY], [data, magic]) == One {
            Z(data);
            H(data);
        }
        if MResetZ(magic) == One {
            Y(data);
        }
    }
    adjoint (...) {
        within {
            Z(data);
        } apply {
            InjectPi4YRotation(data, magic);
        }
    }
}

/// Makes the first of 15 noisy magic states better, and tells whether it did (quant-ph/0402171).
operation KnillDistill(roughMagic : Qubit[]) : Bool {
    Fact(Length(roughMagic) == 15, "Distillation takes 15 magic states.");
    // On the Steane code, H on each qubit is the logical H. This measures it through `probe`, and
    // each controlled H is a CZ between two injected rotations.
    use (scratch, probe) = (Qubit[6], Qubit());
    let block = [roughMagic[0]] + scratch;
    within {
        SteaneCodeEncoderImpl([roughMagic[0]], scratch);
        H(probe);
    } apply {
        for i in 0..6 {
            Adjoint InjectPi4YRotation(block[i], roughMagic[i + 1]);
            CZ(probe, block[i]);
            InjectPi4YRotation(block[i], roughMagic[i + 8]);
        }
    }
    All(IsResultZero, MResetEachZ(scratch + [probe]))
}
