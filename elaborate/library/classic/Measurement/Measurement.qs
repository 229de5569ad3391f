// The measurements that Std no longer has.

/// Measures each qubit in the Z basis.
operation MultiM(targets : Qubit[]) : Result[] {
    MeasureEachZ(targets)
}

/// Leaves a qubit in the basis state `desired`.
operation SetToBasisState(desired : Result, target : Qubit) : Unit {
    Reset(target);
    if desired == One {
        X(target);
    }
}

/// Measures a product of Pauli operators by way of a scratch qubit, as `Measure` does.
operation MeasureWithScratch(pauli : Pauli[], target : Qubit[]) : Result {
    Measure(pauli, target)
}

/// Measures each product of Pauli operators in turn, with `gadget`.
operation MeasurePaulis(
    paulis : Pauli[][],
    target : Qubit[],
    gadget : ((Pauli[], Qubit[]) => Result)
) : Result[] {
    ForEach(gadget(_, target), paulis)
}
