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


class ScalarMode(NamedTuple):
    """Also stands for a value of any other type, every part of which is known at `when`."""

    when: When = STATIC
    name: Name = None
    natural: bool = False
    """Whether it is sure to be an `Int` that is not negative."""


class TupleModes(NamedTuple):
    items: tuple["Shape", ...]


class ArrayModes(NamedTuple):
    length: ScalarMode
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

    closures: tuple[tuple[ClosureCode, TupleModes], ...]
    when: When = STATIC
    name: Name = None


Shape: TypeAlias = ScalarMode | TupleModes | ArrayModes | Callables
Part: TypeAlias = ScalarMode | ArrayModes | Callables
Same: TypeAlias = Callable[[Name, Name], bool]


def parts(shape: Shape) -> Iterator[Part]:
    match shape:
        case TupleModes(items):
            for item in items:
                yield from parts(item)
            return
        case ArrayModes(length, item):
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
    return latest(*(part.when for part in found if not isinstance(part, ArrayModes)))


def relabel(
    shape: Shape,
    change: Callable[[When, Name, bool], tuple[When, Name]],
    many: bool = False,
) -> Shape:
    """Replace the mode and name of each part by what `change` gives for them.

    `change` is also told whether the part stands for `many` values, as the item of an array does.
    """
    match shape:
        case ScalarMode(when, name, natural):
            return ScalarMode(*change(when, name, many), natural)
        case TupleModes(items):
            return TupleModes(tuple(relabel(item, change, many) for item in items))
        case ArrayModes(length, item, name):
            return ArrayModes(
                ScalarMode(*change(length.when, length.name, many)),
                None if item is None else relabel(item, change, True),
                change(STATIC, name, many)[1],
            )
        case Callables(closures, when, name):
            changed = tuple(
                (code, TupleModes(tuple(relabel(item, change, many) for item in captured.items)))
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
    if not isinstance(a, TupleModes) and not isinstance(b, TupleModes) and same(a.name, b.name):
        name = a.name
    if name is not None:
        choice = STATIC
    match a, b:
        case ScalarMode() as x, ScalarMode() as y:
            return ScalarMode(latest(x.when, y.when, choice), name, x.natural and y.natural)
        case TupleModes(left) as some, TupleModes(right) as others if len(left) == len(right):
            return _join_tuples(some, others, choice, same)
        case ArrayModes() as one, ArrayModes() as other:
            length = join(one.length, other.length, choice, same)
            return ArrayModes(as_scalar(length), join_items(one.item, other.item, choice), name)
        case Callables() as first, Callables() as second:
            closures = dict(first.closures)
            for code, captured in second.closures:
                closures[code] = _join_tuples(closures.get(code, captured), captured, choice, same)
            when = latest(first.when, second.when, choice if len(closures) > 1 else STATIC)
            return Callables(tuple(closures.items()), when, name)
        case (Callables() as known, ScalarMode(when)) | (ScalarMode(when), Callables() as known):
            return known._replace(when=latest(known.when, when, choice), name=None)
        case _:
            return ScalarMode(latest(overall(a, b), choice))


def _join_tuples(left: TupleModes, right: TupleModes, choice: When, same: Same) -> TupleModes:
    pairs = zip(left.items, right.items, strict=True)
    return TupleModes(tuple(join(a, b, choice, same) for a, b in pairs))


def join_items(a: Shape | None, b: Shape | None, choice: When = STATIC) -> Shape | None:
    """`join`, where None is no value at all."""
    if a is None or b is None:
        return b if a is None else a
    return join(a, b, choice)


def no_sooner(shape: Shape, bound: Shape) -> Shape:
    """`shape`, with no part known sooner than that of `bound`."""
    return join(shape, relabel(bound, lambda when, *_: (when, None)), same=lambda *_: True)


def as_scalar(shape: Shape) -> ScalarMode:
    return shape if isinstance(shape, ScalarMode) else ScalarMode(overall(shape))


def as_array(shape: Shape) -> ArrayModes:
    if isinstance(shape, ArrayModes):
        return shape
    whole = ScalarMode(overall(shape))
    return ArrayModes(whole, whole)


def project(shape: Shape, index: int) -> Shape:
    if isinstance(shape, TupleModes) and index < len(shape.items):
        return shape.items[index]
    return ScalarMode(overall(shape))


def pick(array: ArrayModes, position: When) -> Shape:
    """An item of `array`, at a position that becomes known at `position`."""
    return ScalarMode(position) if array.item is None else join(array.item, array.item, position)


def truncate(shape: Shape, depth: int) -> Shape:
    """Bound the nesting of data, which a generic recursion could deepen for ever."""
    match shape:
        case TupleModes() | ArrayModes() if depth == 0:
            return ScalarMode(overall(shape))
        case TupleModes(items):
            return TupleModes(tuple(truncate(item, depth - 1) for item in items))
        case ArrayModes(item=item) if item is not None:
            return shape._replace(item=truncate(item, depth - 1))
        case _:
            return shape
