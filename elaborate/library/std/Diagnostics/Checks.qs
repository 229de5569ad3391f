// Checks that a program makes of itself, and views of the simulator's state.

/// Fails with `message` unless `actual` holds. The borrow checker may rely on it afterwards.
function Fact(actual : Bool, message : String) : Unit {
    if not actual {
        fail message;
    }
}

/// Whether a qubit is |0⟩, found by the simulator without disturbing it.
operation CheckZero(qubit : Qubit) : Bool {
    body intrinsic;
}

/// Whether every qubit is |0⟩.
operation CheckAllZero(qubits : Qubit[]) : Bool {
    All(isZero -> isZero, ForEach(CheckZero, qubits))
}

/// Whether two operations on `nQubits` qubits are equal up to a global phase.
operation CheckOperationsAreEqual(
    nQubits : Int,
    actual : (Qubit[] => Unit),
    expected : (Qubit[] => Unit is Adj)
) : Bool {
    use reference = Qubit[nQubits];
    use target = Qubit[nQubits];
    within {
        EntanglePairs(reference, target);
    } apply {
        actual(target);
        Adjoint expected(target);
    }
    let equal = CheckAllZero(reference + target);
    ResetAll(reference + target);
    equal
}

/// Makes a Bell pair of `left[i]` and `right[i]` for each i.
internal operation EntanglePairs(left : Qubit[], right : Qubit[]) : Unit is Adj + Ctl {
    for i in 0..Length(left) - 1 {
        H(left[i]);
        CNOT(left[i], right[i]);
    }
}

/// Prints the state of all live qubits.
function DumpMachine() : Unit {
    body intrinsic;
}

/// Prints the state of a register that is not entangled with other qubits.
function DumpRegister(register : Qubit[]) : Unit {
    body intrinsic;
}

/// Prints the matrix of an operation on `nQubits` qubits.
@Config(Unrestricted)
operation DumpOperation(nQubits : Int, op : (Qubit[] => Unit)) : Unit {
    use reference = Qubit[nQubits];
    use target = Qubit[nQubits];
    EntanglePairs(reference, target);
    op(target);
    DumpMatrix(target + reference);
    ResetAll(target + reference);
}

/// Leaves no trace in a program for hardware, which cannot print a matrix.
@Config(not Unrestricted)
operation DumpOperation(nQubits : Int, op : (Qubit[] => Unit)) : Unit {}

/// Prints the state of 2n qubits, times 2^(n/2), as a matrix: the first n number the row.
internal function DumpMatrix(qubits : Qubit[]) : Unit {
    body intrinsic;
}

/// Has the simulator collapse a qubit to the outcome `res`, which must be possible.
operation PostSelectZ(res : Result, qubit : Qubit) : Unit {
    body intrinsic;
}
