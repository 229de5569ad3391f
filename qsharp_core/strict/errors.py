"""What `--strict` says."""

from qsharp_core.borrow.errors import QUBIT_UNPROVEN
from qsharp_core.diagnostics import Code, Diagnostic, with_fields

QUBIT_LOAN = Code(
    "qubit-loan",
    "Under `--strict`, two references to one qubit are usable at once. Binding an alias lends the "
    "qubit, and blocks the lender until the last use of the alias. The arguments of an operation "
    "must not overlap either, whatever its body does with them.",
    failing="""\
operation Main() : Unit {
    use q = Qubit();
    let alias = q;
    H(q);
    Reset(alias);
}
""",
    mended="""\
operation Main() : Unit {
    use q = Qubit();
    H(q);
    let alias = q;
    Reset(alias);
}
""",
    command="check --strict",
)

QUBIT_CONSUMED = Code(
    "qubit-consumed",
    "Under `--strict`, a qubit is used after it was measured and before it is reset. Measurement "
    "consumes a qubit: all that can follow is `Reset`, `ResetAll`, `MResetZ` or its release.",
    failing="""\
operation Main() : Unit {
    use q = Qubit();
    if M(q) == One {
        X(q);
    }
}
""",
    mended="""\
operation Main() : Unit {
    use q = Qubit();
    if M(q) == One {
        Reset(q);
    }
}
""",
    command="check --strict",
)


@with_fields
class Blocked(Diagnostic):
    code = QUBIT_LOAN
    title = "`{qubit}` is used while it is on loan to `{alias}`"
    label = "`{lender}` is blocked here"
    help = "reach the qubit through `{alias}`, or move this after the last use of `{alias}`"

    qubit: str
    lender: str
    alias: str


@with_fields
class Shared(Diagnostic):
    code = QUBIT_LOAN
    title = "{holder} holds `{qubit}` twice"
    label = "{role}"
    help = "under `--strict` a qubit has one usable reference at a time, so these must be disjoint"

    holder: str
    qubit: str
    role: str


@with_fields
class Consumed(Diagnostic):
    code = QUBIT_CONSUMED
    title = "`{qubit}` is used after a measurement consumed it"
    label = "used here"
    help = "`Reset` the qubit first, or measure it with `MResetZ`"

    qubit: str


@with_fields
class Undecided(Diagnostic):
    code = QUBIT_UNPROVEN
    title = "could not prove that {claim}, as `--strict` requires"
    help = "{advice}"

    claim: str
    advice: str = "bound the indices with a `Fact`, so that the qubits plainly differ"
