"""Reading and updating an array at an unknown index.

An index that depends on a measurement takes a branch for each item. One that depends only on the
counters of kept loops is cheaper: the item is computed from it, or read from a constant table.
"""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from qsharp_core import types
from qsharp_core.constants import Op
from qsharp_core.evaluate import errors as faults
from qsharp_core.evaluate.errors import Fault
from qsharp_core.evaluate.values import Qubit, Range, Value, inclusive_range
from qsharp_core.modes.site import TermSite
from qsharp_core.partial.affine import Affine
from qsharp_core.partial.arithmetic import Arithmetic
from qsharp_core.partial.flow import ControlFlow
from qsharp_core.partial.residual import Capability
from qsharp_core.partial.unknowns import (
    MAX_CASES,
    Choice,
    IndexedQubit,
    Unknown,
    affine_of,
    holds_unknown,
    is_counted,
    parts_of,
)
from qsharp_core.types import BOOL, DOUBLE, INT, UNIT, Array, Base, Product, Type


class _NeedsBranches(Exception):
    """The target has no cheaper way to pick one of these items."""


class Indexing:
    def __init__(self, flow: ControlFlow, site: TermSite) -> None:
        self._flow = flow
        self._site = site
        self._arithmetic = Arithmetic(flow, site)

    def item(self, array: list[Value], index: Value, type_: Type) -> Value:
        """`array[index]`, where the items have `type_`."""
        if not isinstance(index, Unknown):
            return array[index]
        self._require_in_range(index, -len(array), len(array))
        if is_counted(index):
            start = self._flow.checkpoint()
            try:
                return self._counted_item(array, self._position(index, len(array)), type_)
            except _NeedsBranches:
                self._flow.rewind(start)
        return self._item_by_branches(array, index, type_)

    def window(self, array: list[Value], positions: Range, type_: Type) -> list[Value] | None:
        """A slice such as `qs[2 * i..2 * i + 1]`, which counters move but whose length is known."""
        start, step, end = parts_of(positions)
        if isinstance(step, Unknown) or not step or not is_counted(start) or not is_counted(end):
            return None
        distance = _difference(start, end)
        if distance is None or abs(distance // step) > len(array):
            return None
        offsets = inclusive_range(0, step, distance)
        indices = (self._arithmetic.apply(Op.ADD, INT, start, each) for each in offsets)
        return [self.item(array, index, type_) for index in indices]

    def updated(self, array: list[Value], index: Unknown, item: Value, type_: Type) -> Value:
        """`array w/ index <- item`."""
        self._require_in_range(index, 0, len(array))
        updated = array.copy()
        for position in self._possible(index, 0, len(array)):
            here = self._arithmetic.test(Op.EQ, index, position)
            old = partial(array.__getitem__, position)
            updated[position] = self._flow.branch(here, lambda: item, old, type_, self._site)
        return updated

    def _require_in_range(self, index: Unknown, low: int, length: int) -> None:
        inside = low < length and self._arithmetic.between(low, index, length - 1)
        self._arithmetic.require(inside, _out_of_range(length))

    def _possible(self, index: Unknown, low: int, length: int) -> list[int]:
        """The values from `low` and below `length` that `index` can have. Each needs a branch."""
        self._flow.index_branches += 1
        first, last = index.affine.bounds() if index.affine else (low, length)
        candidates = range(max(low, first), min(length, last + 1))
        positions = [each for each in candidates if index.cases is None or each in index.cases]
        if not positions:
            self._arithmetic.require(False, _out_of_range(length))
        # Each takes a test, a branch and a move. Saying so now ends a hopeless trial at once.
        self._flow.recorder.require_room(3 * len(positions))
        return positions

    def _item_by_branches(self, array: list[Value], index: Unknown, type_: Type) -> Value:
        """An item that stands at several positions gets one branch."""
        flags: dict[int, Value] = {}
        items = {}
        for position in self._possible(index, -len(array), len(array)):
            key = id(array[position])
            here = self._arithmetic.test(Op.EQ, index, position)
            flags[key] = self._arithmetic.either(flags.get(key, False), here)
            items[key] = array[position]
        options = [(flags[key], item) for key, item in items.items()]
        open_flags = all(isinstance(flag, Unknown) for flag in flags.values())
        if type_ is types.QREF and open_flags and not holds_unknown(array):
            return Choice(tuple(options)) if len(options) > 1 else options[0][1]
        return self._arithmetic.choose(options, lambda item: item, lambda flag: flag, type_)

    def _position(self, index: Unknown, length: int) -> Unknown:
        """`index`, which is in range, as counted from the start of the array."""
        assert index.affine is not None
        low, high = index.affine.bounds()
        if low >= 0 and high < length:
            return index
        position: Unknown = index
        if low < 0:
            # The shift gives all ones for a negative index, which counts from the end.
            sign = self._arithmetic.apply(Op.SHR, INT, index, 63)
            offset = self._arithmetic.apply(Op.BIT_AND, INT, sign, length)
            position = self._arithmetic.apply(Op.ADD, INT, index, offset)
        if not isinstance(position, Unknown):
            raise _NeedsBranches
        anywhere = Affine.among([0, length - 1])
        return Unknown(position.register, affine=anywhere)

    def _counted_item(self, items: Sequence[Value], position: Unknown, type_: Type) -> Value:
        """An item with parts is picked part by part, as if each part had an array of its own."""
        first = items[0]
        if type_ is UNIT or all(item is first for item in items):
            return first
        kinds = set(map(type, items))
        match type_:
            case types.INT if all(map(is_counted, items)):
                return self._number(items, position)
            case Base() if type_ in (BOOL, DOUBLE) and Unknown not in kinds:
                return self._from_table(items, position, type_)
            case types.QREF if kinds <= {Qubit, IndexedQubit}:
                if not self._flow.strategy.can(Capability.INDEXED_QUBITS):
                    raise _NeedsBranches
                recorder = self._flow.recorder
                wire = self._number(list(map(recorder.wire_of, items)), position)
                if not isinstance(wire, Unknown) or not is_counted(wire):
                    raise _NeedsBranches
                return recorder.select(wire)
            case Product(parts):
                columns = zip(zip(*items, strict=True), parts, strict=True)
                return tuple(self._counted_item(each, position, part) for each, part in columns)
            case Array(part) if kinds == {list} and len(set(map(len, items))) == 1:
                rows = zip(*items, strict=True)
                return [self._counted_item(column, position, part) for column in rows]
        return self._one_of_few(items, position, type_)

    def _one_of_few(self, items: Sequence[Value], position: Unknown, type_: Type) -> Value:
        """A long array of `Pauli`s, say, is a table of small numbers and a branch on those."""
        distinct = {id(item): item for item in items}
        if len(distinct) > MAX_CASES:
            raise _NeedsBranches
        numbers = {key: number for number, key in enumerate(distinct)}
        which = self._number([numbers[id(item)] for item in items], position)
        options = list(enumerate(distinct.values()))
        is_it = partial(self._arithmetic.test, Op.EQ, which)
        return self._arithmetic.choose(options, lambda item: item, is_it, type_)

    def _number(self, numbers: Sequence[Value], position: Unknown) -> Value:
        """The ids of a register, and many other numbers, are `first + stride * position`."""
        strides = {_difference(a, b) for a, b in pairwise(numbers)}
        if len(strides) == 1 and (stride := strides.pop()) is not None and abs(stride) < 2**62:
            offset = self._arithmetic.apply(Op.MUL, INT, position, stride)
            return self._arithmetic.apply(Op.ADD, INT, offset, numbers[0])
        if any(isinstance(each, Unknown) for each in numbers):
            raise _NeedsBranches
        return self._from_table(numbers, position, INT)

    def _from_table(self, items: Sequence[Value], position: Unknown, type_: Base) -> Value:
        if not self._flow.strategy.can(Capability.TABLES):
            raise _NeedsBranches
        return self._arithmetic.look_up(items, position.register, type_)


def _difference(a: Value, b: Value) -> int | None:
    """`b - a`, if that is a constant."""
    if type(a) is int and type(b) is int:
        return b - a
    first, second = affine_of(a), affine_of(b)
    assert first and second
    difference = second.plus(first, -1)
    return None if difference.coefficients else difference.constant


def _out_of_range(length: int) -> Fault:
    return Fault(faults.IndexOutOfRange, "a value that is known only at run time", length)
