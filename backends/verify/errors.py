"""What `qsc verify` can find."""

from typing import NamedTuple

from qsharp_core.borrow.errors import QUBIT_UNPROVEN
from qsharp_core.diagnostics import Code, Diagnostic, with_fields
from qsharp_core.qubit_codes import QUBIT_CLONE
from qsharp_core.source import Span


def _module(*body: str, attributes: str = "") -> str:
    lines = "".join(f"  {line}\n" for line in body)
    return f"""\
define void @main() #0 {{
{lines}  ret void
}}

declare ptr @__quantum__rt__qubit_allocate()
declare void @__quantum__rt__qubit_release(ptr)
declare void @__quantum__qis__h__body(ptr)

attributes #0 = {{ "entry_point"{attributes} }}
"""


_ALLOCATE = "%q = call ptr @__quantum__rt__qubit_allocate()"
_USE = "call void @__quantum__qis__h__body(ptr %q)"
_RELEASE = "call void @__quantum__rt__qubit_release(ptr %q)"
_USE_THIRD = "call void @__quantum__qis__h__body(ptr inttoptr (i64 2 to ptr))"

QUBIT_RELEASED = Code(
    "qubit-released",
    "A QIR module uses a qubit, or an array of qubits, after releasing it. The runtime may have "
    "given that qubit to someone else by then. An array or a tuple is also released when its "
    "reference count falls to 0.",
    failing=_module(_ALLOCATE, _RELEASE, _USE),
    mended=_module(_ALLOCATE, _USE, _RELEASE),
    command="verify",
)
QUBIT_RELEASE = Code(
    "qubit-release",
    "A QIR module releases what it may not. A qubit is released once, only if it was allocated, "
    "and together with its whole array if `qubit_allocate_array` made it.",
    failing=_module(_ALLOCATE, _RELEASE, _RELEASE),
    mended=_module(_ALLOCATE, _RELEASE),
    command="verify",
)
QUBIT_RANGE = Code(
    "qubit-range",
    "A QIR module names a qubit beyond those that it has. Static ids count from 0 and stay below "
    "the entry point's `required_num_qubits`, and an index stays within its allocated array.",
    failing=_module(_USE_THIRD, attributes=' "required_num_qubits"="2"'),
    mended=_module(_USE_THIRD, attributes=' "required_num_qubits"="3"'),
    command="verify",
)
INVALID_LLVM = Code(
    "invalid-llvm",
    "The file is not a well-formed LLVM module, or it defines no function. LLVM itself reads and "
    "checks the text or bitcode before any qubit is looked at, and the message gives its reason.",
    failing=_module(_USE),
    mended=_module(_ALLOCATE, _USE),
    command="verify",
)


class ModuleVerdict(NamedTuple):
    """The module is safe if there are no diagnostics. The counts are of instructions."""

    diagnostics: tuple[Diagnostic, ...]
    proved: int = 0
    refuted: int = 0
    unproven: int = 0


@with_fields
class InvalidModule(Diagnostic):
    code = INVALID_LLVM
    title = "not valid LLVM: {reason}"

    reason: str


class NothingDefined(Diagnostic):
    code = INVALID_LLVM
    title = "the module defines no function, so there is nothing to verify"
    help = "check that the file was written in full"


@with_fields
class Unreadable(Diagnostic):
    code = QUBIT_UNPROVEN
    title = "cannot verify a module that uses {construct}"

    construct: str

    @classmethod
    def because(cls, error: "CannotFollow | RecursionError", span: Span) -> "Unreadable":
        return cls(span, str(error) if isinstance(error, CannotFollow) else "nesting this deep")


@with_fields
class RuleBreach(Diagnostic):
    """The breach of a rule at one instruction."""

    rule: str
    subject: str
    """The callee or the opcode."""
    place: str
    """The function and the block."""


class GivenTwice(RuleBreach):
    code = QUBIT_CLONE
    title = "{rule}: `{subject}` is given one qubit twice, in {place}"
    label = "the operands must be different qubits"


class ReleasedQubitUsed(RuleBreach):
    code = QUBIT_RELEASED
    title = "{rule}: `{subject}` is given a released qubit, in {place}"
    label = "used after its release"


class ArrayUsedAfterRelease(RuleBreach):
    code = QUBIT_RELEASED
    title = "{rule}: `{subject}` is given a released array, in {place}"
    label = "used after its release"


class UsedAfterLastReference(RuleBreach):
    code = QUBIT_RELEASED
    title = "{rule}: `{subject}` is given a released array or tuple, in {place}"
    label = "used after its reference count fell to 0"


class UsedAfterFailure(RuleBreach):
    code = QUBIT_RELEASED
    title = "{rule}: `{subject}` is given a qubit whose allocation failed, in {place}"


class ReleasedTwice(RuleBreach):
    code = QUBIT_RELEASE
    title = "{rule}: a qubit is released twice, in {place}"
    label = "released again"


class ReleasedAlone(RuleBreach):
    code = QUBIT_RELEASE
    title = "{rule}: a qubit is released without the rest of its array, in {place}"
    help = "release the array that `qubit_allocate_array` returned"


class ReleasedUnallocated(RuleBreach):
    code = QUBIT_RELEASE
    title = "{rule}: `{subject}` is given a qubit that was never allocated, in {place}"


class ReleasedAsOtherKind(RuleBreach):
    code = QUBIT_RELEASE
    title = "{rule}: `{subject}` is given the wrong kind of allocation, in {place}"
    help = "release a qubit with `qubit_release`, and an array with `qubit_release_array`"


class BeyondDeclared(RuleBreach):
    code = QUBIT_RANGE
    title = "{rule}: `{subject}` is given a qubit id beyond the declared count, in {place}"
    help = "ids count from 0 and stay below `required_num_qubits`"


class BeyondArray(RuleBreach):
    code = QUBIT_RANGE
    title = "{rule}: the index is outside the array of qubits, in {place}"


@with_fields
class Unproven(RuleBreach):
    code = QUBIT_UNPROVEN
    title = "{rule}: cannot prove `{subject}` safe, in {place}"
    label = "{reason}"

    reason: str


class CannotFollow(Exception):
    """The verifier cannot go past this instruction. The argument says why."""
