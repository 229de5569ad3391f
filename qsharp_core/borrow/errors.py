"""What the borrow checker says."""

from attrs import define

from qsharp_core.diagnostics import Code, Diagnostic, Severity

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

QUBIT_UNPROVEN = Code(
    "qubit-unproven",
    "Qubits must differ or be alive here, and that was neither proved nor refuted. State what you "
    "know with a `Fact`, which the checker may then assume because the run stops if it is false. "
    "`qsc run` goes on after a warning, and guards the place as it runs.",
    failing="""\
operation Main() : Unit {
    use qs = Qubit[4];
    let partner = Std.Math.Floor(Std.Random.DrawRandomDouble(1.0, 3.5));
    CNOT(qs[0], qs[partner]);
}
""",
    mended="""\
operation Main() : Unit {
    use qs = Qubit[4];
    let partner = Std.Math.Floor(Std.Random.DrawRandomDouble(1.0, 3.5));
    Std.Diagnostics.Fact(partner > 0, "The partner comes after the first qubit.");
    CNOT(qs[0], qs[partner]);
}
""",
)

QUBIT_PRECONDITION = Code(
    "qubit-precondition",
    "An operation that nothing calls is safe only under a condition. Such an operation is judged "
    "with all its qubit arguments distinct, and some values of its integers or lengths still make "
    "two operands one qubit. State the condition with a `Fact`, or leave it: each call is checked.",
    failing="""\
operation Connect(qs : Qubit[], from : Int, to : Int) : Unit {
    CNOT(qs[from], qs[to]);
}
""",
    mended="""\
operation Connect(qs : Qubit[], from : Int, to : Int) : Unit {
    Std.Diagnostics.Fact(0 <= from and from < to, "The edge must point forwards.");
    CNOT(qs[from], qs[to]);
}
""",
    severity=Severity.WARNING,
)


@define(eq=False)
class Cloned(Diagnostic):
    code = QUBIT_CLONE
    title = "{subject}"
