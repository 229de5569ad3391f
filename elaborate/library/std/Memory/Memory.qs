// Hints that move a qubit between memory and computation. They leave its state alone.

/// Brings a qubit out of memory.
operation Load(q : Qubit) : Unit {
    RequireDistinct([q]);
}

/// Puts a qubit into memory.
operation Store(q : Qubit) : Unit {
    RequireDistinct([q]);
}
