"""What inference keeps of a value: when each part of it is known.

The paper gives a pair one mode. Here the items of a tuple, the length of an array, its items, and
what a closure captured each have their own, so an array of measurements has a length at C.
"""

from collections.abc import Callable, Iterator
from operator import eq
from typing import NamedTuple, TypeAlias

from qsharp_core.modes.names import Name
from qsharp_core.modes.when import STATIC, When, latest
from qsharp_core.terms import Lam, Specialized


class Scalar(NamedTuple):
    """Also stands for a value of any other type, every part of which is known at `when`."""

    when: When = STATIC
    name: Name = None
    natural: bool = False
    """Whether it is sure to be an `Int` that is not negative."""


class TupleShape(NamedTuple):
    items: tuple["Shape", ...]


class ArrayShape(NamedTuple):
    length: Scalar
    item: "Shape | None"
    """What holds of every item; None if there is none."""
    name: Name = None


class ClosureCode(NamedTuple):
    term: Lam | Specialized
    adjoint: bool = False
    controls: int = 0
    pooled: bool = False
    """Whether what it captured is kept by the inference, once for all closures of `term`."""


class Callables(NamedTuple):
    """One of several closures, each with what it captured. `when` is that of the choice."""

    closures: tuple[tuple[ClosureCode, TupleShape], ...]
    when: When = STATIC
    name: Name = None


Shape: TypeAlias = Scalar | TupleShape | ArrayShape | Callables
Part: TypeAlias = Scalar | ArrayShape | Callables
Same: TypeAlias = Callable[[Name, Name], bool]


def parts(shape: Shape) -> Iterator[Part]:
    match shape:
        case TupleShape(items):
            for item in items:
                yield from parts(item)
            return
        case ArrayShape(length, item):
            yield length
            if item is not None:
                yield from parts(item)
        case Callables(closures):
            for _, captured in closures:
                yield from parts(captured)
    yield shape


def overall(*shapes: Shape) -> When:
    """When the whole of each is known."""
    found = (part for shape in shapes for part in parts(shape))
    return latest(*(part.when for part in found if not isinstance(part, ArrayShape)))


def relabel(
    shape: Shape,
    change: Callable[[When, Name, bool], tuple[When, Name]],
    many: bool = False,
) -> Shape:
    """Replace the mode and name of each part by what `change` gives for them.

    `change` is also told whether the part stands for `many` values, as the item of an array does.
    """
    match shape:
        case Scalar(when, name, natural):
            return Scalar(*change(when, name, many), natural)
        case TupleShape(items):
            return TupleShape(tuple(relabel(item, change, many) for item in items))
        case ArrayShape(length, item, name):
            return ArrayShape(
                Scalar(*change(length.when, length.name, many)),
                None if item is None else relabel(item, change, True),
                change(STATIC, name, many)[1],
            )
        case Callables(closures, when, name):
            changed = tuple(
                (code, TupleShape(tuple(relabel(item, change, many) for item in captured.items)))
                for code, captured in closures
            )
            return Callables(changed, *change(when, name, many))


def passing(shape: Shape, change: Callable[[When], When]) -> Shape:
    """`shape`, with `change` applied to when each part is known."""
    return relabel(shape, lambda when, name, _: (change(when), name))


def join(a: Shape, b: Shape, choice: When = STATIC, same: Same = eq) -> Shape:
    """A value that is `a` or `b`, where which of them it is becomes known at `choice`.

    Where the two have the `same` name there is no choice, and the name is that in `a`.
    """
    name = None
    if not isinstance(a, TupleShape) and not isinstance(b, TupleShape) and same(a.name, b.name):
        name = a.name
    if name is not None:
        choice = STATIC
    match a, b:
        case Scalar() as x, Scalar() as y:
            return Scalar(latest(x.when, y.when, choice), name, x.natural and y.natural)
        case TupleShape(left) as some, TupleShape(right) as others if len(left) == len(right):
            return _join_tuples(some, others, choice, same)
        case ArrayShape() as one, ArrayShape() as other:
            length = join(one.length, other.length, choice, same)
            return ArrayShape(as_scalar(length), join_items(one.item, other.item, choice), name)
        case Callables() as first, Callables() as second:
            closures = dict(first.closures)
            for code, captured in second.closures:
                closures[code] = _join_tuples(closures.get(code, captured), captured, choice, same)
            when = latest(first.when, second.when, choice if len(closures) > 1 else STATIC)
            return Callables(tuple(closures.items()), when, name)
        case (Callables() as known, Scalar(when)) | (Scalar(when), Callables() as known):
            return known._replace(when=latest(known.when, when, choice), name=None)
        case _:
            return Scalar(latest(overall(a, b), choice))


def _join_tuples(left: TupleShape, right: TupleShape, choice: When, same: Same) -> TupleShape:
    pairs = zip(left.items, right.items, strict=True)
    return TupleShape(tuple(join(a, b, choice, same) for a, b in pairs))


def join_items(a: Shape | None, b: Shape | None, choice: When = STATIC) -> Shape | None:
    """`join`, where None is no value at all."""
    if a is None or b is None:
        return b if a is None else a
    return join(a, b, choice)


def no_sooner(shape: Shape, bound: Shape) -> Shape:
    """`shape`, with no part known sooner than that of `bound`."""
    return join(shape, relabel(bound, lambda when, *_: (when, None)), same=lambda *_: True)


def as_scalar(shape: Shape) -> Scalar:
    return shape if isinstance(shape, Scalar) else Scalar(overall(shape))


def as_array(shape: Shape) -> ArrayShape:
    if isinstance(shape, ArrayShape):
        return shape
    whole = Scalar(overall(shape))
    return ArrayShape(whole, whole)


def project(shape: Shape, index: int) -> Shape:
    if isinstance(shape, TupleShape) and index < len(shape.items):
        return shape.items[index]
    return Scalar(overall(shape))


def pick(array: ArrayShape, position: When) -> Shape:
    """An item of `array`, at a position that becomes known at `position`."""
    return Scalar(position) if array.item is None else join(array.item, array.item, position)


def truncate(shape: Shape, depth: int) -> Shape:
    """Bound the nesting of data, which a generic recursion could deepen for ever."""
    match shape:
        case TupleShape() | ArrayShape() if depth == 0:
            return Scalar(overall(shape))
        case TupleShape(items):
            return TupleShape(tuple(truncate(item, depth - 1) for item in items))
        case ArrayShape(item=item) if item is not None:
            return shape._replace(item=truncate(item, depth - 1))
        case _:
            return shape
