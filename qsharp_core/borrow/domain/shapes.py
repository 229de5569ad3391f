"""Shapes, and the most general value of a shape.

A shape is a type that also says which code a callable runs. An operation is summarised once for
each shape of argument, and a loop's variables keep one shape from iteration to iteration.
"""

from collections.abc import Callable, Hashable, Iterable, Sequence
from enum import Enum
from functools import reduce
from typing import NamedTuple, TypeAlias

from attrs import evolve, field, frozen

from qsharp_core import types
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.values import Closure, Provenance, Root, Stranger, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Formula, Int, Symbol, Term, Truth


class Simple(Enum):
    INT = "int"
    BOOL = "bool"
    RANGE = "range"
    QUBIT = "qubit"
    OPAQUE = "opaque"
    NOTHING = "nothing"


@frozen(cache_hash=True)
class TupleShape:
    items: tuple["Shape", ...]


@frozen
class ArrayShape:
    item: "Shape"


@frozen
class ClosureShape:
    identity: Hashable
    captured: TupleShape
    example: Closure = field(eq=False)


@frozen
class CallableShape:
    cases: tuple[ClosureShape, ...]


Shape: TypeAlias = Simple | TupleShape | ArrayShape | CallableShape

Key: TypeAlias = tuple[Hashable, ...]
"""The way down to a part of a value: tuple positions, `ITEM`, and identities of closures."""

ITEM = "[]"

_OF_CLASS: dict[type, Shape] = {
    **dict.fromkeys((int, Term), Simple.INT),
    **dict.fromkeys((bool, Formula), Simple.BOOL),
    **dict.fromkeys((float, str), Simple.OPAQUE),
    v.Range: Simple.RANGE,
    v.Qubit: Simple.QUBIT,
}

_OF_TYPE: dict[types.Type, Shape] = {
    **dict.fromkeys((types.INT, types.BIGINT, types.PAULI), Simple.INT),
    **dict.fromkeys((types.BOOL, types.RESULT), Simple.BOOL),
    types.RANGE: Simple.RANGE,
    types.QREF: Simple.QUBIT,
    types.UNIT: TupleShape(()),
}


def _samples(array: v.Array) -> Iterable[Value]:
    """Values that between them have all the shapes and roots of the items."""
    for part in v.parts_of(array):
        yield from part.values if isinstance(part, v.Items) else [part.at(v.position_variable())]


def shape_of(value: Value) -> Shape:
    if simple := _OF_CLASS.get(type(value)):
        return simple
    if isinstance(value, tuple):
        return TupleShape(tuple(map(shape_of, value)))
    if isinstance(value, v.Array):
        if value.shape is None:
            shapes: list[Shape] = [Simple.NOTHING, *map(shape_of, _samples(value))]
            value.shape = ArrayShape(reduce(widen, shapes))
        shape: Shape = value.shape
        return shape
    if isinstance(value, v.Blank):
        return Simple[value.name]
    return CallableShape(
        tuple(
            ClosureShape(each.identity, TupleShape(tuple(map(shape_of, each.captured))), each)
            for _, each in v.closures(value)
        )
    )


def roots_of(value: Value) -> tuple[Root, ...]:
    """The roots of all the qubits that `value` may hold or have captured."""
    if isinstance(value, v.Qubit):
        return tuple([place.root for place in value.places])
    if isinstance(value, tuple):
        return tuple({root: None for item in value for root in roots_of(item)})
    if isinstance(value, v.Array):
        if value.roots is None:
            value.roots = roots_of(tuple(_samples(value)))
        return value.roots
    if isinstance(value, Closure | v.OneOf):
        return roots_of(tuple([closure.captured for _, closure in v.closures(value)]))
    return ()


def _stranger(code: Stranger) -> Shape:
    """An assumed callable captures a number that tells it from others, and a lost one any qubit."""
    return shape_of(
        Closure(code, captured=(v.qubit(v.FOREIGN, 0) if code is Stranger.LOST else 0,))
    )


def shape_of_type(type_: types.Type, callables: Stranger) -> Shape:
    match type_:
        case types.Product(items):
            return TupleShape(tuple(shape_of_type(item, callables) for item in items))
        case types.Array(item):
            return ArrayShape(shape_of_type(item, callables))
        case types.Arrow():
            return _stranger(callables)
    return _OF_TYPE.get(type_, Simple.OPAQUE)


def widen(a: Shape, b: Shape) -> Shape:
    """The shape that covers two shapes of one type. It is `a` itself if that covers `b`."""
    if a == b or b is Simple.NOTHING:
        return a
    match a, b:
        case Simple.NOTHING, _:
            return b
        case TupleShape(), TupleShape():
            return TupleShape(tuple(map(widen, a.items, b.items)))
        case ArrayShape(), ArrayShape():
            return ArrayShape(widen(a.item, b.item))
        case CallableShape(), CallableShape():
            cases = {case.identity: case for case in a.cases}
            for case in b.cases:
                known = cases.get(case.identity, case)
                captured = TupleShape(tuple(map(widen, known.captured.items, case.captured.items)))
                cases[case.identity] = evolve(known, captured=captured)
            return CallableShape(tuple(cases.values()))
    return Simple.OPAQUE


def forget_code(shape: Shape) -> Shape:
    """`shape` with every callable lost, for closures that nest without end."""
    match shape:
        case TupleShape(items):
            return TupleShape(tuple(map(forget_code, items)))
        case ArrayShape(item):
            return ArrayShape(forget_code(item))
        case CallableShape():
            return _stranger(Stranger.LOST)
    return shape


def closures_in(shape: Shape) -> int:
    match shape:
        case TupleShape(items):
            return sum(map(closures_in, items))
        case ArrayShape(item):
            return closures_in(item)
        case CallableShape(cases):
            return sum(1 + closures_in(case.captured) for case in cases)
    return 0


Indices: TypeAlias = tuple[Int, ...]
_Maker: TypeAlias = Callable[[Indices], Value]


class Part(NamedTuple):
    """A part of a value, as `Template` walks down to it."""

    name: str
    key: Key = ()
    dimensions: int = 0
    read: Callable[[Value], Value] | None = lambda value: value
    """How to get this part of a whole value, unless it is inside an array or a closure."""

    def then(self, step: Callable[[Value], Value]) -> "Part":
        read = self.read
        return self._replace(read=read and (lambda value: step(read(value))))

    def item(self, number: int, name: str | None = None) -> "Part":
        inner = self._replace(name=name or f"{self.name}.{number}", key=(*self.key, number))
        return inner.then(lambda value: value[number])


class Scalar(NamedTuple):
    """A symbol of a template that lies inside no array, and the term for it in another value."""

    symbol: Symbol
    read: Callable[[Value], Int]
    shape: Shape
    """What it comes from: an integer, an array whose length it is, and so on."""


class Template:
    """The most general value of a shape whose qubits come from some roots.

    Its symbols are functions of a context, the counters of the loops around it, so that one
    template gives a value for every iteration.
    """

    def __init__(
        self, shape: Shape, roots: Sequence[Root], name: str = "", origin: Hashable = None
    ) -> None:
        self.shape = shape
        self.scalars: list[Scalar] = []
        self.symbols: list[Symbol] = []
        self.roots = roots
        self._origin = origin
        self._make = self._maker(shape, Part(name))

    def value(self, context: Indices = ()) -> Value:
        return self._make(context)

    def assignment(self, value: Value, context: Indices = ()) -> dict[Term, Int]:
        """What the scalars are where the template is `value`."""
        return {scalar.symbol(*context): scalar.read(value) for scalar in self.scalars}

    def _symbol(self, part: Part, shape: Shape, *, natural: bool = False) -> Symbol:
        symbol = Symbol(
            part.name, natural=natural, origin=self._origin and (self._origin, part.key)
        )
        self.symbols.append(symbol)
        if part.read:
            self.scalars.append(Scalar(symbol, part.read, shape))
        return symbol

    def _item(self, part: Part, number: int) -> Part:
        return part.item(number)

    def _maker(self, shape: Shape, part: Part) -> _Maker:
        match shape:
            case Simple.INT:
                number = self._symbol(part, shape)
                return lambda at: number(*at)
            case Simple.BOOL:
                flag = self._symbol(part.then(lambda truth: f.ite(truth, 1, 0)), shape)
                return lambda at: f.less(0, flag(*at))
            case Simple.QUBIT:
                return self._qubit(part)
            case Simple.RANGE:
                triple = part.then(lambda range_: (range_.start, range_.step, range_.end))
                names = enumerate(f"{part.name}.{each}" for each in ("Start", "Step", "End"))
                ends = [self._symbol(triple.item(*name), shape) for name in names]
                return lambda at: v.Range(*(end(*at) for end in ends))
            case TupleShape(items):
                makers = [self._maker(item, self._item(part, n)) for n, item in enumerate(items)]
                return lambda at: tuple([make(at) for make in makers])
            case ArrayShape():
                return self._array(shape, part)
            case CallableShape():
                return self._callable(shape, part)
        return lambda _: v.Blank[shape.name]

    def _array(self, shape: ArrayShape, part: Part) -> _Maker:
        if shape.item is Simple.NOTHING:
            return lambda _: v.Items(())
        measured = part._replace(name=f"Length({part.name})").then(lambda array: array.length)
        length = self._symbol(measured, shape, natural=True)
        inner = Part(part.name + ITEM, (*part.key, ITEM), part.dimensions + 1, None)
        make = self._maker(shape.item, inner)
        return lambda at: v.View(length(*at), lambda position: make((*at, position)))

    def _callable(self, shape: CallableShape, part: Part) -> _Maker:
        identities = [case.identity for case in shape.cases]

        def ordinal(value: Value) -> Int:
            cases = [(g, c.identity) for g, c in v.closures(value) if c.identity in identities]
            return _pick((guard, identities.index(identity)) for guard, identity in cases)

        guards = self._guards(part.then(ordinal), shape, len(identities))
        makers = [
            self._maker(case.captured, part._replace(key=(*part.key, case.identity), read=None))
            for case in shape.cases
        ]
        return lambda at: v.one_of(
            (guard, evolve(case.example, captured=make(at)))
            for guard, case, make in zip(guards(at), shape.cases, makers, strict=True)
        )

    def _guards(self, part: Part, shape: Shape, count: int) -> Callable[[Indices], list[Truth]]:
        """`count` guards, of which exactly one holds."""
        if count < 2:
            return lambda _: [True] * count
        which = self._symbol(part, shape, natural=True)
        return lambda at: [
            (f.equal if number < count - 1 else f.at_most)(number, which(*at))
            for number in range(count)
        ]

    def _qubit(self, part: Part) -> _Maker:
        roots = self.roots

        def coordinate(axis: int) -> Part:
            return part.then(lambda qubit: coordinates(qubit, roots)[axis])

        guards = self._guards(coordinate(0), Simple.QUBIT, len(roots))
        index = [self._symbol(coordinate(1 + axis), Simple.QUBIT) for axis in _axes(roots)]
        return lambda at: v.gather(
            v.Place(guard, root, tuple([each(*at) for each in index[: root.dimensions]]))
            for guard, root in zip(guards(at), roots, strict=True)
        )


def _axes(roots: Sequence[Root]) -> range:
    return range(max((root.dimensions for root in roots), default=0))


def coordinates(qubit: v.Qubit, roots: Sequence[Root]) -> list[Int]:
    """The number of the qubit's root among `roots`, and then its indices."""
    places = qubit.places
    return [
        _pick((guard, roots.index(root)) for guard, root, _ in places),
        *(
            _pick((g, index[axis]) for g, _, index in places if axis < len(index))
            for axis in _axes(roots)
        ),
    ]


def _pick(cases: Iterable[tuple[Truth, Int]]) -> Int:
    *others, (_, last) = list(cases) or [(True, 0)]
    return reduce(lambda rest, case: f.ite(case[0], case[1], rest), others, last)


class Formals(Template):
    """The arguments of an operation that is analysed on its own: all their qubits differ."""

    def __init__(self, shape: Shape, names: dict[Key, str], origin: Hashable = "argument") -> None:
        self.keys: dict[Root, Key] = {}
        self._names = names
        super().__init__(shape, (), names.get((), ""), origin)

    def _item(self, part: Part, number: int) -> Part:
        return part.item(number, self._names.get((*part.key, number)))

    def _qubit(self, part: Part) -> _Maker:
        root = Root(part.name, Provenance.PARAMETER, part.dimensions)
        self.keys[root] = part.key
        return lambda at: v.qubit(root, *at)
