"""Ranges, and the operators on arrays.

Each operator assumes what it needs, such as an index in range, since the run stops otherwise.
"""

from qsharp_core.borrow import budgets
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.values import Array, Items, Patch, Patched, Range, Value, View
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Int, Term, Truth
from qsharp_core.borrow.run.flow import Flow, Stop


def nth(range_: Range, number: Int) -> Int:
    return f.add(range_.start, f.multiply(range_.step, number))


def has_nth(range_: Range, number: Int) -> Truth:
    """Whether the range has an item of this natural number."""
    value, step, end = nth(range_, number), range_.step, range_.end
    rising = f.both(f.less(0, step), f.at_most(value, end))
    return f.either(rising, f.both(f.less(step, 0), f.at_most(end, value)))


def count(flow: Flow, range_: Range) -> Int:
    def towards(distance: Int, stride: Int) -> Int:
        whole = f.add(f.quotient(distance, stride), 1)
        return flow.likely(f.nonnegative(f.add(distance, stride)), whole, 0)

    step, distance = range_.step, f.subtract(range_.end, range_.start)
    if flow.knows(f.less(0, step)):
        return towards(distance, step)
    falling = f.ite(f.less(step, 0), towards(f.subtract(0, distance), f.subtract(0, step)), 0)
    return f.ite(f.less(0, step), towards(distance, step), falling)


def _is_valid(index: Int, length: Int) -> Truth:
    return f.both(f.less(index, length), f.nonnegative(f.add(index, length)))


def _wrapped(index: Int, length: Int) -> Int:
    """A negative index counts from the end."""
    return f.ite(f.nonnegative(index), index, f.add(index, length))


def item(flow: Flow, array: Array, position: Int) -> Value:
    """The item at a position that is in range."""
    if isinstance(array, Items) and isinstance(position, Term):
        flow.spend(3 * len(array.values))
        if len(array.values) > budgets.SEARCHED_ITEMS:
            array = v.as_array(flow.forget(array))
    value = array.at(position)
    if value is v.NOTHING:
        raise Stop
    return value


def index(flow: Flow, array: Array, position: Int) -> Value:
    if flow.knows(f.nonnegative(position)):
        flow.assume(f.less(position, array.length))
        return item(flow, array, position)
    flow.assume(_is_valid(position, array.length))
    return item(flow, array, _wrapped(position, array.length))


def _assume_valid(flow: Flow, array: Array, positions: Range, length: Int) -> bool:
    """Assume that the first `length` positions are valid, and say whether none is negative."""
    flow.assume(f.negate(f.is_zero(positions.step)))
    any_, ends = f.less(0, length), (positions.start, nth(positions, f.subtract(length, 1)))
    bounds = f.both(*(f.nonnegative(each) for each in (positions.start, positions.end)))
    is_unwrapped = flow.knows(f.implies(any_, bounds)) or flow.knows(
        f.implies(any_, f.every(map(f.nonnegative, ends)))
    )
    valid = f.every((f.less if is_unwrapped else _is_valid)(each, array.length) for each in ends)
    flow.assume(f.implies(any_, valid))
    return is_unwrapped


def slice_(flow: Flow, array: Array, positions: Range) -> Array:
    length = count(flow, positions)
    is_unwrapped = _assume_valid(flow, array, positions, length)
    start, step = positions.start, positions.step
    if (
        isinstance(array, Items)
        and isinstance(length, int)
        and isinstance(start, int)
        and isinstance(step, int)
    ):
        flow.spend(length)
        return Items([array.values[start + step * number] for number in range(length)])

    def item(at: Int) -> Value:
        return array.at(_wrapped(nth(positions, at), array.length))

    part: Array
    part = (
        v.Slice(array, start, step, length) if is_unwrapped else View(length, item, array.size + 1)
    )
    part.source = array
    return part


def repeat(flow: Flow, value: Value, size: Int) -> Array:
    flow.assume(f.nonnegative(size))
    return Items(()) if size == 0 else View(size, lambda _: value)


def listed(flow: Flow, array: Array) -> Items | None:
    """`array` with its items listed, if their number is known and is not too large."""
    if isinstance(array, Items):
        flow.spend(len(array.values) // budgets.COPIES_A_STEP)
        return array
    if isinstance(array.length, Term) or array.length > budgets.LISTED_ITEMS:
        return None
    flow.spend(array.length * array.size)
    return Items([array.at(position) for position in range(array.length)])


def concatenate(flow: Flow, left: Array, right: Array) -> Array:
    joined = v.concatenate((left, right))
    if isinstance(joined, Items) or len(v.parts_of(joined)) > budgets.JOINED_PARTS:
        is_fixed = all(isinstance(part.length, int) for part in v.parts_of(joined))
        return listed(flow, joined) or (v.Nested(joined) if is_fixed else joined)
    return joined


def update(flow: Flow, array: Array, position: Int, value: Value) -> Array:
    flow.assume(f.within(position, array.length))
    if isinstance(position, int) and (items := listed(flow, array)):
        return Items((*items.values[:position], value, *items.values[position + 1 :]))
    patch = Patch(lambda at: f.equal(at, position), lambda _: value, (position,))
    return Patched(array, patch, array.size + 1)


def update_slice(flow: Flow, array: Array, positions: Range, values: Array) -> Value:
    """It stops at the end of the range or of the values, whichever comes first."""
    length = count(flow, positions)
    length = flow.likely(f.at_most(length, values.length), length, values.length)
    is_unwrapped = _assume_valid(flow, array, positions, length)
    if isinstance(length, int) and length <= budgets.SEARCHED_ITEMS:
        for number in range(length):
            position = nth(positions, number)
            position = position if is_unwrapped else _wrapped(position, array.length)
            array = update(flow, array, position, values.at(number))
        return array
    if not is_unwrapped:
        return flow.forget(array, values)

    def number_of(at: Int) -> Int:
        return f.quotient(f.subtract(at, positions.start), positions.step)

    def covers(at: Int) -> Truth:
        return f.both(f.within(number_of(at), length), f.equal(nth(positions, number_of(at)), at))

    patch = Patch(covers, lambda at: values.at(number_of(at)), (positions.start,))
    return Patched(array, patch, max(array.size, values.size) + 1)
