"""Can two values hold the same qubit?

A slot is one place where a value holds a qubit, or, with variables for the positions, a whole
family of such places. Two slots clash where they have the same root and equal indices. This is
the only notion of aliasing in the checker.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.shapes import ITEM, Key, roots_of
from qsharp_core.borrow.domain.values import Root, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Int, Term, Truth
from qsharp_core.borrow.logic.substitution import Substitution


class Slot(NamedTuple):
    key: Key
    guard: Truth
    root: Root
    indices: tuple[Int, ...]
    variables: tuple[Term, ...]
    captured: bool
    """Whether it is inside a closure."""


class Clash(NamedTuple):
    """Where `condition` holds, an obligation is broken at the qubit `root[index]`."""

    condition: Truth
    root: Root
    indices: tuple[Int, ...]


def slots_of(value: Value, spell_out: int = 0) -> list[Slot]:
    """An array of a known length up to `spell_out` gets a slot for each item."""
    found: list[Slot] = []

    def visit(part: Value, key: Key, guard: Truth, bound: tuple[Term, ...], inside: bool) -> None:
        if isinstance(part, v.Qubit):
            for condition, root, index in part.places:
                holds = guard if condition is True else f.both(guard, condition)
                found.append(Slot(key, holds, root, index, bound, inside))
        elif isinstance(part, tuple):
            for number, item in enumerate(part):
                visit(item, (*key, number), guard, bound, inside)
        elif isinstance(part, v.Array):
            for piece in v.parts_of(part):
                for item, condition, variables in _items(piece, spell_out):
                    holds = guard if condition is True else f.both(guard, condition)
                    visit(item, (*key, ITEM), holds, bound + variables, inside)
        elif isinstance(part, v.Closure | v.OneOf):
            for condition, each in v.closures(part):
                if each.captured:
                    holds = f.both(guard, condition)
                    visit(each.captured, (*key, each.identity), holds, bound, True)

    visit(value, (), True, (), False)
    return found


def _items(array: v.Array, spell_out: int) -> Iterator[tuple[Value, Truth, tuple[Term, ...]]]:
    if not roots_of(array):
        return
    if isinstance(array.length, int) and (isinstance(array, v.Items) or array.length <= spell_out):
        for position in range(array.length):
            yield array.at(position), True, ()
    else:
        variable = v.position_variable()
        yield array.at(variable), f.less(variable, array.length), (variable,)


def _twin(slot: Slot) -> Slot:
    """The same family, with variables of its own."""
    if not slot.variables:
        return slot
    fresh = {variable: v.position_variable() for variable in slot.variables}
    change = Substitution(fresh)
    index = tuple([change(term) for term in slot.indices])
    return slot._replace(guard=change(slot.guard), indices=index, variables=tuple(fresh.values()))


def _clash(a: Slot, b: Slot, apart: Truth = True) -> Iterator[Clash]:
    alike = f.every(map(f.equal, a.indices, b.indices))
    if alike is not False and (condition := f.both(alike, apart, a.guard, b.guard)) is not False:
        yield Clash(condition, a.root, a.indices)


class _Pool:
    """Slots, filed so that those at known and different indices never meet."""

    def __init__(self) -> None:
        self._by_root: dict[Root, dict[tuple[Int, ...] | None, list[Slot]]] = {}

    @staticmethod
    def _drawer(slot: Slot) -> tuple[Int, ...] | None:
        return None if any(isinstance(term, Term) for term in slot.indices) else slot.indices

    def add(self, slot: Slot) -> None:
        self._by_root.setdefault(slot.root, {}).setdefault(self._drawer(slot), []).append(slot)

    def clashes(self, slot: Slot) -> Iterator[Clash]:
        if drawers := self._by_root.get(slot.root):
            known, twin = self._drawer(slot), _twin(slot)
            for drawer in drawers if known is None else (known, None):
                for other in drawers.get(drawer, ()):
                    yield from _clash(other, twin)


def repeats(slots: Sequence[Slot]) -> Iterator[Clash]:
    """The ways in which one qubit can be held twice among `slots`."""
    pool = _Pool()
    for slot in slots:
        yield from pool.clashes(slot)
        pool.add(slot)
        if slot.variables:
            twin = _twin(slot)
            yield from _clash(slot, twin, f.some(map(f.less, slot.variables, twin.variables)))


def overlaps(left: Sequence[Slot], right: Sequence[Slot]) -> Iterator[Clash]:
    """The ways in which one qubit can be held both in `left` and in `right`."""
    pool = _Pool()
    for slot in left:
        pool.add(slot)
    for slot in right:
        yield from pool.clashes(slot)


def same(a: v.Qubit, b: v.Qubit) -> Truth:
    return f.some(clash.condition for clash in overlaps(slots_of(a), slots_of(b)))
