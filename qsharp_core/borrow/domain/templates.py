"""The most general value of a shape: each integer, length and qubit in it is an unknown.

The template for `(Int, Qubit[])`, with its qubits from the one-dimensional root r, is

    (n, an array of length m whose item p is r[g(p)])

for fresh symbols n, m and g. Templates stand for a callable's parameters, for a loop's variables in
any iteration, and for whatever the checker has stopped tracking.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

from attrs import evolve

from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.shapes import (
    CAPTURED,
    ITEM,
    ArrayShape,
    CallableShape,
    Key,
    Shape,
    Simple,
    TupleShape,
)
from qsharp_core.borrow.domain.values import Indices, Provenance, Root, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Int, Symbol, Term, Truth

_Maker: TypeAlias = Callable[[Indices], Value]


class _Part(NamedTuple):
    """A part of a value, as `Template` walks down to it."""

    name: str
    key: Key = ()
    dimensions: int = 0
    """How many arrays lie around it."""
    read: Callable[[Value], Value] | None = lambda value: value
    """How to get this part of a whole value, unless it is inside an array or a closure."""

    def then(self, step: Callable[[Value], Value]) -> "_Part":
        read = self.read
        return self._replace(read=read and (lambda value: step(read(value))))

    def down(self, step: int | str) -> Key:
        return self.key if CAPTURED in self.key else (*self.key, step)

    def item(self, number: int, name: str | None = None) -> "_Part":
        inner = self._replace(name=name or f"{self.name}.{number}", key=self.down(number))
        return inner.then(lambda value: v.as_tuple(value)[number])


class Scalar(NamedTuple):
    """A symbol of a template that lies inside no array, and the term for it in another value."""

    symbol: Symbol
    read: Callable[[Value], Int]
    shape: Shape
    """What it comes from: an integer, an array whose length it is, and so on."""


class Template:
    """The most general value of a shape whose qubits come from some roots.

    Its symbols are functions of a context, the counters of the loops around it, so that one
    template gives a value for every iteration. With an `origin` they stand for inputs or outcomes,
    which a real run can choose. `magnitudes` lists the integers that are not presumed to be small.
    """

    def __init__(
        self,
        shape: Shape,
        roots: Sequence[Root],
        name: str = "",
        origin: Hashable = None,
        magnitudes: Mapping[Key, int] | None = None,
    ) -> None:
        self.shape = shape
        self.roots = roots
        self.scalars: list[Scalar] = []
        self.symbols: list[Symbol] = []
        self.integers: dict[Key, Symbol] = {}
        """The symbol for each integer outside closures, in arrays too."""
        self._origin = origin
        self._magnitudes = magnitudes or {}
        self._make = self._maker(shape, _Part(name))

    def value(self, context: Indices = ()) -> Value:
        return self._make(context)

    def assignment(self, value: Value, context: Indices = ()) -> dict[Term, Int]:
        """What the scalars are where the template is `value`."""
        return {scalar.symbol(*context): scalar.read(value) for scalar in self.scalars}

    def _symbol(self, part: _Part, shape: Shape, *, natural: bool = False) -> Symbol:
        is_chosen = self._origin is not None and CAPTURED not in part.key
        origin = (self._origin, part.key) if is_chosen else None
        symbol = Symbol(part.name, natural=natural, origin=origin)
        self.symbols.append(symbol)
        if read := part.read:
            self.scalars.append(Scalar(symbol, lambda value: v.as_int(read(value)), shape))
        return symbol

    def _item(self, part: _Part, number: int) -> _Part:
        return part.item(number)

    def _maker(self, shape: Shape, part: _Part) -> _Maker:
        match shape:
            case Simple.INT:
                number = self._symbol(part, shape)
                number.magnitude = self._magnitudes.get(part.key)
                if CAPTURED not in part.key:
                    self.integers[part.key] = number
                return lambda at: number(*at)
            case Simple.BOOL:
                flag = self._symbol(part.then(lambda x: f.ite(v.as_truth(x), 1, 0)), shape)
                flag.magnitude = 1
                return lambda at: f.less(0, flag(*at))
            case Simple.QUBIT:
                return self._qubit(part)
            case Simple.RANGE:
                triple = part.then(_ends)
                names = enumerate(f"{part.name}.{each}" for each in ("Start", "Step", "End"))
                ends = [self._symbol(triple.item(*name), shape) for name in names]
                for position, end in enumerate(ends):
                    end.magnitude = self._magnitudes.get((*part.key, position))
                return lambda at: v.Range(*(end(*at) for end in ends))
            case TupleShape(items):
                makers = [self._maker(item, self._item(part, n)) for n, item in enumerate(items)]
                return lambda at: tuple([make(at) for make in makers])
            case ArrayShape():
                return self._array(shape, part)
            case CallableShape():
                return self._callable(shape, part)
        return lambda _: v.Blank[shape.name]

    def _array(self, shape: ArrayShape, part: _Part) -> _Maker:
        if shape.item is Simple.NOTHING:
            return lambda _: v.Items(())
        measured = part._replace(name=f"Length({part.name})").then(lambda x: v.as_array(x).length)
        length = self._symbol(measured, shape, natural=True)
        inner = _Part(part.name + ITEM, part.down(ITEM), part.dimensions + 1, None)
        make = self._maker(shape.item, inner)
        return lambda at: v.View(length(*at), lambda position: make((*at, position)))

    def _callable(self, shape: CallableShape, part: _Part) -> _Maker:
        identities = [case.identity for case in shape.cases]

        def ordinal(value: Value) -> Int:
            cases = [(g, c.identity) for g, c in v.closures(value) if c.identity in identities]
            return _pick((guard, identities.index(identity)) for guard, identity in cases)

        guards = self._guards(part.then(ordinal), shape, len(identities))
        inside = part._replace(key=part.down(CAPTURED), read=None)
        makers = [self._maker(case.captured, inside) for case in shape.cases]
        return lambda at: v.one_of(
            (guard, evolve(case.example, captured=v.as_tuple(make(at))))
            for guard, case, make in zip(guards(at), shape.cases, makers, strict=True)
        )

    def _guards(self, part: _Part, shape: Shape, count: int) -> Callable[[Indices], list[Truth]]:
        """`count` guards, of which exactly one holds."""
        if count < 2:
            return lambda _: [True] * count
        which = self._symbol(part, shape, natural=True)
        return lambda at: [
            (f.equal if number < count - 1 else f.at_most)(number, which(*at))
            for number in range(count)
        ]

    def _qubit(self, part: _Part) -> _Maker:
        # With no roots an array can only be empty. A lone qubit is given one all the same, so that
        # a mistake about the roots can never make the code after it look dead.
        roots = self.roots or (() if part.dimensions else (v.FOREIGN,))

        def coordinate(axis: int) -> _Part:
            return part.then(lambda qubit: coordinates(v.as_qubit(qubit), roots)[axis])

        guards = self._guards(coordinate(0), Simple.QUBIT, len(roots))
        indices = [self._symbol(coordinate(1 + axis), Simple.QUBIT) for axis in _axes(roots)]
        return lambda at: v.gather(
            v.Referent(guard, root, tuple([each(*at) for each in indices[: root.dimensions]]))
            for guard, root in zip(guards(at), roots, strict=True)
        )


def _ends(value: Value) -> Value:
    range_ = v.as_range(value)
    return range_.start, range_.step, range_.end


def _axes(roots: Sequence[Root]) -> range:
    return range(max((root.dimensions for root in roots), default=0))


def coordinates(qubit: v.Qubit, roots: Sequence[Root]) -> list[Int]:
    """The number of the qubit's root among `roots`, and then its indices."""
    referents = qubit.referents
    return [
        _pick((guard, roots.index(root)) for guard, root, _ in referents),
        *(
            _pick((g, indices[axis]) for g, _, indices in referents if axis < len(indices))
            for axis in _axes(roots)
        ),
    ]


def _pick(cases: Iterable[tuple[Truth, Int]]) -> Int:
    *others, (_, last) = list(cases) or [(True, 0)]
    return reduce(lambda rest, case: f.ite(case[0], case[1], rest), others, last)


class Formals(Template):
    """The parameters of a callable that is analysed on its own: all their qubits differ.

    Each place in the shape that holds qubits gets a root to itself, and `keys` says which.
    """

    def __init__(
        self,
        shape: Shape,
        names: Mapping[Key, str],
        origin: Hashable,
        magnitudes: Mapping[Key, int] | None = None,
    ) -> None:
        self.keys: dict[Root, Key] = {}
        self._names = names
        super().__init__(shape, (), names.get((), ""), origin, magnitudes)

    def _item(self, part: _Part, number: int) -> _Part:
        if CAPTURED in part.key:
            return part
        return part.item(number, self._names.get((*part.key, number)))

    def _qubit(self, part: _Part) -> _Maker:
        root = Root(part.name, Provenance.PARAMETER, part.dimensions)
        self.keys[root] = part.key
        return lambda at: v.qubit(root, *at)

    def numbers(self, value: Value) -> list[Int]:
        """The integers and lengths of a value that has this shape."""
        numeric = [x for x in self.scalars if x.shape is Simple.INT or x.symbol.natural]
        return [scalar.read(value) for scalar in numeric]
