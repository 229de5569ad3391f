"""The two misuses of a qubit, which the borrow checker finds before a run and the guard in one."""

from qsharp_core.diagnostics import Code

QUBIT_CLONE = Code(
    "qubit-clone",
    "Two operands that must differ can be one qubit. A gate needs different qubits for its "
    "targets and controls, and so do a joint measurement and the registers of library arithmetic. "
    "The error shows both operands, how they came to alias, and values that make it happen.",
    failing="""\
operation Main() : Unit {
    use control = Qubit();
    let target = control;
    CNOT(control, target);
}
""",
    mended="""\
operation Main() : Unit {
    use control = Qubit();
    use target = Qubit();
    CNOT(control, target);
}
""",
)

QUBIT_ESCAPE = Code(
    "qubit-escape",
    "A reference to a qubit outlives the `use` or `borrow` that made it. The qubit is released at "
    "the end of its block, so it cannot be returned, be the block's value or be read later from an "
    "outer variable, whether alone or inside an array, a struct or a closure.",
    failing="""\
operation Plus() : Qubit {
    use q = Qubit();
    H(q);
    q
}
""",
    mended="""\
operation Plus(q : Qubit) : Unit {
    H(q);
}
""",
)
