"""What a λQ# value is to the checker.

    int, bigint, pauli      an `Int` term            bool, result     a `Truth`; `One` is true
    double, string          Python's own, or OPAQUE  unit, τ × … × τ  a tuple
    range                   `Range`                  τ[]              `Array`
    qref                    `Qubit`                  arr(τ; τ)        `Closure` or `OneOf`

Values never change. Where control flow joins, `merge` makes one value of two and loses nothing but
doubles and strings.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from enum import Enum
from functools import reduce
from typing import Any, NamedTuple, TypeAlias

from attrs import define, evolve, frozen

from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Formula, Int, Symbol, Term, Truth
from qsharp_core.source import Span
from qsharp_core.terms import Lam, Specialized
from qsharp_core.types import Type, TypeVar

Value: TypeAlias = Any
"""The λQ# type checker has vouched for every value, so Python's is not asked to."""

Bindings: TypeAlias = tuple[tuple[TypeVar, Type], ...]


class Blank(Enum):
    OPAQUE = "a value that is not tracked"
    NOTHING = "no value at all, such as an item of the empty array"


OPAQUE, NOTHING = Blank


@frozen
class Range:
    start: Int
    step: Int
    end: Int


class Provenance(Enum):
    LOCAL = "allocated by `use` or `borrow`"
    PARAMETER = "passed in, and assumed to differ from every other qubit that is"
    CONTROL = "stands in for the controls of a call, once they are known to be apart"
    FOREIGN = "returned by code that the checker cannot see"
    RELEASED = "was local to a block that has ended"
    INVALID = "a default value"


@define(eq=False)
class Root:
    """An allocation, or a family of qubits in the arguments. Two roots share no qubit."""

    name: str
    provenance: Provenance
    dimensions: int = 0
    span: Span | None = None


INVALID = Root("a default qubit", Provenance.INVALID)
FOREIGN = Root("a qubit from elsewhere", Provenance.FOREIGN, 1)


class Place(NamedTuple):
    guard: Truth
    root: Root
    indices: tuple[Int, ...]


@define(eq=False)
class Qubit:
    """The one of `places` whose guard holds. No two have the same root."""

    places: tuple[Place, ...]


def qubit(root: Root, *index: Int) -> Qubit:
    return Qubit((Place(True, root, index),))


def gather(places: Iterable[Place]) -> Value:
    """The qubit at whichever of some mutually exclusive places applies."""
    by_root: dict[Root, Place] = {}
    for place in places:
        if place.guard is not False:
            if other := by_root.get(place.root):
                pairs = zip(other.indices, place.indices, strict=True)
                index = tuple([f.ite(other.guard, a, b) for a, b in pairs])
                place = Place(f.either(other.guard, place.guard), place.root, index)
            by_root[place.root] = place
    if len(by_root) == 1:
        [(_, root, index)] = by_root.values()
        return qubit(root, *index)
    return Qubit(tuple(by_root.values())) if by_root else NOTHING


class Stranger(Enum):
    """A callable whose code is not at hand."""

    ASSUMED = "an argument of an operation that nothing calls"
    LOST = "one that the checker lost track of"
    INVALID = "a default value"


Code: TypeAlias = Lam | Specialized | Stranger


@frozen(eq=False)
class Closure:
    code: Code
    types: Bindings = ()
    captured: tuple[Value, ...] = ()
    """The values of the free variables of `code`, in their order."""
    adjoint: bool = False
    controls: int = 0
    """How many times `Controlled` was applied."""

    @property
    def identity(self) -> Hashable:
        """What two closures must share to differ only in what they captured."""
        return self.code, self.types, len(self.captured), self.adjoint, self.controls


@define(eq=False)
class OneOf:
    """The one of several closures whose guard holds."""

    cases: tuple[tuple[Truth, Closure], ...]


def closures(value: Closure | OneOf) -> Sequence[tuple[Truth, Closure]]:
    return value.cases if isinstance(value, OneOf) else ((True, value),)


def one_of(cases: Iterable[tuple[Truth, Closure]]) -> Value:
    alike: dict[Hashable, tuple[Truth, Closure]] = {}
    for guard, closure in cases:
        if guard is not False:
            if closure.identity in alike:
                other, first = alike[closure.identity]
                closure = evolve(first, captured=merge(other, first.captured, closure.captured))
                guard = f.either(other, guard)
            alike[closure.identity] = guard, closure
    if len(alike) > 1:
        return OneOf(tuple(alike.values()))
    return next((closure for _, closure in alike.values()), NOTHING)


class Array:
    """A length, and an item for each position from zero up to it."""

    __slots__ = ("_items", "length", "roots", "shape", "size")

    def __init__(self, length: Int, size: int) -> None:
        self.length = length
        self.size = size
        """How many arrays lie between this one and its items."""
        self.shape: Any = None
        self.roots: tuple[Root, ...] | None = None
        """These two are filled in by `shapes` when it is first asked."""
        self._items: dict[Int, Value] = {}

    def at(self, position: Int) -> Value:
        """The item at `position`, which means nothing unless that is in range."""
        if position not in self._items:
            self._items[position] = self._compute(position)
        return self._items[position]

    def _compute(self, position: Int) -> Value:
        raise NotImplementedError


class Items(Array):
    """An array whose items are listed."""

    __slots__ = ("values",)

    def __init__(self, values: Sequence[Value]) -> None:
        super().__init__(len(values), 0)
        self.values = tuple(values)

    def _compute(self, position: Int) -> Value:
        if isinstance(position, Term):
            return self._search(position, 0, len(self.values)) if self.values else NOTHING
        return self.values[position] if 0 <= position < len(self.values) else NOTHING

    def _search(self, position: Term, low: int, high: int) -> Value:
        if high - low == 1:
            return self.values[low]
        middle = (low + high) // 2
        halves = self._search(position, low, middle), self._search(position, middle, high)
        return merge(f.less(position, middle), *halves)


class View(Array):
    """An array whose items are computed."""

    __slots__ = ("_item",)

    def __init__(self, length: Int, item: Callable[[Int], Value], size: int = 1) -> None:
        super().__init__(length, size)
        self._item = item

    def _compute(self, position: Int) -> Value:
        return self._item(position)


class Joined(Array):
    """Two or more arrays, end to end. None of them is itself joined."""

    __slots__ = ("parts",)

    def __init__(self, parts: Sequence[Array]) -> None:
        length = reduce(f.add, [part.length for part in parts])
        super().__init__(length, max(part.size for part in parts) + len(parts))
        self.parts = tuple(parts)

    def _compute(self, position: Int) -> Value:
        candidates = []
        for number, part in enumerate(self.parts, 1):
            inside = number == len(self.parts) or f.less(position, part.length)
            if inside is not False:
                candidates.append((inside, part.at(position)))
            if inside is True:
                break
            position = f.subtract(position, part.length)
        item = NOTHING
        for inside, candidate in reversed(candidates):
            item = merge(inside, candidate, item)
        return item


class Patch(NamedTuple):
    """New items for some positions."""

    covers: Callable[[Int], Truth]
    item: Callable[[Int], Value]
    positions: tuple[Int, ...] = ()
    """Some that it may cover, from which a loop's effect is guessed."""


class Patched(Array):
    """An array with some items replaced."""

    __slots__ = ("base", "patch")

    def __init__(self, base: Array, patch: Patch, size: int) -> None:
        super().__init__(base.length, size)
        self.base = base
        self.patch = patch

    def _compute(self, position: Int) -> Value:
        return merge(self.patch.covers(position), self.patch.item(position), self.base.at(position))


def parts_of(array: Array) -> tuple[Array, ...]:
    return array.parts if isinstance(array, Joined) else (array,)


def concatenate(arrays: Iterable[Array]) -> Array:
    parts: list[Array] = []
    for part in [part for array in arrays for part in parts_of(array) if part.length != 0]:
        if parts and isinstance(last := parts[-1], Items) and isinstance(part, Items):
            parts[-1] = Items(last.values + part.values)
        else:
            parts.append(part)
    return Joined(parts) if len(parts) > 1 else parts[0] if parts else Items(())


def _bases(array: Array) -> list[Array]:
    """`array`, what it patches, and so on."""
    chain = [array]
    while isinstance(top := chain[-1], Patched):
        chain.append(top.base)
    return chain


def difference(array: Array, base: Array) -> Patch | None:
    """The patch that makes `array` of `base`, if it was made by patches."""
    chain = _bases(array)
    if base not in chain:
        return None
    layers = [each.patch for each in chain[: chain.index(base)] if isinstance(each, Patched)][::-1]

    def item(at: Int) -> Value:
        result = NOTHING
        for layer in layers:
            result = merge(layer.covers(at), layer.item(at), result)
        return result

    positions = tuple(position for layer in layers for position in layer.positions)
    return Patch(lambda at: f.some(layer.covers(at) for layer in layers), item, positions)


def _merge_arrays(test: Formula, a: Array, b: Array) -> Array:
    """What both arrays were built from stays in sight, so that a loop can be seen to extend it."""
    if isinstance(a, Items) and isinstance(b, Items) and a.length == b.length:
        return Items(merge(test, a.values, b.values))
    size = max(a.size, b.size) + 1
    left, right = parts_of(a), parts_of(b)
    if left[0] is right[0]:
        return concatenate((left[0], merge(test, concatenate(left[1:]), concatenate(right[1:]))))
    if left[-1] is right[-1]:
        rest = merge(test, concatenate(left[:-1]), concatenate(right[:-1]))
        return concatenate((rest, left[-1]))
    for base in _bases(a):
        if (second := difference(b, base)) and (first := difference(a, base)):
            return Patched(base, _merge_patches(test, first, second), size)
    length = f.ite(test, a.length, b.length)
    return View(length, lambda at: merge(test, a.at(at), b.at(at)), size)


def _merge_patches(test: Formula, a: Patch, b: Patch) -> Patch:
    return Patch(
        lambda at: f.select(test, a.covers(at), b.covers(at)),
        lambda at: merge(test, a.item(at), b.item(at)),
        a.positions + b.positions,
    )


def position_variable() -> Term:
    """A fresh variable for any position in an array."""
    symbol = Symbol("position", natural=True)
    symbol.exact = True
    return symbol()


def merge(test: Truth, a: Value, b: Value) -> Value:
    """The value that is `a` where `test` holds and `b` elsewhere."""
    if isinstance(test, bool):
        return a if test else b
    if a is b or a is NOTHING or b is NOTHING:
        return b if a is NOTHING else a
    if a is OPAQUE or b is OPAQUE:
        return OPAQUE
    match a:
        case bool() | Formula():
            return f.select(test, a, b)
        case int() | Term():
            return f.ite(test, a, b)
        case tuple():
            return tuple([merge(test, x, y) for x, y in zip(a, b, strict=True)])
        case Qubit():
            sides = (test, a), (f.negate(test), b)
            return gather(
                Place(f.both(taken, guard), root, index)
                for taken, side in sides
                for guard, root, index in side.places
            )
        case Array():
            return _merge_arrays(test, a, b)
        case Range():
            return Range(*merge(test, (a.start, a.step, a.end), (b.start, b.step, b.end)))
        case Closure() | OneOf():
            return one_of(
                (f.both(taken, guard), closure)
                for taken, side in ((test, a), (f.negate(test), b))
                for guard, closure in closures(side)
            )
    return a if repr(a) == repr(b) else OPAQUE  # 0.0 and -0.0 are equal, and not the same
