"""Can two values hold the same qubit?

A slot is one place where a value holds a qubit or, with variables for the positions, a whole family
of such places: `qs[1..3]` has the one slot qs[1 + p] for p < 3. Two slots clash where they have the
same root and equal indices. This is the only notion of aliasing in the checker.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias, cast

from attrs import define, evolve

from qsharp_core.borrow import budgets
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.shapes import CAPTURED, ITEM, Key, roots_of
from qsharp_core.borrow.domain.values import Indices, Root, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Term, Truth
from qsharp_core.borrow.logic.substitution import Substitution


@define(eq=False, slots=False)
class Slot:
    guard: Truth
    root: Root
    indices: Indices
    variables: tuple[Term, ...] = ()
    regions: tuple["Slot", ...] = ()
    """For a slice, the slots of the arrays that it was cut from, outermost first."""

    @property
    def known_indices(self) -> Indices | None:
        return None if any(isinstance(term, Term) for term in self.indices) else self.indices

    @cached_property
    def renamed(self) -> "Slot":
        """The same family, with variables of its own, so that it can be compared with itself."""
        if not self.variables:
            return self
        fresh = {variable: v.position_variable() for variable in self.variables}
        change = Substitution(fresh)
        indices = tuple([change(term) for term in self.indices])
        return Slot(change(self.guard), self.root, indices, tuple(fresh.values()))

    @cached_property
    def is_injective(self) -> bool:
        """Whether the form of the indices shows that no two positions hold one qubit.

        It does if each variable has an index to itself in which it is linear, as in qs[n - 1 - p].
        """
        symbols = {variable.head for variable in self.variables}
        found = set()
        for index in self.indices:
            moving = [x for x in f.linear(index)[1] if not x.support.isdisjoint(symbols)]
            if len(moving) == 1 and moving[0] in self.variables:
                found.add(moving[0])
        return len(found) == len(self.variables)

    def inside(self, guard: Truth, variables: tuple[Term, ...] = ()) -> "Slot":
        if guard is True and not variables:
            return self
        return Slot(
            f.both(guard, self.guard),
            self.root,
            self.indices,
            variables + self.variables,
            () if variables else self.regions,
        )


class Clash(NamedTuple):
    """Where `condition` holds, an obligation is broken at the qubit `root[indices]`."""

    condition: Truth
    root: Root
    indices: Indices


Slots: TypeAlias = dict[Key, list[Slot]]
"""The slots of a value, by the part of it that they are in."""


def slots_of(value: Value, listed: int) -> Slots:
    """An array of a known length up to `listed` gets a slot for each item."""
    found: Slots = {}
    _collect(value, (), listed, found)
    return found


def flat(slots: Mapping[Key, Sequence[Slot]]) -> list[Slot]:
    return [slot for part in slots.values() for slot in part]


def _collect(value: Value, key: Key, listed: int, found: Slots) -> None:
    if isinstance(value, v.Qubit):
        found.setdefault(key, []).extend([Slot(*each) for each in value.referents])
    elif isinstance(value, tuple):
        for number, item in enumerate(value):
            _collect(item, (*key, number), listed, found)
    elif isinstance(value, v.Array):
        for inner, slots in _slots_inside(value, listed).items():
            found.setdefault(key + inner, []).extend(slots)
    elif isinstance(value, v.Closure | v.OneOf):
        for guard, closure in v.closures(value):
            for slots in _slots_inside(closure, listed).values() if closure.captured else ():
                found.setdefault((*key, CAPTURED), []).extend([x.inside(guard) for x in slots])


def _slots_inside(value: v.Array | v.Closure, listed: int) -> Slots:
    """They are kept with the value, so that asking the same question twice makes one formula."""
    if listed not in value.memo:
        found: Slots = {}
        if isinstance(value, v.Closure):
            captured = flat(slots_of(value.captured, listed))
            found[()] = _merged(captured) if len(captured) > budgets.CAPTURED_SLOTS else captured
        elif roots_of(value):
            for part in v.parts_of(value):
                _collect_items(part, listed, found)
        value.memo[listed] = {key: _at_most_twice(slots) for key, slots in found.items() if slots}
    return cast(Slots, value.memo[listed])


def _collect_items(array: v.Array, listed: int, found: Slots) -> None:
    if isinstance(array.length, int) and (isinstance(array, v.Items) or array.length <= listed):
        for position in range(array.length):
            _collect(array.at(position), (ITEM,), listed, found)
        return
    variable, item = v.general_item(array)
    exists = f.less(variable, array.length)
    for key, slots in slots_of(item, listed).items():
        families = [slot.inside(exists, (variable,)) for slot in slots]
        found.setdefault((ITEM, *key), []).extend(families)
        if array.source and len(families) == 1:
            around = _slots_inside(array.source, 0).get((ITEM, *key), [])
            if len(around) == 1:
                families[0].regions = (*around[0].regions, around[0])
        if isinstance(array, v.Slice):  # It repeats no qubit unless its base does.
            whole = _slots_inside(array.base, listed).get((ITEM, *key), [])
            for family in families:
                alike = [slot for slot in whole if slot.root is family.root]
                if len(alike) == 1 and alike[0].is_injective:
                    family.is_injective = True


def _merged(slots: list[Slot]) -> list[Slot]:
    """Slots for one qubit under many guards become two, each under any of those guards."""
    alike: dict[tuple[object, ...], list[Slot]] = {}
    for slot in slots:
        alike.setdefault((slot.root, slot.indices, slot.variables), []).append(slot)
    merged = []
    for group in alike.values():
        merged += [evolve(group[0], guard=f.some(x.guard for x in group))] * min(len(group), 2)
    return merged


def _at_most_twice(slots: list[Slot]) -> list[Slot]:
    """A third copy of a slot shows nothing new, and shared values double them at each level."""
    if len(slots) <= 2:
        return slots
    seen: Counter[tuple[object, ...]] = Counter()
    kept = []
    for slot in slots:
        key = slot.guard, slot.root, slot.indices, slot.variables
        seen[key] += 1
        if seen[key] <= 2:
            kept.append(slot)
    return kept


def _clash(a: Slot, b: Slot, apart: Truth = True) -> Iterator[Clash]:
    alike = f.every(map(f.equal, a.indices, b.indices))
    if alike is not False and (condition := f.both(alike, apart, a.guard, b.guard)) is not False:
        yield Clash(condition, a.root, a.indices)


Knows: TypeAlias = Callable[[Truth], bool]
"""Says whether a claim is known to hold on the present path."""


def _nothing(claim: Truth) -> bool:
    return False


def _are_in_separate_regions(a: Slot, b: Slot, knows: Knows) -> bool:
    """Whatever is cut from `qs[0..n - 1]` is apart from whatever is cut from `qs[n...]`.

    That is one easy question for all such pairs, however hard the sizes of the inner cuts are.
    """
    if len(a.regions) < 2 and len(b.regions) < 2:
        return False
    for one, other in zip((*a.regions, a), (*b.regions, b), strict=False):
        if one is not other:
            is_wider = one is not a or other is not b
            clashes = _clash(one, other.renamed)
            return is_wider and all(knows(f.negate(each.condition)) for each in clashes)
    return False


class _Index:
    """Slots by root and by index, so that those at known and different indices never meet."""

    def __init__(self, knows: Knows, slots: Iterable[Slot] = ()) -> None:
        self._knows = knows
        self._by_root: dict[Root, dict[Indices | None, list[Slot]]] = {}
        for slot in slots:
            self.add(slot)

    def add(self, slot: Slot) -> None:
        self._by_root.setdefault(slot.root, {}).setdefault(slot.known_indices, []).append(slot)

    def clashes(self, slot: Slot) -> Iterator[Clash]:
        if by_indices := self._by_root.get(slot.root):
            known = slot.known_indices
            for indices in by_indices if known is None else (known, None):
                for other in by_indices.get(indices, ()):
                    if not _are_in_separate_regions(other, slot, self._knows):
                        yield from _clash(other, slot.renamed)


def repeats(slots: Sequence[Slot], knows: Knows = _nothing) -> Iterator[Clash]:
    """The ways in which one qubit can be held twice among `slots`."""
    earlier = _Index(knows)
    for slot in slots:
        yield from earlier.clashes(slot)
        earlier.add(slot)
        if slot.variables and not slot.is_injective:
            other = slot.renamed
            yield from _clash(slot, other, f.some(map(f.less, slot.variables, other.variables)))


def overlaps(
    left: Sequence[Slot], right: Sequence[Slot], knows: Knows = _nothing
) -> Iterator[Clash]:
    """The ways in which one qubit can be held both in `left` and in `right`."""
    index = _Index(knows, left)
    for slot in right:
        yield from index.clashes(slot)


def same(a: Value, b: Value) -> Truth:
    """Whether two qubits are one, if their roots can be taken at face value."""
    clashes = overlaps(flat(slots_of(a, 0)), flat(slots_of(b, 0)))
    return f.some(each.condition for each in clashes)
