"""The ways in which a run can stop.

Code that finds a fault does not know where in the Q# it is, and raises a `Fault`. The evaluator,
which can read that from the stack, turns it into a diagnostic.
"""

from collections.abc import Callable

from qsharp_core.diagnostics import Code, Diagnostic, Label, with_fields
from qsharp_core.limits import LIMIT
from qsharp_core.qubit_codes import QUBIT_CLONE, QUBIT_ESCAPE
from qsharp_core.source import Span

RUN_FAILED = Code(
    "run-failed",
    "The program stopped while it ran. It reached a `fail`, or asked for something that has no "
    "value, such as a division by zero or an item past the end of an array.",
    failing="function Main() : Int { let xs = [1, 2, 3]; xs[Length(xs)] }\n",
    mended="function Main() : Int { let xs = [1, 2, 3]; xs[Length(xs) - 1] }\n",
    command="run",
)


class Fault(Exception):
    """A diagnostic that lacks only its span: `kind` is called with that, and then `fields`."""

    def __init__(
        self, kind: Callable[..., Diagnostic], *fields: object, labels: tuple[Label, ...] = ()
    ) -> None:
        super().__init__(*fields)
        self.kind = kind
        self.labels = labels

    def at(self, span: Span) -> Diagnostic:
        diagnostic = self.kind(span, *self.args)
        diagnostic.labels += self.labels
        return diagnostic


@with_fields
class ProgramFailed(Diagnostic):
    code = RUN_FAILED
    title = "program failed: {reason}"

    reason: str


@with_fields
class DivisionByZero(Diagnostic):
    code = RUN_FAILED
    title = "division by zero"


@with_fields
class IndexOutOfRange(Diagnostic):
    code = RUN_FAILED
    title = "index out of range: {index}"
    label = "the array has length {length}"

    index: int
    length: int


@with_fields
class InvalidOperand(Diagnostic):
    code = RUN_FAILED
    title = "{role} cannot be {value}"

    role: str
    value: object


@with_fields
class IntegerOverflow(Diagnostic):
    code = RUN_FAILED
    title = "`{expression}` is too large for an `Int`"
    help = "use a `BigInt`, as in `2L ^ 64`"

    expression: str


@with_fields
class InvalidDefault(Diagnostic):
    code = RUN_FAILED
    title = "this {what} is only the placeholder that `new` filled an array with"
    help = "set the item before using it"

    what: str


@with_fields
class ValueTooLarge(Diagnostic):
    code = LIMIT
    title = "past the limit of {bound:,} {unit}"
    help = "no flag raises this limit"

    bound: int
    unit: str


@with_fields
class MisusedIntrinsic(Diagnostic):
    code = RUN_FAILED
    title = "`{name}` failed: {reason}"

    name: str
    reason: str


@with_fields
class LossCompared(Diagnostic):
    code = RUN_FAILED
    title = "the result of a lost qubit cannot be compared"
    help = "ask `IsLossResult` first"


@with_fields
class UseAfterRelease(Diagnostic):
    code = QUBIT_ESCAPE
    title = "a qubit is used after its release"
    label = "used here while the program ran"


@with_fields
class QubitUsedTwice(Diagnostic):
    code = QUBIT_CLONE
    title = "two operands are the same qubit, `Qubit{id}`"
    label = "these qubits must all differ"

    id: int


def use_after_release(declared: Span | None) -> Fault:
    words = "allocated here, and released at the end of this block"
    return Fault(UseAfterRelease, labels=(Label(declared, words),) if declared else ())


def used_twice(id_: int, declared: Span | None) -> Fault:
    words = "the qubit is allocated here"
    return Fault(QubitUsedTwice, id_, labels=(Label(declared, words),) if declared else ())
