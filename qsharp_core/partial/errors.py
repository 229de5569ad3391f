"""The ways in which a program can fail to fit its target."""

from qsharp_core import types
from qsharp_core.diagnostics import Code, Diagnostic, Rejected, Severity, with_fields
from qsharp_core.limits import LimitExceeded, flag_of
from qsharp_core.modes.site import TermSite
from qsharp_core.types import Type

PROFILE = Code(
    "profile",
    "The program needs something that the target cannot do while it runs. The labels follow the "
    "value from the measurement to the place that cannot take it. Choose a profile with more "
    "capabilities, or arrange for the value to be known at compile time.",
    failing="""\
operation Main() : Result {
    use (a, b) = (Qubit(), Qubit());
    H(a);
    if MResetZ(a) == One { X(b); }
    MResetZ(b)
}
""",
    mended="""\
operation Main() : Result {
    use (a, b) = (Qubit(), Qubit());
    H(a);
    CNOT(a, b);
    Reset(a);
    MResetZ(b)
}
""",
    command="build --profile base",
)

CHECK_DROPPED = Code(
    "check-dropped",
    "A check that `qsc run` makes is left out of the module, because the target cannot make it. A "
    "check is a `Fact`, an index, a division or the like, on a value that is known only at run "
    "time. A shot that would fail it goes on as if it had passed, and reports a result. Build for "
    "a target that can stop a shot, or allow this code where such results do no harm.",
    failing="""\
operation Main() : Result {
    use (flag, q) = (Qubit(), Qubit());
    H(flag);
    CNOT(flag, q);
    Std.Diagnostics.Fact(MResetZ(flag) == Zero, "the preparation failed");
    MResetZ(q)
}
""",
    mended="""\
operation Main() : (Result, Result) {
    use (flag, q) = (Qubit(), Qubit());
    H(flag);
    CNOT(flag, q);
    (MResetZ(flag), MResetZ(q))
}
""",
    command="build --profile base",
    severity=Severity.WARNING,
)


@with_fields
class CheckCannotExit(Diagnostic):
    code = CHECK_DROPPED
    title = "this check is left out, as {target} cannot stop a shot"
    label = "`qsc run` may stop here with: {failure}"
    help = "`--profile adaptive` keeps it"

    target: str
    failure: str


@with_fields
class CheckNotComputable(CheckCannotExit):
    title = "this check is left out, as {target} cannot compute it"
    help = "only `qsc run` makes it"


@with_fields
class CheckNeeded(Diagnostic):
    code = PROFILE
    title = "{target} cannot make a check without which a shot could {misuse}"
    label = "only the check keeps this safe"
    help = "use `--profile adaptive`, which can stop a shot, or put this under an `if`"

    target: str
    misuse: str


@with_fields
class MissingCapability(Diagnostic):
    code = PROFILE
    title = "{target} cannot {ability}"
    label = "{use}"
    help = "{advice}"

    target: str
    ability: str
    use: str
    advice: str


@with_fields
class NotRepresentable(Diagnostic):
    code = PROFILE
    title = "{what} must be known at compile time"
    label = "this is known only at run time"
    help = "`qsc run` has no such restriction"

    what: str


@with_fields
class SimulatorOnly(Diagnostic):
    code = PROFILE
    title = "only a simulator provides `{name}`"
    label = "a compiled program cannot do this"
    help = "use `qsc run`, or take it out of the program"

    name: str


@with_fields
class RandomDraw(SimulatorOnly):
    title = "a compiled program cannot draw random numbers with `{name}`"
    help = "measure qubits in superposition instead, or use `qsc run`"


@with_fields
class MeasuredRecursion(Diagnostic):
    code = PROFILE
    title = "the depth of this recursion depends on a measurement"
    label = "this call cannot be inlined"
    help = "write it as a loop; under `--profile kernels`, a classical function may also recurse"


@with_fields
class UnsupportedSignature(Diagnostic):
    code = PROFILE
    title = "the intrinsic `{name}` cannot take or return {what}"
    help = "an intrinsic deals in qubits, results, `Int`s, `Double`s and `Bool`s"

    name: str
    what: str


@with_fields
class NotAnOutput(Diagnostic):
    code = PROFILE
    title = "a compiled program cannot return {what}"
    label = "this entry point does"

    what: str


@with_fields
class UnsplittableKernel(Diagnostic):
    code = PROFILE
    title = "the kernel `{name}` cannot be compiled to one block of gates"
    label = "in this call, a gate has to wait for classical code"
    help = "split it into two kernels"

    name: str


class TooLarge(Exception):
    """More instructions have been recorded than `Recorder.at_most` allowed."""


class DoesNotFit(Exception):
    """A `profile` error whose cause, the value at `site`, is still to be traced."""

    def __init__(self, error: Diagnostic, site: TermSite | None) -> None:
        super().__init__(error.message)
        self.error = error
        self.site = site
        """None where the cause is the entry point's value."""


def is_past_unroll_limit(error: Rejected) -> bool:
    first = error.diagnostics[0]
    return isinstance(first, LimitExceeded) and first.flag == flag_of("unroll")


def describe(type_: Type) -> str:
    """What about a value of this type is beyond a register."""
    match type_:
        case types.Array():
            return "the length of an array"
        case types.Arrow():
            return "what a closure holds"
        case types.QREF:
            return "this choice of a qubit"
        case types.BIGINT:
            return "a `BigInt`"
        case types.STRING:
            return "a `String`"
        case _:
            return "this value"
