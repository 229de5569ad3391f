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


class OpenRange(Enum):
    """The type of a range that leaves an end to the array that it will slice."""

    FROM = "a range with no end"
    TO = "a range with no start"
    FULL = "a range with no start or end"

    @property
    def fields(self) -> tuple[str, ...]:
        return {"FROM": ("Start", "Step"), "TO": ("Step", "End"), "FULL": ("Step",)}[self.name]


RANGE_FIELDS = ("Start", "Step", "End")


@define(eq=False, repr=False)
class Unknown:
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
class Tuple:
    items: tuple["Type", ...]


@define(eq=False, repr=False)
class Array:
    item: "Type"


@define(eq=False, repr=False)
class Arrow:
    is_operation: bool
    input: "Type"
    output: "Type"
    functors: Functors | UnknownFunctors = Functors.NONE

    @property
    def supports(self) -> Functors:
        functors = self.functors
        return functors.root().least if isinstance(functors, UnknownFunctors) else functors


@define(eq=False, repr=False)
class Parameter:
    name: str
    classes: dict[str, "Type | None"] = field(factory=dict)
    """Its constraints, each with its argument if it takes one."""


class Field(NamedTuple):
    path: tuple[int, ...]
    """Where it lies in the nested tuples of the underlying type."""
    type: "Type"


@define(eq=False, repr=False)
class Named:
    """A struct or newtype."""

    name: str
    is_complex: bool
    underlying: "Type" = INVALID
    fields: dict[str, Field] = field(factory=dict)
    is_struct: bool = False
    """Whether it is a flat tuple of named fields, so that `new` can build it."""


Type: TypeAlias = Base | Invalid | OpenRange | Unknown | Tuple | Array | Arrow | Parameter | Named

QUBITS = Array(QREF)


def known(type_: Type) -> Type:
    """`type_`, with any solved unknown at its top replaced by the solution."""
    if not isinstance(type_, Unknown):
        return type_
    solution: Type = type_
    while isinstance(solution, Unknown) and solution.value is not None:
        solution = solution.value
    while isinstance(type_, Unknown) and (next_ := type_.value) is not None:
        type_.value, type_ = solution, next_  # so that the next walk is short
    return solution


def tuple_of(items: list[Type]) -> Type:
    return Tuple(tuple(items)) if items else UNIT


def parts(type_: Type) -> tuple[Type, ...]:
    """The types directly inside a tuple, array or arrow."""
    if isinstance(type_, Tuple):
        return type_.items
    if isinstance(type_, Array):
        return (type_.item,)
    return (type_.input, type_.output) if isinstance(type_, Arrow) else ()


def instantiate(type_: Type, arguments: Mapping[Parameter, Type]) -> Type:
    match type_:
        case Parameter():
            return arguments[type_]
        case Tuple(items):
            return Tuple(tuple(instantiate(item, arguments) for item in items))
        case Array(item):
            return Array(instantiate(item, arguments))
        case Arrow(is_operation, input_, output, functors):
            input_, output = instantiate(input_, arguments), instantiate(output, arguments)
            return Arrow(is_operation, input_, output, functors)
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
        case OpenRange():
            return f"Range{type_.name.title()}"
        case Parameter(name) | Named(name):
            return name
        case Tuple(items):
            shown = ", ".join(show(item, depth - 1) for item in items)
            return f"({shown},)" if len(items) == 1 else f"({shown})"
        case Array(item):
            return f"{show(item, depth - 1)}[]"
        case Arrow(is_operation, input_, output):
            arrow = "=>" if is_operation else "->"
            functors = f" is {FUNCTOR_NAMES[type_.supports]}" if type_.supports else ""
            return f"({show(input_, depth - 1)} {arrow} {show(output, depth - 1)}{functors})"
        case _:
            return "_"
