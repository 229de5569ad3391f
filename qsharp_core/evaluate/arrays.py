"""Q#'s operators on arrays and strings. Only `extend` and `assign_slice` change an operand."""

from typing import TypeVar

from qsharp_core.evaluate import errors
from qsharp_core.evaluate.errors import Fault
from qsharp_core.evaluate.values import Range, Value

MAX_LENGTH = 2**26
"""The length of the longest array or string."""

_Sequence = TypeVar("_Sequence", str, list[Value])


def check_length(length: int) -> None:
    if length > MAX_LENGTH:
        raise Fault(errors.ValueTooLarge, MAX_LENGTH, "items in an array or a string")


def concatenate(left: _Sequence, right: _Sequence) -> _Sequence:
    check_length(len(left) + len(right))
    return left + right


def copy(array: list[Value]) -> list[Value]:
    return array.copy()


def extend(array: list[Value], more: list[Value]) -> None:
    if len(array) + len(more) > MAX_LENGTH:  # tested here too, to spare each `+=` a call
        check_length(len(array) + len(more))
    array += more


def repeat(item: Value, size: int) -> list[Value]:
    if size < 0:
        raise Fault(errors.InvalidOperand, "the size of an array", f"negative: {size}")
    check_length(size)
    return [item] * size


def index(array: list[Value], position: int) -> Value:
    if not -len(array) <= position < len(array):
        raise Fault(errors.IndexOutOfRange, position, len(array))
    return array[position]


def slice_(array: list[Value], positions: Range) -> list[Value]:
    indices = _indices(positions)
    if not indices:
        return []
    if 0 <= indices[0] < len(array) and 0 <= indices[-1] < len(array):
        return array[indices.start : indices.stop if indices.stop >= 0 else None : indices.step]
    return [index(array, position) for position in indices]


def update(array: list[Value], position: int, item: Value) -> list[Value]:
    _check_update(array, position)
    updated = array.copy()
    updated[position] = item
    return updated


def update_slice(array: list[Value], positions: Range, items: list[Value]) -> list[Value]:
    """`a w/ r <- items`. It stops at the end of the range or of the items, whichever is first."""
    updated = array.copy()
    for position, item in zip(_indices(positions), items, strict=False):
        index(array, position)
        updated[position] = item
    return updated


def assign_slice(array: list[Value], positions: Range, items: list[Value]) -> None:
    """`a w/= r <- items`. As in QDK it takes no negative index, though `update_slice` does."""
    # The items are copied since they may be `array` itself, as in `a[...-1...] = a`.
    for position, item in zip(_indices(positions), items.copy(), strict=False):
        _check_update(array, position)
        array[position] = item


def _check_update(array: list[Value], position: int) -> None:
    if position < 0:
        raise Fault(errors.InvalidOperand, "the index of an update", f"negative: {position}")
    index(array, position)


def _indices(positions: Range) -> range:
    if not positions.step:
        raise Fault(errors.InvalidOperand, "the step of a slice", "zero")
    return positions.indices()
