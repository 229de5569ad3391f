// Erasing a row that was looked up. Hardware that can branch does it by measuring the row in the
// X basis and mending the signs that this leaves on the address (arXiv:1902.02134).

/// Erases a row by looking it up again, since measurements would split a simulator's shots.
@Config(Unrestricted)
internal operation EraseRow(data : Bool[][], address : Qubit[], target : Qubit[]) : Unit {
    LookUp([], data, address, target);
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
    NegateWhere(negated, address[0..width / 2 - 1], address[width / 2..width - 1]);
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

/// Negates each state k of `low + high` for which `negated[k]` holds, up to a global sign.
internal operation NegateWhere(negated : Bool[], low : Qubit[], high : Qubit[]) : Unit {
    let terms = AlgebraicNormalForm(negated);
    let lowCount = 1 <<< Length(low);
    use lowScratch = Qubit[lowCount - Length(low) - 1];
    use highScratch = Qubit[(1 <<< Length(high)) - Length(high) - 1];
    let lows = Monomials(low, lowScratch);
    let highs = Monomials(high, highScratch);
    within {
        ComputeMonomials(low, lows);
        ComputeMonomials(high, highs);
    } apply {
        for mask in 1..Length(terms) - 1 {
            let factors = lows[mask % lowCount] + highs[mask / lowCount];
            if terms[mask] {
                Controlled Z(Most(factors), Tail(factors));
            }
        }
    }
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

/// For each bit mask over `variables`, the qubit for that product; the empty product has none.
internal function Monomials(variables : Qubit[], scratch : Qubit[]) : Qubit[][] {
    mutable monomials = [[]];
    for i in IndexRange(variables) {
        let start = (1 <<< i) - i - 1;
        monomials += Chunks(1, [variables[i]] + scratch[start..start + (1 <<< i) - 2]);
    }
    monomials
}

/// Writes each product of two or more variables to the qubit that `Monomials` gave it.
internal operation ComputeMonomials(variables : Qubit[], monomials : Qubit[][]) : Unit is Adj {
    for i in IndexRange(variables) {
        for mask in 1..(1 <<< i) - 1 {
            AND(monomials[mask][0], variables[i], monomials[(1 <<< i) + mask][0]);
        }
    }
}
