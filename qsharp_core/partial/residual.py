"""The residual program: what is left to do at run time once all that is known has been computed.

It is first-order and structured. Calls are inlined, tuples and arrays are taken apart, and every
qubit is a constant id. Ids are reused, and a qubit is in |0⟩ whenever its id is handed out.

Classical values live in registers. A register may be written more than once, and every path to a
read passes a write. Control is that of WebAssembly: `If`, a `Scope` that `Leave` jumps to the end
of, and a `Loop` that only a `Leave` or a `Fail` ends. Nothing follows either of those in its body.
"""

from collections.abc import Iterable, Iterator
from enum import Enum, Flag, auto
from typing import NamedTuple, TypeAlias

from attrs import define, field, frozen

from qsharp_core.constants import Constant, Unitary
from qsharp_core.modes.site import Site
from qsharp_core.terms import ExternKind
from qsharp_core.types import Base


class Capability(Flag):
    """What hardware can do beyond applying gates and reporting measurements."""

    NONE = 0
    BRANCHING = auto()  # read a measurement, compute with `Bool`s, branch forwards
    INTEGERS = auto()
    FLOATS = auto()
    LOOPS = auto()  # branch backwards
    EXITS = auto()  # stop early, with a failure
    MATH = auto()  # the elementary functions of a `Double`


@frozen
class Target:
    name: str
    """As a message names it, such as `the base profile`."""
    capabilities: Capability
    kernels: frozenset[str] | None = None
    """Unless None, all quantum work is put in `Block`s, and these are kernels beside the marked."""
    records_output: bool = True
    """Whether the entry point's value is wanted. If not, the output is the empty tuple."""


@define(eq=False, repr=False)
class Register:
    """A run-time `BOOL`, `INT`, `DOUBLE` or `RESULT`.

    Exactly one measuring instruction writes a `RESULT`, and only `READ` and the output read it.
    """

    type: Base
    site: Site
    """The term whose value it holds."""


Operand: TypeAlias = Register | bool | int | float


class Primitive(Enum):
    """An operation on registers. The operands have one type, which picks the meaning.

    Integers have 64 bits and wrap. Division truncates, and a remainder has the dividend's sign.
    """

    READ = auto()  # RESULT → BOOL, true for One
    NOT = auto()
    AND = auto()  # these three on BOOL or INT
    OR = auto()
    XOR = auto()
    ADD = auto()
    SUB = auto()
    MUL = auto()
    DIV = auto()
    MOD = auto()
    SHL = auto()  # by 0 to 63 places
    SHR = auto()  # likewise, keeping the sign
    EQ = auto()  # these two on BOOL as well
    NE = auto()
    LT = auto()
    LE = auto()
    GT = auto()
    GE = auto()
    TO_DOUBLE = auto()
    TRUNCATE = auto()  # DOUBLE → INT, towards zero


class Gate(NamedTuple):
    unitary: Unitary
    angle: float | Register | None
    targets: tuple[int, ...]
    controls: tuple[int, ...]


class Measure(NamedTuple):
    qubit: int
    result: Register
    reset: bool


class Reset(NamedTuple):
    qubit: int


class QubitId(NamedTuple):
    """A qubit among the arguments of a `Call`, where a bare number is an `Int`."""

    id: int


class Call(NamedTuple):
    """A user's intrinsic. `results` holds the scalars of what it returns."""

    name: str
    kind: ExternKind
    arguments: tuple[Operand | QubitId, ...]
    results: tuple[Register, ...]


class Compute(NamedTuple):
    target: Register
    primitive: Primitive
    operands: tuple[Operand, ...]


class Math(NamedTuple):
    """A function of the C library, such as `sqrt` or `atan2`, on `DOUBLE`s."""

    target: Register
    function: str
    operands: tuple[Operand, ...]


class Assign(NamedTuple):
    target: Register
    value: Operand


@define(eq=False, repr=False)
class If:
    test: Register
    then: "Body"
    otherwise: "Body"
    site: Site


@define(eq=False, repr=False)
class Scope:
    body: "Body" = field(factory=list)


@define(eq=False, repr=False)
class Loop:
    body: "Body"
    site: Site


class Leave(NamedTuple):
    """Go on after `scope`, which is around this instruction, however far out."""

    scope: Scope


class Fail(NamedTuple):
    """End the shot with a failure. Some other path does not fail."""

    message: str
    site: Site


@define(eq=False, repr=False)
class Block:
    """A quantum basic block: gates, measurements, resets and intrinsics, with no branch."""

    name: str
    """Unique among the blocks of a program."""
    parameters: tuple[Register, ...]
    results: tuple[Register, ...]
    """The `RESULT`s that `body` writes."""
    body: "Body"


class Invoke(NamedTuple):
    """Run `block`, so that each of its results is written to the matching one of `results`."""

    block: Block
    arguments: tuple[Operand, ...]
    results: tuple[Register, ...]


Quantum: TypeAlias = Gate | Measure | Reset | Call
Instruction: TypeAlias = (
    Quantum | Compute | Math | Assign | If | Scope | Loop | Leave | Fail | Invoke
)
Body: TypeAlias = list[Instruction]


class Leaf(NamedTuple):
    """One scalar of the output.

    A `RESULT` is a constant, a `RESULT` register or, where control flow chose it, a `BOOL` register
    that is true for One. A `PAULI` is a constant or an `INT` register (I, X, Z, Y from 0). A
    `BIGINT` or a `STRING` is a constant, and so is a `RANGE`, which is given as its text.
    """

    type: Base
    value: Register | Constant


class Group(NamedTuple):
    """A tuple or an array of the output. Unit is the empty tuple."""

    is_array: bool
    items: tuple["Output", ...]


Output: TypeAlias = Leaf | Group


@frozen
class Residual:
    name: str
    """That of the entry point."""
    body: Body
    output: Output
    qubits: int
    """Every id is below this."""
    uses: Capability
    """What the body and the output need. With `NONE`, the body is all `Quantum` or `Invoke`."""
    site: Site
    """The entry point."""
    blocks: tuple[Block, ...] = ()


def bodies(instruction: Instruction) -> tuple[Body, ...]:
    """The bodies directly under `instruction`."""
    if isinstance(instruction, If):
        return instruction.then, instruction.otherwise
    return (instruction.body,) if isinstance(instruction, Scope | Loop) else ()


def instructions(body: Body) -> Iterator[Instruction]:
    """Everything in `body`, at any depth, in the order of the text."""
    pending = [iter(body)]
    while pending:
        for instruction in pending[-1]:
            yield instruction
            if type(instruction) is not Gate and (inner := bodies(instruction)):
                pending.extend(map(iter, reversed(inner)))
                break
        else:
            pending.pop()


def reads(instruction: Instruction) -> Iterator[Register]:
    """The registers that `instruction` itself reads, leaving aside the bodies under it."""
    operands: Iterable[object]
    match instruction:
        case Gate():
            operands = (instruction.angle,)
        case Compute() | Math():
            operands = instruction.operands
        case Call() | Invoke():
            operands = instruction.arguments
        case Assign():
            operands = (instruction.value,)
        case If():
            operands = (instruction.test,)
        case _:
            operands = ()
    return (each for each in operands if isinstance(each, Register))


def writes(instruction: Instruction) -> tuple[Register, ...]:
    match instruction:
        case Compute() | Math() | Assign():
            return (instruction.target,)
        case Measure():
            return (instruction.result,)
        case Call() | Invoke():
            return instruction.results
        case _:
            return ()


def leaves(output: Output) -> Iterator[Leaf]:
    if isinstance(output, Leaf):
        yield output
    else:
        for item in output.items:
            yield from leaves(item)
