// Allocation by hand. Such a qubit has no scope, so the borrow checker proves nothing about it.

/// A new qubit in |0⟩.
operation __quantum__rt__qubit_allocate() : Qubit {
    body intrinsic;
}

/// Gives back a qubit that is |0⟩.
operation __quantum__rt__qubit_release(q : Qubit) : Unit {
    body intrinsic;
}

/// A qubit to be given back as it was found; it is always a new one.
operation __quantum__rt__qubit_borrow() : Qubit {
    __quantum__rt__qubit_allocate()
}

/// An array of new qubits in |0⟩.
operation AllocateQubitArray(size : Int) : Qubit[] {
    Fact(size >= 0, "An array cannot have a negative length.");
    DrawMany(__quantum__rt__qubit_allocate, size, ())
}

/// An array of qubits to be given back as they were found; they are always new ones.
operation BorrowQubitArray(size : Int) : Qubit[] {
    AllocateQubitArray(size)
}

/// Gives back each qubit of an array.
operation ReleaseQubitArray(qs : Qubit[]) : Unit {
    ApplyToEach(__quantum__rt__qubit_release, qs);
}

/// Whether a result came from a lost qubit.
function __quantum__rt__read_loss(r : Result) : Bool {
    body intrinsic;
}
