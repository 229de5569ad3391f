"""What one iteration of a loop does to its variables, when it starts from any state at all."""

from collections.abc import Sequence
from typing import NamedTuple

from attrs import define, frozen

from qsharp_core.borrow.domain.rewriting import put, symbols_in
from qsharp_core.borrow.domain.templates import Template
from qsharp_core.borrow.domain.values import Indices, Value
from qsharp_core.borrow.logic.nodes import Int, Term, Truth
from qsharp_core.borrow.logic.paths import PathCondition
from qsharp_core.borrow.logic.substitution import Substitution


@frozen(eq=False)
class Transition:
    base: PathCondition
    """What holds as the loop is entered."""
    outer: Indices
    """The counters of the loops around this one."""
    counter: Term
    """The number of the iteration, k."""
    born: int
    """Symbols made before this do not change while the loop runs."""
    completed: Truth
    """What holds if the iteration runs to its end."""
    is_guarded: bool
    """Whether that says more than that the iteration exists and its indices are in range."""
    surroundings: Sequence[Value]
    """What the body reads and does not assign."""

    @property
    def context(self) -> Indices:
        return self.at(self.counter)

    def at(self, number: Int, *more: Int) -> Indices:
        """The arguments that a symbol of this loop has in iteration `number`."""
        return *self.outer, number, *more

    def during(self, number: Int) -> Substitution:
        """Turns a term about iteration k into the same term about iteration `number`."""
        return Substitution({self.counter: number})

    def value_during(self, value: Value, number: Int) -> Value:
        return put(value, self.counter, number)

    def is_fixed(self, value: Value) -> bool:
        return all(symbol.serial < self.born for symbol in symbols_in(value))


@define(eq=False)
class Carried:
    """A variable that the loop assigns."""

    template: Template
    entry: Value
    """Its value as the loop is entered."""
    general: Value
    """The unknown that stands for its value as iteration k begins."""
    following: Value
    """Its value as that iteration ends."""


class Step(NamedTuple):
    """An integer as the loop is entered, and after one more iteration."""

    entry: Int
    following: Int
