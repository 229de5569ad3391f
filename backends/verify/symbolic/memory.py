"""The contents of one region.

Stores at known offsets are cells in a table. Everything else is the background: a function from
an offset to a value. That is how an array of unknown length, a slice of it, or a store at an
unknown index is held without listing its elements.
"""

from collections.abc import Callable
from functools import cache
from itertools import chain
from typing import NamedTuple

from qsharp_core.backends.verify.symbolic import clock, terms
from qsharp_core.backends.verify.symbolic.terms import Int
from qsharp_core.backends.verify.symbolic.values import NULL, Value, choose, garbage

Background = Callable[[Int, int], Value]
"""From an offset, and how many bits are wanted there, to a value."""

_WIDEST = 16
"""The bytes of the widest cell."""


class Cell(NamedTuple):
    value: Value
    bits: int


class MemoryWrite(NamedTuple):
    contents: "Contents"
    offset: Int
    cell: Cell


def _bytes(bits: int) -> int:
    return (bits + 7) // 8


class Contents:
    __slots__ = ("background", "cells", "origin", "owner")

    def __init__(self, background: Background, cells: dict[int, Cell] | None = None) -> None:
        self.background = background
        self.cells = cells or {}
        self.owner: object = None
        """The one state that may change the cells in place, if any."""
        self.origin: MemoryWrite | None = None
        """The store at an unknown offset that made these contents, if one did."""

    def read(self, offset: Int, bits: int) -> Value:
        clock.tick()
        if not isinstance(offset, int):
            return self._read_anywhere(offset, bits)
        cell = self.cells.get(offset)
        if cell is not None and cell.bits == bits:
            return cell.value
        return garbage(bits) if self._overlaps(offset, bits) else self.background(offset, bits)

    def _read_anywhere(self, offset: terms.SymbolicTerm, bits: int) -> Value:
        """A choice among the cells that `offset` can reach, and the background if it can miss."""
        clock.spend_on_scan(len(self.cells))
        size = _bytes(bits)
        near = [at for at in self.cells if offset.low - _WIDEST < at < offset.high + size]
        places = range(offset.low, offset.high + 1, size) if offset.high < 2**32 else range(2**32)
        covered = _aligned(offset, size) and all(at in self.cells for at in places)
        value = self.read(offset.low, bits) if covered else self.background(offset, bits)
        for at in near:
            value = _overlay(at, self.cells[at], offset, bits, value)
        return value

    def _overlaps(self, offset: int, bits: int) -> list[int]:
        cells = self.cells
        near = cells.keys() & range(offset - _WIDEST + 1, offset + _bytes(bits)) if cells else ()
        return [at for at in near if at + _bytes(cells[at].bits) > offset]

    def has_room(self, offset: int, bits: int) -> bool:
        """Whether a cell of this shape would cut into no other."""
        cell = self.cells.get(offset)
        return cell.bits == bits if cell else not self._overlaps(offset, bits)

    def put(self, offset: int, cell: Cell) -> None:
        """Store in place. What is left of a cell that this one cuts into becomes garbage."""
        clock.tick()
        old = self.cells.get(offset)
        if old is None or old.bits != cell.bits:
            for at in self._overlaps(offset, cell.bits):
                for byte in range(at, at + _bytes(self.cells.pop(at).bits)):
                    if not offset <= byte < offset + _bytes(cell.bits):
                        self.cells[byte] = Cell(garbage(8), 8)
        self.cells[offset] = cell

    def with_store(self, at: Int, cell: Cell) -> "Contents":
        self.owner = None
        stored = computed(lambda o, bits: _overlay(at, cell, o, bits, self.read(o, bits)))
        stored.origin = MemoryWrite(self, at, cell)
        return stored

    def with_range(self, start: Int, size: Int, source: Background) -> "Contents":
        """These contents, but for `size` bytes from `start`, which come from `source`."""
        self.owner = None

        def read(offset: Int, bits: int) -> Value:
            inner = terms.subtract(offset, start)
            inside = terms.below(inner, size)
            if inside == 1:
                value = source(inner, bits)
            elif inside == 0:
                value = self.read(offset, bits)
            else:
                value = choose(inside, source(inner, bits), self.read(offset, bits), bits)
            if all(_aligned(edge, _bytes(bits)) for edge in (offset, start, size)):
                return value
            last_inside = terms.below(terms.add(inner, _bytes(bits) - 1), size)
            whole = terms.both(
                terms.equal(inside, last_inside, 1), terms.below(_bytes(bits) - 1, size)
            )
            return choose(whole, value, garbage(bits), bits)

        return computed(read)


def _aligned(offset: Int, size: int) -> bool:
    return size & (size - 1) == 0 and terms.trailing_zeros(offset) >= size.bit_length() - 1


def _overlay(at: Int, cell: Cell, offset: Int, bits: int, beneath: Value) -> Value:
    """What a read at `offset` gives, if `cell` lies at `at` on top of `beneath`."""
    size = _bytes(bits)
    if not (cell.bits == bits and _aligned(at, size) and _aligned(offset, size)):
        distance = terms.add(terms.subtract(offset, at), size - 1)
        overlap = terms.below(distance, size + _bytes(cell.bits) - 1)
        beneath = choose(overlap, garbage(bits), beneath, bits)
    if cell.bits != bits:
        return beneath
    return choose(terms.equal(offset, at), cell.value, beneath, bits)


def computed(background: Background) -> Contents:
    """Contents that call `background` once for each place, so that two reads agree."""
    return Contents(cache(background))


def unknown() -> Contents:
    return computed(lambda _, bits: garbage(bits))


def zeros(_: Int, bits: int) -> Value:
    return NULL if bits == 64 else 0


def agree(a: Contents, b: Contents) -> bool:
    """Whether `a` and `b` plainly hold the same values, as after a count went up and down again."""
    if a is b or a.background is not b.background:
        return a is b
    cells = chain(a.cells.items(), b.cells.items())
    return all(a.read(at, cell.bits) == b.read(at, cell.bits) for at, cell in cells)


def join(test: Int, yes: Contents, no: Contents) -> Contents:
    """`yes` where `test` holds, and `no` elsewhere."""
    if yes.background is no.background:
        clock.spend_on_scan(len(yes.cells) + len(no.cells))
        cells = dict(yes.cells)
        differing = [at for at, cell in no.cells.items() if cells.get(at) is not cell]
        for at in differing + sorted(cells.keys() - no.cells.keys()):
            bits = (cells.get(at) or no.cells[at]).bits
            if not (yes.has_room(at, bits) and no.has_room(at, bits)):
                break
            cells[at] = Cell(choose(test, yes.read(at, bits), no.read(at, bits), bits), bits)
        else:
            return Contents(yes.background, cells)
    yes.owner = no.owner = None
    return computed(lambda at, bits: choose(test, yes.read(at, bits), no.read(at, bits), bits))
