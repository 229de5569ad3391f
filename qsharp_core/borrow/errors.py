"""What the borrow checker says."""

from qsharp_core.diagnostics import Code, Diagnostic, Severity, with_fields
from qsharp_core.qubit_codes import QUBIT_CLONE, QUBIT_ESCAPE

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
    "An operation that is judged on its own is safe only under a condition. That is one that is "
    "exported, or that only tests or nothing call. All its qubit arguments are taken to differ, "
    "and some values of its other arguments still make two operands one qubit. State the condition "
    "with a `Fact`, or leave it: each call is checked.",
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


@with_fields
class Cloned(Diagnostic):
    code = QUBIT_CLONE
    title = "`{callee}` is given one qubit twice{when}"
    label = "{role}"
    help = "a qubit cannot be cloned, so the operands and controls of one gate must all differ"

    callee: str
    when: str
    role: str


@with_fields
class Escaped(Diagnostic):
    code = QUBIT_ESCAPE
    title = "a reference to `{name}` outlives the block that allocates it"
    label = "this leaves the block, and holds `{name}`"
    help = "allocate the qubit where it is needed, and pass it in"

    name: str


@with_fields
class ReadAfterRelease(Diagnostic):
    code = QUBIT_ESCAPE
    title = "`{variable}` is read after the qubit that it holds, `{name}`, was released"
    label = "read here"
    help = "allocate `{name}` outside the block, or give `{variable}` a live qubit before this"

    variable: str
    name: str


@with_fields
class UsedAfterRelease(Diagnostic):
    code = QUBIT_ESCAPE
    title = "a qubit that was released by hand reaches `{callee}`"
    label = "used here"
    help = "release a qubit once, after its last use"

    callee: str


@with_fields
class ReleasedEarly(Diagnostic):
    code = QUBIT_ESCAPE
    title = "`{name}` is released by hand, and its block will release it again"
    label = "released here"
    help = "release by hand only what was allocated by hand"

    name: str


@with_fields
class NeverAllocated(Diagnostic):
    code = QUBIT_ESCAPE
    title = "`{callee}` is given a qubit that was never allocated{when}"
    label = "a default value reaches this call"
    help = "`new Qubit[n]` holds no qubits: assign each item before it is used"

    callee: str
    when: str


@with_fields
class MayBeCloned(Diagnostic):
    code = QUBIT_UNPROVEN
    title = "could not prove that the qubits given to `{callee}` all differ"
    help = "{advice}"

    callee: str
    advice: str


@with_fields
class MayBeDead(Diagnostic):
    code = QUBIT_UNPROVEN
    title = "could not prove that every qubit here is alive"
    label = "this may hold {what}"
    help = "if you know that it cannot, let it through with `// qsc: allow(qubit-unproven)`"

    what: str


@with_fields
class NotFollowed(Diagnostic):
    code = QUBIT_UNPROVEN
    title = "could not follow `{callee}` far enough to prove it safe"
    help = "pass it qubits that plainly differ, or split it into smaller operations"

    callee: str


@with_fields
class Untracked(Diagnostic):
    code = QUBIT_UNPROVEN
    title = "`{callee}` makes or releases qubits in a way that the checker cannot follow"
    help = "it knows a qubit's lifetime only from `use`, `borrow` and `QIR.Runtime`"

    callee: str


@with_fields
class Conditional(Diagnostic):
    code = QUBIT_PRECONDITION
    title = "`{operation}` is safe only under a condition: {condition}"
    label = "{failure}"
    help = "every call is checked against this{advice}"

    operation: str
    condition: str
    failure: str
    advice: str
