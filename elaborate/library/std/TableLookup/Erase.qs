// Erasing a row that was looked up. Hardware that can branch does it by measuring the row in the
// X basis and mending the signs that this leaves on the address (arXiv:1902.02134).

/// Erases a row by looking it up again, since measurements would split a simulator's shots.
@Config(Unrestricted)
internal operation EraseRow(data : Bool[][], address : Qubit[], target : Qubit[]) : Unit {
    LookUp([], data, address, target);
    // The measurements would also clear a target that held some other value.
    if Length(data) > 1 {
        ApplyToEach(ClearTarget, target);
    }
}

/// Erases a row in the way that suits the profile.
@Config(not Unrestricted)
internal operation EraseRow(data : Bool[][], address : Qubit[], target : Qubit[]) : Unit {
    EraseOnHardware(data, address, target);
}

/// Erases a row by looking it up again, since the Base profile cannot branch.
@Config(Base)
internal operation EraseOnHardware(data : Bool[][], address : Qubit[], target : Qubit[]) : Unit {
    LookUp([], data, address, target);
}

/// Erases a row by measurement, which takes about the square root of a lookup's Toffoli gates.
@Config(not Base)
internal operation EraseOnHardware(data : Bool[][], address : Qubit[], target : Qubit[]) : Unit {
    let outcomes = ResultArrayAsBoolArray(ForEach(MResetX, target));
    let width = AddressWidth(Length(data));
    mutable negated = [];
    for value in 0..(1 <<< width) - 1 {
        let met = Where(bit -> bit, data[RowAt(Length(data), value)]);
        negated += [Fold(Xor, false, Subarray(met, outcomes))];
    }
    NegateWhere(AlgebraicNormalForm(negated), address[0..width - 1], ([], []), ([], []));
}

/// The row that `LookUp` reads at an address, which may lie past the end of the table.
internal function RowAt(rowCount : Int, address : Int) : Int {
    if address < rowCount {
        return address;
    }
    let span = 1 <<< AddressWidth(rowCount);
    address >= span
    ? RowAt(rowCount, address % span)
    | span / 2 + RowAt(rowCount - span / 2, address - span / 2)
}

/// For a truth table, which products of variables it is the exclusive or of, by bit mask.
internal function AlgebraicNormalForm(table : Bool[]) : Bool[] {
    mutable terms = table;
    for variable in 0..AddressWidth(Length(table)) - 1 {
        for mask in IndexRange(table) {
            if ((mask >>> variable) &&& 1) == 1 {
                terms[mask] = terms[mask] != terms[mask - (1 <<< variable)];
            }
        }
    }
    terms
}

/// Negates the states where the polynomial `terms` of `variables` is 1, up to a global sign.
internal operation NegateWhere(
    terms : Bool[],
    variables : Qubit[],
    (near : Qubit[], nearMasks : Int[]),
    (far : Qubit[], farMasks : Int[])
) : Unit {
    // The variables join two groups in turn. A group holds every product of its variables, with
    // the mask of each, so that any term is one qubit of either group or one of both.
    RequireDistinct(variables + near + far);
    if IsEmpty(variables) {
        for (qubit, mask) in Zipped(near + far, nearMasks + farMasks) {
            if terms[mask] {
                Z(qubit);
            }
        }
        for i in IndexRange(near) {
            for j in IndexRange(far) {
                if terms[nearMasks[i] + farMasks[j]] {
                    CZ(near[i], far[j]);
                }
            }
        }
    } else {
        let (others, variable) = MostAndTail(variables);
        let bit = 1 <<< Length(others);
        let masks = nearMasks + [bit] + Mapped(mask -> mask + bit, nearMasks);
        use products = Qubit[Length(near)];
        within {
            for i in IndexRange(near) {
                AND(near[i], variable, products[i]);
            }
        } apply {
            NegateWhere(terms, others, (far, farMasks), (near + [variable] + products, masks));
        }
    }
}
