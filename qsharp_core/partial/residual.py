"""The residual program: what is left to do at run time once all that is known has been computed.

It is first-order and structured. Tuples and arrays are taken apart, and nearly all calls are
inlined. A qubit is an id. Ids are reused, and a qubit is in |0⟩ whenever its id is handed out. An
id is a constant, but for the negative ones, each of which a `SelectQubit` binds at run time.

Classical values live in registers. A register may be written more than once, and every path to a
read goes through a write. Control is that of WebAssembly: `If`, a `Scope` that `Leave` jumps to the
end of, and a `Loop` that only a `Leave` or a `Fail` ends. Nothing follows either of those in its
body.
"""

from collections.abc import Iterable, Iterator
from enum import Enum, Flag, auto
from typing import NamedTuple, TypeAlias, assert_never

from attrs import define, field, frozen

from qsharp_core.constants import Constant
from qsharp_core.diagnostics import Diagnostic
from qsharp_core.gates import Unitary
from qsharp_core.modes.site import TermSite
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
    INDEXED_QUBITS = auto()  # compute a qubit's id from the counter of a loop
    TABLES = auto()  # index a constant array
    FUNCTIONS = auto()  # call a function of the program's own, which returns at most one value
    RECURSION = auto()  # functions may also call themselves, and return several values


@frozen
class Target:
    name: str
    """As a message names it, such as `the base profile`."""
    capabilities: Capability
    kernels: frozenset[str] | None = None
    """Unless None, gates go in `QuantumBlock`s, and these are kernels beside the marked ones."""
    records_output: bool = True
    """Whether the entry point's value is wanted. If not, the output is the empty tuple."""
    prefers_unrolled: bool = False
    """Whether a large program is still unrolled, so long as that stays within the limits."""


@define(eq=False, repr=False)
class Register:
    """A run-time `BOOL`, `INT`, `DOUBLE` or `RESULT`.

    Exactly one measuring instruction writes a `RESULT`, and only the output and the two primitives
    `READ` and `READ_LOSS` read it.
    """

    type: Base
    site: TermSite
    """The term whose value it holds."""


Operand: TypeAlias = Register | bool | int | float

ZEROS: dict[Base, Operand] = {Base.BOOL: False, Base.INT: 0, Base.DOUBLE: 0.0}
"""What a path writes to a register whose value will not matter, since every path must write."""


class Primitive(Enum):
    """An operation on registers. The operands have one type, which picks the meaning.

    Integers have 64 bits and wrap. Division truncates, and a remainder has the dividend's sign.
    As in LLVM, a division by zero or one that overflows is undefined, and so is `TRUNCATE` of a
    `DOUBLE` that no `INT` holds. The code before them rules those cases out.
    """

    READ = auto()  # RESULT → BOOL, true for One
    READ_LOSS = auto()  # RESULT → BOOL, true if the qubit had been lost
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
    SHR = auto()  # likewise, preserving the sign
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
    """A qubit among the arguments of an `ExternCall`, where a bare number is an `Int`."""

    id: int


class ExternCall(NamedTuple):
    """A user's intrinsic. `results` holds the scalars of what it returns."""

    name: str
    kind: ExternKind
    arguments: tuple[Operand | QubitId, ...]
    results: tuple[Register, ...]
    is_noise: bool = False
    """Whether it is a `@NoiseIntrinsic`."""


class Compute(NamedTuple):
    target: Register
    primitive: Primitive
    operands: tuple[Operand, ...]


class Math(NamedTuple):
    """A function of the C library, such as `sqrt` or `atan2`, on `DOUBLE`s."""

    target: Register
    function: str
    operands: tuple[Operand, ...]


class Lookup(NamedTuple):
    """Read the item of a constant `table` at `position`, which is in range."""

    target: Register
    table: tuple[bool | int | float, ...]
    position: Register


class SelectQubit(NamedTuple):
    """From here on, the negative id `alias` stands for the qubit whose id is in `id`.

    That id depends on the counters of loops, and never on a measurement.
    """

    alias: int
    id: Register


class Assign(NamedTuple):
    target: Register
    value: Operand


@define(eq=False, repr=False)
class If:
    test: Register
    then: "Body"
    otherwise: "Body"
    site: TermSite


@define(eq=False, repr=False)
class Scope:
    body: "Body" = field(factory=list)


@define(eq=False, repr=False)
class Loop:
    body: "Body"
    site: TermSite
    is_counted: bool = False
    """Whether only a counter ends it, so that a later compiler could unroll it."""


class Leave(NamedTuple):
    """Go on after `scope`, which is around this instruction, however far out."""

    scope: Scope


class Fail(NamedTuple):
    """End the shot with a failure. Some other path does not fail."""

    message: str
    site: TermSite


@define(eq=False, repr=False)
class QuantumBlock:
    """A quantum basic block: gates, measurements, resets and intrinsics, with no branch."""

    name: str
    """Unique among the blocks of a program."""
    parameters: tuple[Register, ...]
    results: tuple[Register, ...]
    """The `RESULT`s that `body` writes."""
    body: "Body"


class Invoke(NamedTuple):
    """Run `block`, so that each of its results is written to the matching one of `results`."""

    block: QuantumBlock
    arguments: tuple[Operand, ...]
    results: tuple[Register, ...]


@define(eq=False, repr=False)
class SharedFunction:
    """Code that several calls share. It has registers of its own, and holds no `Fail`."""

    name: str
    """That of the Q# callable, which other functions may have too."""
    site: TermSite
    """The first call."""
    parameters: tuple[Register, ...] = ()
    results: tuple[Register, ...] = ()
    """The registers whose values at the end of `body` are returned."""
    body: "Body" = field(factory=list)
    is_pure: bool = False
    """Whether it only computes its results."""
    is_recursive: bool = False


class Apply(NamedTuple):
    """Run `function`, and write what it returns to `results`."""

    function: SharedFunction
    arguments: tuple[Operand, ...]
    results: tuple[Register, ...]


Quantum: TypeAlias = Gate | Measure | Reset | ExternCall
Classical: TypeAlias = Compute | Math | Lookup | Assign
Control: TypeAlias = If | Scope | Loop | Leave | Fail | Invoke | Apply
Instruction: TypeAlias = Quantum | SelectQubit | Classical | Control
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
    site: TermSite
    """The entry point."""
    blocks: tuple[QuantumBlock, ...] = ()
    functions: tuple[SharedFunction, ...] = ()
    dropped_checks: tuple[Diagnostic, ...] = ()
    """A warning for each check of the source that the target cannot make."""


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
        case ExternCall() | Invoke() | Apply():
            operands = instruction.arguments
        case Lookup():
            operands = (instruction.position,)
        case SelectQubit():
            operands = (instruction.id,)
        case Assign():
            operands = (instruction.value,)
        case If():
            operands = (instruction.test,)
        case Measure() | Reset() | Scope() | Loop() | Leave() | Fail():
            operands = ()
        case _:
            assert_never(instruction)
    return (each for each in operands if isinstance(each, Register))


def writes(instruction: Instruction) -> tuple[Register, ...]:
    """The registers that `instruction` itself writes."""
    match instruction:
        case Compute() | Math() | Lookup() | Assign():
            return (instruction.target,)
        case Measure():
            return (instruction.result,)
        case ExternCall() | Invoke() | Apply():
            return instruction.results
        case Gate() | Reset() | SelectQubit() | If() | Scope() | Loop() | Leave() | Fail():
            return ()
        case _:
            assert_never(instruction)


def has_effect(instruction: Instruction) -> bool:
    """Whether `instruction` itself does more than write registers and steer control."""
    if isinstance(instruction, Apply):
        return not instruction.function.is_pure
    return isinstance(instruction, Quantum | SelectQubit | Invoke | Fail)


def functions_called(body: Body) -> tuple[SharedFunction, ...]:
    """Every function that `body` can reach, in the order in which they are found."""
    found: dict[SharedFunction, None] = {}
    pending = [body]
    while pending:
        for each in instructions(pending.pop()):
            if type(each) is Apply and each.function not in found:
                found[each.function] = None
                pending.append(each.function.body)
    return tuple(found)


def leaves(output: Output) -> Iterator[Leaf]:
    if isinstance(output, Leaf):
        yield output
    else:
        for item in output.items:
            yield from leaves(item)
