"""Substitution into terms and formulas, which are built anew and so fold again."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import Any, TypeVar, overload

from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Int, Kind, Node, Term, Truth
from qsharp_core.services import Json

_REBUILD: dict[Kind, Callable[..., Any]] = {
    Kind.ITE: f.ite,
    Kind.QUOTIENT: f.quotient,
    Kind.REMAINDER: f.remainder,
    Kind.POWER: f.power,
    Kind.BITS: f.bits,
    Kind.GE: f.nonnegative,
    Kind.EQ: f.is_zero,
    Kind.NE: lambda term: f.negate(f.is_zero(term)),
    Kind.AND: f.both,
    Kind.OR: f.either,
}

_Key = TypeVar("_Key", bound=Term)


class Substitution:
    """Replaces applications of symbols by terms, all at once."""

    def __init__(self, replacements: Mapping[_Key, Int]) -> None:
        self._done: dict[Node, Any] = dict(replacements.items())
        self._symbols = frozenset(atom.head for atom in replacements)

    @overload
    def __call__(self, value: Truth) -> Truth: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, value: Int) -> Int: ...
    def __call__(self, value: Any) -> Any:
        if not isinstance(value, Node) or self._symbols.isdisjoint(value.support):
            return value
        if value not in self._done:
            self._done[value] = _rebuild(value.kind, value.head, [self(x) for x in value.args])
        return self._done[value]


def _rebuild(kind: Kind, head: Any, args: list[Any]) -> Any:
    if kind is Kind.APPLY:
        return head(*args)
    if kind is Kind.SUM:
        result, weights = head
        for arg, weight in zip(args, weights, strict=True):
            result = f.add(result, arg, weight)
        return result
    if kind is Kind.PRODUCT:
        return reduce(f.multiply, args)
    return _REBUILD[kind](*args)


def encode(value: Int | Truth, variables: Sequence[Term]) -> Json:
    """A formula as plain data, in which each variable is its position among `variables`."""
    if not isinstance(value, Node):
        return value
    if value.kind is Kind.APPLY:
        return [variables.index(value)]
    return [value.kind.value, value.head, *(encode(arg, variables) for arg in value.args)]


def decode(data: Any, values: Sequence[Int]) -> Any:
    """The inverse of `encode`, with `values` in place of the variables."""
    if isinstance(data, int):
        return data
    if len(data) == 1:
        return values[data[0]]
    kind, head, *args = data
    return _rebuild(Kind(kind), head, [decode(arg, values) for arg in args])
