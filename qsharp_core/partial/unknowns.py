"""The values that partial evaluation adds to the evaluator's.

They can stand anywhere in a tuple, an array, a range or what a closure captured, so the known parts
of a value stay known. A `Bool`, an `Int`, a `Double` or a `Result` fits in a register. A value of
any other type is a `Choice` among known shapes, and a use of it becomes a branch.
"""

from collections.abc import Collection, Hashable, Sequence
from math import copysign
from typing import NamedTuple, TypeAlias

from attrs import define

from qsharp_core.diagnostics import Diagnostic
from qsharp_core.evaluate.values import Closure, Qubit, Range, Value
from qsharp_core.modes.site import TermSite
from qsharp_core.partial.affine import Affine
from qsharp_core.partial.residual import Operand, Register
from qsharp_core.types import BOOL

Scalar: TypeAlias = bool | int | float
Cases: TypeAlias = frozenset[Scalar]

MAX_CASES = 256
BOTH: Cases = frozenset((False, True))


class CaseTable(NamedTuple):
    """A value as a function of one other register. What a branch tells of one, it tells of both."""

    subject: Register
    rows: dict[Scalar, Scalar]


@define(eq=False, repr=False)
class Unknown:
    """A `Bool`, an `Int` or a `Double` in a register."""

    register: Register
    cases: Cases | None = None
    """Every value that it can have, if there are few."""
    table: CaseTable | None = None
    affine: Affine | None = None
    """For an `Int` that has known bounds, how it follows from others."""


@define(eq=False, repr=False)
class UnknownResult:
    """A `Result`."""

    is_one: Unknown
    result: Register | None = None
    """The measurement that it is, unless control flow chose it."""
    is_lost: Unknown | bool = False
    """Whether the qubit had been lost. This is followed only in a program that asks."""


class IndexedQubit(Qubit):
    """A qubit that the counter of a kept loop picks. Its `id` is the alias of a `SelectQubit`."""

    __slots__ = ("wire",)

    def __init__(self, alias: int, wire: Unknown) -> None:
        super().__init__(alias, None)
        self.wire = wire


@define(eq=False, repr=False)
class Choice:
    """The one of `options` whose flag is true. No option is itself a `Choice`."""

    options: tuple[tuple[Unknown, Value], ...]


@define(eq=False, repr=False)
class Opaque:
    """A value that run-time code cannot hold. That is no fault until something depends on it."""

    error: Diagnostic
    site: TermSite


LATE = (Unknown, UnknownResult, IndexedQubit, Choice, Opaque)
"""The classes of the values that are known only at run time."""


def unknown_in(register: Register, cases: Cases | None = None) -> Unknown:
    return Unknown(register, BOTH if register.type is BOOL else cases)


def operand(value: Value) -> Operand:
    result: Operand = value.register if isinstance(value, Unknown) else value
    return result


def cases_of(value: Value) -> Cases | None:
    return value.cases if isinstance(value, Unknown) else frozenset((value,))


def affine_of(value: Value) -> Affine | None:
    if isinstance(value, Unknown):
        return value.affine
    return Affine.of(value) if type(value) is int else None


def is_counted(value: Value) -> bool:
    """Whether `value` is an `Int` that is known, or depends only on the counters of kept loops."""
    form = affine_of(value)
    return form is not None and not form.is_measured


def identity_of(value: Value) -> Hashable:
    """A key that is equal just for scalars that are the same, which 0.0 and -0.0 are not."""
    return value.hex() if type(value) is float else operand(value)


def table_of(value: Unknown) -> CaseTable | None:
    if value.table is None and value.cases is not None:
        return CaseTable(value.register, {case: case for case in value.cases})
    return value.table


def few(values: Collection[Scalar]) -> Cases | None:
    """`values` as cases, unless there are too many, or `==` could not tell which one is meant.

    That is so of a NaN, which equals nothing, and of 0.0 beside -0.0.
    """
    cases = frozenset(values)
    if len(cases) > MAX_CASES or any(case != case for case in cases):
        return None
    signs_of_zero = {copysign(1, value) for value in values if value == 0}
    return cases if len(signs_of_zero) < 2 else None


def alike(a: Value, b: Value) -> bool:
    """Whether just the same is known of `a` and of `b`."""
    if a is b:
        return True
    if type(a) is not type(b) or kind_of(a) != kind_of(b):
        return False
    return all(map(alike, parts_of(a), parts_of(b)))


def kind_of(value: Value) -> Hashable:
    """What two values must have in common to be merged part by part."""
    match value:
        case list() | tuple():
            return len(value)
        case Closure():
            return id(value.routine), value.adjoint, value.controls
        case Choice():
            return len(value.options)
        case Unknown():
            return value.cases
        case Range() | UnknownResult() | Opaque():
            return ()
        case _:
            return (value,)


def parts_of(value: Value) -> Sequence[Value]:
    match value:
        case list() | tuple():
            return value
        case Closure():
            return value.captured
        case Range():
            return value.start, value.step, value.end
        case Choice():
            return value.options
        case UnknownResult():
            return value.is_one, value.is_lost
        case _:
            return ()


def holds_opaque(value: Value) -> bool:
    return isinstance(value, Opaque) or any(map(holds_opaque, parts_of(value)))


def is_open(value: Value) -> bool:
    """Whether `value` is a range with an unknown bound or step."""
    return isinstance(value, Range) and any(isinstance(x, Unknown) for x in parts_of(value))


def holds_unknown(value: Value) -> bool:
    if isinstance(value, LATE):
        return True
    return not isinstance(value, Closure) and any(map(holds_unknown, parts_of(value)))
