// Reading a classical table at an address in superposition, by walking the binary tree of
// addresses with one `AND` for each fork (arXiv:1805.03662).

/// Adds row `address` (little-endian) of `data` to `target`, bit by bit; the adjoint erases it.
operation Select(data : Bool[][], address : Qubit[], target : Qubit[]) : Unit is Adj + Ctl {
    body ... {
        RequireTable(data, address, target);
        LookUp([], data, address, target);
    }
    adjoint ... {
        RequireTable(data, address, target);
        EraseRow(data, address, target);
    }
    controlled (controls, ...) {
        RequireTable(data, address, target);
        LookUp(controls, data, address, target);
    }
    controlled adjoint (controls, ...) {
        Controlled Select(controls, (data, address, target));
    }
}

/// What `Select` asks of its arguments.
internal operation RequireTable(data : Bool[][], address : Qubit[], target : Qubit[]) : Unit {
    RequireDistinct(address + target);
    Fact(Length(data) > 0, "A table needs at least one row.");
    Fact(All(row -> Length(row) == Length(target), data), "A row needs one bit for each target.");
    Fact(AddressWidth(Length(data)) <= Length(address), "The address is too short for the table.");
}

/// How many address bits tell `rowCount` rows apart; higher bits are ignored.
internal function AddressWidth(rowCount : Int) : Int {
    BitSizeI(rowCount - 1)
}

/// `Select` under any number of controls.
internal operation LookUp(
    controls : Qubit[],
    data : Bool[][],
    address : Qubit[],
    target : Qubit[]
) : Unit {
    let width = AddressWidth(Length(data));
    if Length(controls) > 0 {
        use products = Qubit[Length(controls) - 1];
        within {
            ComputeRunningProducts(controls, products);
        } apply {
            LookUpUnder(Tail([controls[0]] + products), data, address, target);
        }
    } elif width == 0 {
        ApplyPauliFromBitString(PauliX, true, data[0], target);
    } else {
        let (lower, fork) = (address[0..width - 2], address[width - 1]);
        let half = 1 <<< (width - 1);
        within {
            X(fork);
        } apply {
            LookUpUnder(fork, data[...half - 1], lower, target);
        }
        LookUpUnder(fork, data[half...], lower, target);
    }
}

/// `Select` under one control.
internal operation LookUpUnder(
    control : Qubit,
    data : Bool[][],
    address : Qubit[],
    target : Qubit[]
) : Unit {
    RequireDistinct([control] + address + target);
    let width = AddressWidth(Length(data));
    if width == 0 {
        Controlled ApplyPauliFromBitString([control], (PauliX, true, data[0], target));
    } else {
        let (lower, fork) = (address[0..width - 2], address[width - 1]);
        let half = 1 <<< (width - 1);
        use branch = Qubit();
        within {
            X(fork);
        } apply {
            AND(control, fork, branch);
        }
        LookUpUnder(branch, data[...half - 1], lower, target);
        CNOT(control, branch);
        LookUpUnder(branch, data[half...], lower, target);
        Adjoint AND(control, fork, branch);
    }
}
