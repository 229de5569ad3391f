"""Shapes, and what else can be read off a value as a whole.

A shape is a type that also says which code a callable runs. A loop's variables must keep one shape
from iteration to iteration, so that one template can stand for them.
"""

from collections.abc import Hashable, Iterator
from enum import Enum
from functools import reduce
from typing import TypeAlias

from attrs import evolve, field, frozen

from qsharp_core import types
from qsharp_core.borrow import budgets
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.values import Closure, Root, UnknownCode, Value, memoized
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Formula, Int, Term, Truth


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

Key: TypeAlias = tuple[int | str, ...]
"""The way down to a part of a value: positions in tuples, `ITEM`, and at most one `CAPTURED`."""

ITEM = "[]"
CAPTURED = "captured"
"""All that a closure has captured is one part, whatever lies inside."""

_OF_CLASS: dict[type, Shape] = {
    **dict.fromkeys((int, Term), Simple.INT),
    **dict.fromkeys((bool, Formula), Simple.BOOL),
    **dict.fromkeys((float, str, v.Ratio), Simple.OPAQUE),
    v.Range: Simple.RANGE,
    v.Qubit: Simple.QUBIT,
}

_OF_TYPE: dict[types.Type, Shape] = {
    **dict.fromkeys((types.INT, types.BIGINT, types.PAULI), Simple.INT),
    **dict.fromkeys((types.BOOL, types.RESULT), Simple.BOOL),
    **dict.fromkeys((types.DOUBLE, types.STRING), Simple.OPAQUE),
    types.RANGE: Simple.RANGE,
    types.UNIT: TupleShape(()),
}

_UNKNOWN_CAPTURES = TupleShape((Simple.INT, ArrayShape(Simple.QUBIT)))


def shape_of(value: Value) -> Shape:
    if simple := _OF_CLASS.get(type(value)):
        return simple
    if isinstance(value, tuple):
        return TupleShape(tuple(map(shape_of, value)))
    if isinstance(value, v.Array):
        return _array_shape(value)
    if isinstance(value, v.Blank):
        return Simple[value.name]
    return CallableShape(tuple(_closure_shape(each) for _, each in v.closures(value)))


@memoized
def _array_shape(array: v.Array) -> Shape:
    shapes: list[Shape] = [Simple.NOTHING, *(shape_of(item) for _, item in v.samples(array))]
    return ArrayShape(reduce(widen, shapes))


@memoized
def _closure_shape(closure: Closure) -> ClosureShape:
    return ClosureShape(
        closure.identity, TupleShape(tuple(map(shape_of, closure.captured))), closure
    )


def _unknown_callable(code: UnknownCode) -> Shape:
    example = Closure(code, captured=(0, v.Items(())))
    return CallableShape((ClosureShape(example.identity, _UNKNOWN_CAPTURES, example),))


def shape_of_type(type_: types.Type, callables: UnknownCode) -> Shape:
    """A `'T` that nothing has bound is taken for one qubit."""
    match type_:
        case types.Product(items):
            return TupleShape(tuple(shape_of_type(item, callables) for item in items))
        case types.Array(item):
            return ArrayShape(shape_of_type(item, callables))
        case types.Arrow():
            return _unknown_callable(callables)
    return _OF_TYPE.get(type_, Simple.QUBIT)


def leaf_types(type_: types.Type, key: Key = ()) -> dict[Key, types.Type]:
    """The parts of a type that are neither tuples nor arrays."""
    if isinstance(type_, types.Array):
        return leaf_types(type_.item, (*key, ITEM))
    if not isinstance(type_, types.Product):
        return {key: type_}
    parts = (leaf_types(item, (*key, number)) for number, item in enumerate(type_.items))
    return {inner: leaf for part in parts for inner, leaf in part.items()}


def integer_keys(type_: types.Type) -> list[Key]:
    """Where `integers_in` finds an `Int` in a value of this type."""
    parts: dict[types.Type, list[Key]] = {types.INT: [()], types.RANGE: [(0,), (1,), (2,)]}
    leaves = leaf_types(type_).items()
    return [(*key, *part) for key, leaf in leaves for part in parts.get(leaf, ())]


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


def without_code(shape: Shape, callables: UnknownCode) -> Shape:
    """`shape` with the code of every callable dropped, for closures that nest without end."""
    match shape:
        case TupleShape(items):
            return TupleShape(tuple(without_code(item, callables) for item in items))
        case ArrayShape(item):
            return ArrayShape(without_code(item, callables))
        case CallableShape():
            return _unknown_callable(callables)
    return shape


def has_many_closures(shape: Shape) -> bool:
    """It stops counting early, since a shape with shared parts can be a huge tree."""
    pending, count = [shape], 0
    while pending and count <= budgets.CLOSURES_A_SHAPE:
        match pending.pop():
            case TupleShape(items):
                pending += items
            case ArrayShape(item):
                pending.append(item)
            case CallableShape(cases):
                count += len(cases)
                pending += [case.captured for case in cases]
    return count > budgets.CLOSURES_A_SHAPE


def roots_of(value: Value) -> tuple[Root, ...]:
    """The roots of all the qubits that `value` may hold or have captured."""
    if isinstance(value, v.Qubit):
        return tuple([each.root for each in value.referents])
    if isinstance(value, tuple):
        return tuple({root: None for item in value for root in roots_of(item)})
    if isinstance(value, v.Array | Closure):
        return _roots_inside(value)
    if isinstance(value, v.OneOf):
        return roots_of(tuple([closure for _, closure in value.cases]))
    return ()


@memoized
def _roots_inside(value: v.Array | Closure) -> tuple[Root, ...]:
    if isinstance(value, Closure):
        return roots_of(value.captured)
    return roots_of(tuple([item for _, item in v.samples(value)]))


def callables_in(value: Value, guard: Truth = True) -> Iterator[tuple[Truth, Closure]]:
    """The closures in a value, but for those inside others, each with when it is there."""
    if isinstance(value, tuple):
        for item in value:
            yield from callables_in(item, guard)
    elif isinstance(value, v.Array):
        yield from ((f.both(guard, exists), each) for exists, each in _callables_inside(value))
    else:
        yield from ((f.both(guard, chosen), each) for chosen, each in v.closures(value))


@memoized
def _callables_inside(array: v.Array) -> list[tuple[Truth, Closure]]:
    found = (each for exists, item in v.samples(array) for each in callables_in(item, exists))
    return list(dict.fromkeys(found))


def integers_in(value: Value, key: Key = ()) -> Iterator[tuple[Key, Int]]:
    """The integers in a value, outside closures. An array gives those of a general item."""
    if isinstance(value, tuple):
        for number, item in enumerate(value):
            yield from integers_in(item, (*key, number))
    elif isinstance(value, v.Array):
        yield from (((*key, *inner), each) for inner, each in _integers_inside(value))
    elif isinstance(value, v.Range):
        yield from integers_in((value.start, value.step, value.end), key)
    elif type(value) is int or isinstance(value, Term):
        yield key, value


@memoized
def _integers_inside(array: v.Array) -> list[tuple[Key, Int]]:
    """Of the constants at one key, the largest stands for all."""
    terms: dict[tuple[Key, Int], None] = {}
    largest: dict[Key, int] = {}
    for _, item in v.samples(array):
        for key, number in integers_in(item, (ITEM,)):
            if isinstance(number, Term):
                terms[key, number] = None
            else:
                largest[key] = max(largest.get(key, 0), abs(number))
    return [*terms, *largest.items()]


def is_known(value: Value) -> bool:
    """Whether a value is a constant throughout, but for the identity of its qubits."""
    if isinstance(value, tuple):
        return all(map(is_known, value))
    if isinstance(value, v.Array | Closure):
        return _is_known_inside(value)
    if isinstance(value, v.Range):
        return is_known((value.start, value.step, value.end))
    return isinstance(value, int | float | str | v.Qubit)


@memoized
def _is_known_inside(value: v.Array | Closure) -> bool:
    if isinstance(value, Closure):
        return is_known(value.captured)
    return isinstance(value.length, int) and all(is_known(x) for _, x in v.samples(value))
