"""The types of Q#, as inference sees them.

They differ from those of λQ# in what only the surface has: declared types, which are equal by name;
open ranges; class constraints; and the unknowns that the solver fills in. The base types are the
core's own.
"""

from collections.abc import Callable, Mapping
from enum import Enum
from typing import NamedTuple, TypeAlias

from attrs import define, field

from qsharp_core.elaborate.scopes.names import BUILT_IN_TYPES
from qsharp_core.source import Span
from qsharp_core.types import QREF, UNIT, Base, Functors


class Invalid(Enum):
    """The type of whatever has been reported already. It fits anywhere, so nothing cascades."""

    INVALID = "?"


INVALID = Invalid.INVALID


class OpenRangeType(Enum):
    """The type of a range that leaves an end to the array that it will slice."""

    FROM = "a range with no end"
    TO = "a range with no start"
    FULL = "a range with no start or end"

    @property
    def fields(self) -> tuple[str, ...]:
        return {"FROM": ("Start", "Step"), "TO": ("Step", "End"), "FULL": ("Step",)}[self.name]


RANGE_FIELDS = ("Start", "Step", "End")


@define(eq=False, repr=False)
class MetaVariable:
    span: Span
    diverges: bool = False
    """Whether it is the type of something that never yields, so that any type will do."""
    fallback: "Type" = UNIT
    """The solution if it diverges and nothing else decides: `-(fail "")` needs a number."""
    value: "Type | None" = None
    waiting: list[Callable[["Type"], None]] = field(factory=list)
    """The rules that cannot go on until `value` is known."""


@define(eq=False, repr=False)
class UnknownFunctors:
    """What a lambda supports: as little as its uses ask for, within what they allow."""

    least: Functors = Functors.NONE
    most: Functors = Functors.BOTH
    same_as: "UnknownFunctors | None" = None

    def root(self) -> "UnknownFunctors":
        unknown = self
        while unknown.same_as:
            unknown = unknown.same_as
        return unknown


@define(eq=False, repr=False)
class InferredTuple:
    items: tuple["Type", ...]


@define(eq=False, repr=False)
class InferredArray:
    item: "Type"


@define(eq=False, repr=False)
class InferredArrow:
    is_operation: bool
    input: "Type"
    output: "Type"
    functors: Functors | UnknownFunctors = Functors.NONE

    @property
    def supports(self) -> Functors:
        functors = self.functors
        return functors.root().least if isinstance(functors, UnknownFunctors) else functors


@define(eq=False, repr=False)
class RigidVariable:
    name: str
    classes: dict[str, "Type | None"] = field(factory=dict)
    """Its constraints, each with its argument if it takes one."""


class StructField(NamedTuple):
    path: tuple[int, ...]
    """Where it lies in the nested tuples of the underlying type."""
    type: "Type"


@define(eq=False, repr=False)
class Named:
    """A struct or newtype."""

    name: str
    is_complex: bool
    underlying: "Type" = INVALID
    fields: dict[str, StructField] = field(factory=dict)
    is_struct: bool = False
    """Whether it is a flat tuple of named fields, so that `new` can build it."""


Type: TypeAlias = (
    Base
    | Invalid
    | OpenRangeType
    | MetaVariable
    | InferredTuple
    | InferredArray
    | InferredArrow
    | RigidVariable
    | Named
)

QUBITS = InferredArray(QREF)


def known(type_: Type) -> Type:
    """`type_`, with any solved unknown at its top replaced by the solution."""
    if not isinstance(type_, MetaVariable):
        return type_
    solution: Type = type_
    while isinstance(solution, MetaVariable) and solution.value is not None:
        solution = solution.value
    while isinstance(type_, MetaVariable) and (next_ := type_.value) is not None:
        type_.value, type_ = solution, next_  # so that the next walk is short
    return solution


def tuple_of(items: list[Type]) -> Type:
    return InferredTuple(tuple(items)) if items else UNIT


def parts(type_: Type) -> tuple[Type, ...]:
    """The types directly inside a tuple, array or arrow."""
    if isinstance(type_, InferredTuple):
        return type_.items
    if isinstance(type_, InferredArray):
        return (type_.item,)
    return (type_.input, type_.output) if isinstance(type_, InferredArrow) else ()


def instantiate(type_: Type, arguments: Mapping[RigidVariable, Type]) -> Type:
    match type_:
        case RigidVariable():
            return arguments[type_]
        case InferredTuple(items):
            return InferredTuple(tuple(instantiate(item, arguments) for item in items))
        case InferredArray(item):
            return InferredArray(instantiate(item, arguments))
        case InferredArrow(is_operation, input_, output, functors):
            input_, output = instantiate(input_, arguments), instantiate(output, arguments)
            return InferredArrow(is_operation, input_, output, functors)
        case _:
            return type_


_BASE_NAMES = {base: name for name, base in BUILT_IN_TYPES.items()}
FUNCTOR_NAMES = {Functors.ADJ: "Adj", Functors.CTL: "Ctl", Functors.BOTH: "Adj + Ctl"}


def show(type_: Type, depth: int = 6) -> str:
    """The type as a user would write it, with `…` for whatever lies deeper than `depth`."""
    if depth == 0:
        return "…"
    match type_ := known(type_):
        case Base():
            return _BASE_NAMES[type_]
        case OpenRangeType():
            return f"Range{type_.name.title()}"
        case RigidVariable(name) | Named(name):
            return name
        case InferredTuple(items):
            shown = ", ".join(show(item, depth - 1) for item in items)
            return f"({shown},)" if len(items) == 1 else f"({shown})"
        case InferredArray(item):
            return f"{show(item, depth - 1)}[]"
        case InferredArrow(is_operation, input_, output):
            arrow = "=>" if is_operation else "->"
            functors = f" is {FUNCTOR_NAMES[type_.supports]}" if type_.supports else ""
            return f"({show(input_, depth - 1)} {arrow} {show(output, depth - 1)}{functors})"
        case _:
            return "_"
