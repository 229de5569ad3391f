"""Substitution into terms and formulas, which are built anew and so fold again."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar, overload

from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Int, Kind, Node, Term, Truth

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
            self._done[value] = self._rebuild(value, [self(arg) for arg in value.args])
        return self._done[value]

    @staticmethod
    def _rebuild(node: Node, args: list[Any]) -> Any:
        if node.kind is Kind.APPLY:
            return node.head(*args)
        if node.kind is Kind.SUM:
            result, weights = node.head
            for arg, weight in zip(args, weights, strict=True):
                result = f.add(result, arg, weight)
            return result
        if node.kind is Kind.PRODUCT:
            result = 1
            for arg in args:
                result = f.multiply(result, arg)
            return result
        return _REBUILD[node.kind](*args)
