"""What a λQ# value is to the checker.

    int, bigint, pauli      an `Int` term            bool, result     a `Truth`; `One` is true
    double                  float, `Ratio`, OPAQUE   string           str or OPAQUE
    unit, τ × … × τ         a tuple                  range            `Range`
    qref                    `Qubit`                  τ[]              `Array`
    arr(τ; τ)               `Closure` or `OneOf`

Values never change. Where control flow joins, `merge` makes one value of two and loses nothing but
doubles and strings. The λQ# type checker has vouched for every value, so the `as_…` functions,
which narrow one for mypy, cannot fail.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from enum import Enum
from functools import cache, reduce
from typing import NamedTuple, TypeAlias, TypeVar, cast

from attrs import define, evolve, field, frozen

from qsharp_core import types
from qsharp_core.borrow import budgets
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Formula, Int, Symbol, Term, Truth
from qsharp_core.source import Span
from qsharp_core.terms import Lam, Specialized
from qsharp_core.types import Functors

Value: TypeAlias = (
    "Int | Truth | float | str | Ratio | Blank | Range | Qubit | Array | Closure | OneOf | Values"
)
Values: TypeAlias = "tuple[Value, ...]"
Indices: TypeAlias = tuple[Int, ...]
Bindings: TypeAlias = tuple[tuple[types.TypeVar, types.Type], ...]

T = TypeVar("T")
C = TypeVar("C", bound="Array | Closure")


class Blank(Enum):
    OPAQUE = "a double or a string that is not tracked"
    NOTHING = "no value at all, such as an item of the empty array"


OPAQUE, NOTHING = Blank


@frozen
class Range:
    start: Int
    step: Int
    end: Int


@frozen
class Ratio:
    """A double that is the quotient of two integers or, if `is_logarithm`, its `Lg`."""

    numerator: Int
    denominator: Int = 1
    is_logarithm: bool = False


class Provenance(Enum):
    LOCAL = "allocated by `use` or `borrow`"
    MANUAL = "allocated by a call of the QIR runtime"
    PARAMETER = "passed in, and assumed to differ from every other qubit that is"
    CONTROL = "stands in for the controls of a call, once they are known to be apart"
    FOREIGN = "made by code that the checker did not follow"
    RELEASED = "was local to a block that has ended"
    INVALID = "a default value"


@define(eq=False)
class Root:
    """An allocation, or a family of qubits in the arguments. Two roots share no qubit."""

    name: str
    provenance: Provenance
    dimensions: int = 0
    """How many indices it takes to pick one of its qubits."""
    span: Span | None = None


INVALID = Root("a default qubit", Provenance.INVALID)
FOREIGN = Root("a qubit from elsewhere", Provenance.FOREIGN, 1)


class Referent(NamedTuple):
    """Where `guard` holds, a reference points to the qubit `root[indices]`."""

    guard: Truth
    root: Root
    indices: Indices


@define(eq=False)
class Qubit:
    """The one of `referents` whose guard holds. No two have the same root."""

    referents: tuple[Referent, ...]


def qubit(root: Root, *indices: Int) -> Qubit:
    return Qubit((Referent(True, root, indices),))


def gather(referents: Iterable[Referent]) -> Value:
    """The qubit at whichever of some mutually exclusive referents applies."""
    by_root: dict[Root, Referent] = {}
    for each in referents:
        if each.guard is not False:
            if other := by_root.get(each.root):
                pairs = zip(other.indices, each.indices, strict=True)
                indices = tuple([f.ite(other.guard, a, b) for a, b in pairs])
                each = Referent(f.either(other.guard, each.guard), each.root, indices)
            by_root[each.root] = each
    if len(by_root) == 1:
        [(_, root, indices)] = by_root.values()
        return qubit(root, *indices)
    return Qubit(tuple(by_root.values())) if by_root else NOTHING


class UnknownCode(Enum):
    """What a closure runs, when its code is not at hand.

    The first two capture a number, which tells one such closure from another, and an array of all
    the qubits that the real closure may hold.
    """

    ASSUMED = "safe when it is given distinct qubits that it has not captured"
    LOST = "anything at all"
    INVALID = "a default value, which fails when it is called"


Code: TypeAlias = Lam | Specialized | UnknownCode

_FORMS = (Functors.NONE, Functors.CTL), (Functors.ADJ, Functors.BOTH)


@define(eq=False)
class Closure:
    code: Code
    types: Bindings = ()
    captured: Values = ()
    """The values of the free variables of `code`, in their order."""
    adjoint: bool = False
    controls: int = 0
    """How many times `Controlled` was applied."""
    memo: dict[object, object] = field(factory=dict, init=False, repr=False)

    @property
    def identity(self) -> Hashable:
        """What two closures must share to differ only in what they captured."""
        return self.code, self.types, len(self.captured), self.adjoint, self.controls

    @property
    def form(self) -> Functors:
        return _FORMS[self.adjoint][self.controls > 0]

    @property
    def lam(self) -> Lam:
        """The specialization that a call runs."""
        code = self.code
        assert not isinstance(code, UnknownCode)
        return code if isinstance(code, Lam) else code.form(self.form)

    def under(self, functors: Functors) -> "Closure":
        """This closure, with `Adjoint`, `Controlled` or both applied."""
        if functors is Functors.NONE:
            return self
        adjoint = self.adjoint ^ (functors is not Functors.CTL)
        controls = self.controls + (functors is not Functors.ADJ)
        return Closure(self.code, self.types, self.captured, adjoint, controls)


@define(eq=False)
class OneOf:
    """The one of several closures whose guard holds."""

    cases: tuple[tuple[Truth, Closure], ...]


def closures(value: Value) -> Sequence[tuple[Truth, Closure]]:
    """The closures that a callable may be, each with its guard."""
    if isinstance(value, Closure):
        return ((True, value),)
    return value.cases if isinstance(value, OneOf) else ()


def one_of(cases: Iterable[tuple[Truth, Closure]]) -> Value:
    alike: dict[Hashable, tuple[Truth, Closure]] = {}
    for guard, closure in cases:
        if guard is not False:
            if closure.identity in alike:
                other, first = alike[closure.identity]
                closure = _merge_closures(other, first, closure)
                guard = f.either(other, guard)
            alike[closure.identity] = guard, closure
    if len(alike) > 1:
        return OneOf(tuple(alike.values()))
    return next((closure for _, closure in alike.values()), NOTHING)


def _merge_closures(test: Truth, a: Closure, b: Closure) -> Closure:
    return recaptured(a, (test, b), lambda: merge_all(test, a.captured, b.captured))


def recaptured(closure: Closure, change: Hashable, captured: Callable[[], Values]) -> Closure:
    """`closure` with new captures, made once for each `change`.

    After `op = Then(op, op)` in a loop, a walk would otherwise meet a closure once for each path.
    """
    if change not in closure.memo:
        closure.memo[change] = evolve(closure, captured=captured())
    return cast(Closure, closure.memo[change])


class Array:
    """A length, and an item for each position from zero up to it."""

    __slots__ = ("_items", "length", "memo", "size", "source")

    def __init__(self, length: Int, size: int) -> None:
        self.length = length
        self.size = size
        """How many arrays lie between this one and its items."""
        self.source: Array | None = None
        """The array that this one was sliced from, and that holds each of its items."""
        self.memo: dict[object, object] = {}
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
        return halves[0] if halves[0] is halves[1] else merge(f.less(position, middle), *halves)


class View(Array):
    """An array whose items are computed."""

    __slots__ = ("_item",)

    def __init__(self, length: Int, item: Callable[[Int], Value], size: int = 1) -> None:
        super().__init__(length, size)
        self._item = item

    def _compute(self, position: Int) -> Value:
        return self._item(position)


class Slice(Array):
    """Evenly spaced items of another array, none of them twice. A slice of a slice is one slice."""

    __slots__ = ("base", "start", "step")

    def __init__(self, base: Array, start: Int, step: Int, length: Int) -> None:
        if isinstance(base, Slice):
            start, step = (
                f.add(base.start, f.multiply(base.step, start)),
                f.multiply(base.step, step),
            )
            base = base.base
        super().__init__(length, base.size + 1)
        self.base: Array = base
        self.start: Int = start
        self.step: Int = step

    def _compute(self, position: Int) -> Value:
        return self.base.at(f.add(self.start, f.multiply(self.step, position)))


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
        item: Value = NOTHING
        for inside, candidate in reversed(candidates):
            item = merge(inside, candidate, item)
        return item


class Nested(Array):
    """Many arrays of known lengths, end to end, as one part of another.

    `a += a` in a loop would otherwise double the number of parts each time. A known position is
    looked up exactly. An unknown one gives some item of some part.
    """

    __slots__ = ("_joined", "_offset", "_part")

    def __init__(self, joined: Array) -> None:
        super().__init__(joined.length, max(part.size for part in parts_of(joined)) + 1)
        self._joined = joined
        self._part, self._offset = Symbol("part"), Symbol("offset", natural=True)

    def _compute(self, position: Int) -> Value:
        if isinstance(position, int):
            return self._joined.at(position)
        item: Value = NOTHING
        for number, part in enumerate(dict.fromkeys(parts_of(self._joined))):
            is_chosen = f.equal(self._part(position), number)
            item = merge(is_chosen, part.at(self._offset(position)), item)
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
        last = parts[-1] if parts else None
        if (
            isinstance(last, Items)
            and isinstance(part, Items)
            and len(last.values) + len(part.values) <= budgets.LISTED_ITEMS
        ):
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
        result: Value = NOTHING
        for layer in layers:
            result = merge(layer.covers(at), layer.item(at), result)
        return result

    positions = tuple(position for layer in layers for position in layer.positions)
    return Patch(lambda at: f.some(layer.covers(at) for layer in layers), item, positions)


def _merge_arrays(test: Formula, a: Array, b: Array) -> Array:
    """What both arrays were built from stays in sight, so that a loop can be seen to extend it."""
    if a is b:
        return a
    if isinstance(a, Items) and isinstance(b, Items) and a.length == b.length:
        return Items(merge_all(test, a.values, b.values))
    size = max(a.size, b.size) + 1
    left, right = parts_of(a), parts_of(b)
    if left[0] is right[0]:
        rest = _merge_arrays(test, concatenate(left[1:]), concatenate(right[1:]))
        return concatenate((left[0], rest))
    if left[-1] is right[-1]:
        rest = _merge_arrays(test, concatenate(left[:-1]), concatenate(right[:-1]))
        return concatenate((rest, left[-1]))
    for base in _bases(a):
        if (second := difference(b, base)) and (first := difference(a, base)):
            return Patched(base, _merge_patches(test, first, second), size)
    length = f.ite(test, a.length, b.length)
    return View(length, lambda at: merge(test, a.at(at), b.at(at)), size)


def _merge_patches(test: Formula, a: Patch, b: Patch) -> Patch:
    return Patch(
        cache(lambda at: f.select(test, a.covers(at), b.covers(at))),
        cache(lambda at: merge(test, a.item(at), b.item(at))),
        tuple(dict.fromkeys(a.positions + b.positions)),
    )


def samples(array: Array) -> Iterable[tuple[Truth, Value]]:
    """Values that between them stand for all the items, each with the condition that it exists."""
    for part in parts_of(array):
        if isinstance(part, Items):
            yield from ((True, item) for item in part.values)
        else:
            position, item = general_item(part)
            yield f.less(position, part.length), item


def memoized(function: Callable[[C], T]) -> Callable[[C], T]:
    """Keep a function's result with the array or closure, so that a shared one is walked once."""

    def cached(value: C) -> T:
        if function not in value.memo:
            value.memo[function] = function(value)
        return cast(T, value.memo[function])

    return cached


@memoized
def general_item(array: Array) -> tuple[Term, Value]:
    """A variable for any position, and the item there."""
    position = position_variable()
    return position, array.at(position)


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
    sides = (test, a), (f.negate(test), b)
    match a:
        case bool() | Formula():
            return f.select(test, a, as_truth(b))
        case int() | Term():
            return f.ite(test, a, as_int(b))
        case tuple():
            return merge_all(test, a, as_tuple(b))
        case Qubit():
            return gather(
                Referent(f.both(taken, guard), root, indices)
                for taken, side in sides
                for guard, root, indices in as_qubit(side).referents
            )
        case Array():
            return _merge_arrays(test, a, as_array(b))
        case Range():
            other = as_range(b)
            ends = (a.start, other.start), (a.step, other.step), (a.end, other.end)
            return Range(*(f.ite(test, x, y) for x, y in ends))
        case Closure() | OneOf():
            return one_of(
                (f.both(taken, guard), closure)
                for taken, side in sides
                for guard, closure in closures(side)
            )
    # 0.0 and -0.0 are equal, and are not the same double.
    return a if a == b and repr(a) == repr(b) else OPAQUE


def merge_all(test: Truth, a: Values, b: Values) -> Values:
    return tuple([merge(test, x, y) for x, y in zip(a, b, strict=True)])


def as_int(value: Value) -> Int:
    assert isinstance(value, int | Term)
    return value


def as_truth(value: Value) -> Truth:
    assert isinstance(value, bool | Formula)
    return value


def as_tuple(value: Value) -> Values:
    assert isinstance(value, tuple)
    return value


def as_range(value: Value) -> Range:
    assert isinstance(value, Range)
    return value


def as_qubit(value: Value) -> Qubit:
    assert isinstance(value, Qubit)
    return value


def as_array(value: Value) -> Array:
    assert isinstance(value, Array)
    return value
