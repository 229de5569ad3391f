"""A wide state as lists of its nonzero amplitudes, which is a method that Aer lacks.

Reversible arithmetic is too wide for a state vector and too deep for a matrix product state, but
it only permutes a few basis states. Here the state is a product of `Table`s, each the basis states
of some slots. A gate joins the tables of its slots, and a slot that has one value throughout its
table leaves it. So qubits that never become entangled, as in the Fourier transform of a number
or in phase kickback, cost two rows each.
"""

import cmath
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy
from typing import Any

import numpy as np
from attrs import define
from numpy.typing import NDArray

from qsharp_core.backends.aer.gates import Rows, U, X, phase
from qsharp_core.backends.aer.steps import Engine

_NEGLIGIBLE = 1e-12
_SHOTS_AT_ONCE = 2**20


class TooManyRows(Exception):
    """The state is not sparse. The engine that raised this is of no more use."""


@define(eq=False)
class Table:
    """The arrays are replaced and never written to, so copies of a table may share them."""

    mask: int
    """A bit for each slot of the table."""
    rows: NDArray[Any]
    """Basis states, as 64-bit integers while those hold the mask, and then as Python's."""
    amplitudes: NDArray[Any]

    def chances(self) -> NDArray[Any]:
        squares: NDArray[Any] = np.abs(self.amplitudes) ** 2
        squares /= squares.sum()
        return squares


class Sparse(Engine):
    def __init__(self, most_rows: int) -> None:
        self.most_rows = most_rows
        self._table_of: dict[int, Table] = {}
        self._ones = 0
        """The slots that are in no table and are |1⟩. The rest of those are |0⟩."""
        self._phase = 1 + 0j

    def copy(self) -> "Sparse":
        other, tables = copy(self), {table: copy(table) for table in self._tables()}
        other._table_of = {slot: tables[table] for slot, table in self._table_of.items()}
        return other

    @property
    def nbytes(self) -> int:
        return sum(table.rows.nbytes + table.amplitudes.nbytes for table in self._tables())

    def apply(self, gate: U, target: int, controls: Sequence[int]) -> None:
        undecided = []
        for control in controls:
            if control in self._table_of:
                undecided.append(control)
            elif not self._ones >> control & 1:
                return
        if undecided and (angle := self._kickback(gate, target)) is not None:
            self.apply(phase(angle), undecided[0], undecided[1:])
            return
        table = self._joined([*undecided, target])
        rows, bit, mask = table.rows, 1 << target, _mask(undecided)
        active = rows & mask == mask
        if gate is X:
            table.rows = np.where(active, rows ^ bit, rows)
        elif gate.theta == 0:
            (zero, _), (_, one) = gate.matrix()
            factors = np.where(active, np.where(rows & bit, one, zero), 1)
            table.amplitudes = table.amplitudes * factors
        else:
            self._multiply(table, active, gate.matrix(), [target])
        self._drop_constant_slots(table)

    def apply_matrix(self, matrix: Rows, slots: Sequence[int]) -> None:
        table = self._joined(slots)
        self._multiply(table, np.full(len(table.rows), True), matrix, slots)
        self._drop_constant_slots(table)

    def collapse(self, slot: int, bit: int) -> None:
        if table := self._table_of.get(slot):
            kept = table.rows >> slot & 1 == bit
            amplitudes = table.amplitudes[kept]
            table.rows, table.amplitudes = table.rows[kept], amplitudes / np.linalg.norm(amplitudes)
            self._drop_constant_slots(table)
        self._ones &= ~(1 << slot)

    def probability_of_one(self, slot: int) -> float:
        if table := self._table_of.get(slot):
            return float(table.chances()[table.rows >> slot & 1 == 1].sum())
        return self._ones >> slot & 1

    def sample(self, shots: int, seed: int) -> Mapping[int, int]:
        random, counts = np.random.default_rng(seed), Counter[int]()
        kind = _row_type(self._ones | _mask(self._table_of))
        for done in range(0, shots, _SHOTS_AT_ONCE):
            drawn: NDArray[Any] = np.full(min(shots - done, _SHOTS_AT_ONCE), self._ones, kind)
            for table in self._tables():
                drawn |= random.choice(table.rows, len(drawn), p=table.chances()).astype(kind)
            counts.update(drawn.tolist())
        return counts

    def amplitudes(self, negligible: float) -> dict[int, complex]:
        whole = self._product(self._tables())
        return {
            self._ones | row: self._phase * amplitude
            for row, amplitude in zip(whole.rows.tolist(), whole.amplitudes.tolist(), strict=True)
            if abs(amplitude) > negligible
        }

    def _tables(self) -> list[Table]:
        return list(dict.fromkeys(self._table_of.values()))

    def _kickback(self, gate: U, target: int) -> float | None:
        """If `target` has a table to itself, and `gate` only turns its phase, the angle."""
        table = self._table_of.get(target)
        if table is None or table.mask != 1 << target:
            return None
        before = table.amplitudes[np.argsort(table.rows)]
        after = np.dot(gate.matrix(), before)
        factor = np.vdot(before, after) / np.vdot(before, before)
        return cmath.phase(factor) if np.abs(after - factor * before).max() < _NEGLIGIBLE else None

    def _joined(self, slots: Sequence[int]) -> Table:
        """The one table that has all of `slots` from now on."""
        tables = dict.fromkeys(self._table_of[slot] for slot in slots if slot in self._table_of)
        if len(tables) == 1:
            (table,) = tables
        else:
            table = self._product(list(tables))
            self._table_of.update(dict.fromkeys(_slots(table.mask), table))
        if added := _mask(slots) & ~table.mask:
            table.mask |= added
            table.rows = table.rows.astype(_row_type(table.mask)) | self._ones & added
            self._ones &= ~added
            self._table_of.update(dict.fromkeys(_slots(added), table))
        return table

    def _product(self, tables: Sequence[Table]) -> Table:
        if math.prod(len(table.rows) for table in tables) > self.most_rows:
            raise TooManyRows
        mask = sum(table.mask for table in tables)
        rows: NDArray[Any] = np.zeros(1, _row_type(mask))
        amplitudes = np.ones(1, complex)
        for table in tables:
            rows = np.bitwise_or.outer(rows, table.rows.astype(rows.dtype)).ravel()
            amplitudes = np.outer(amplitudes, table.amplitudes).ravel()
        return Table(mask, rows, amplitudes)

    def _multiply(
        self, table: Table, active: NDArray[Any], matrix: Rows, slots: Sequence[int]
    ) -> None:
        """Apply `matrix` to each group of active rows that differ only in `slots`."""
        rows = table.rows[active]
        groups, group_of = np.unique(rows ^ rows & _mask(slots), return_inverse=True)
        if len(groups) * len(matrix) > self.most_rows:
            raise TooManyRows
        patterns, column_of = [0], np.zeros(len(rows), int)
        for slot in slots:
            column_of[rows >> slot & 1 == 1] += len(patterns)
            patterns += [pattern | 1 << slot for pattern in patterns]
        block = np.zeros((len(groups), len(matrix)), complex)
        block[group_of, column_of] = table.amplitudes[active]
        block = block @ np.transpose(matrix)
        rows = np.bitwise_or.outer(groups, np.array(patterns, rows.dtype))
        kept = np.abs(block) > _NEGLIGIBLE
        table.rows = np.concatenate([table.rows[~active], rows[kept]])
        table.amplitudes = np.concatenate([table.amplitudes[~active], block[kept]])

    def _drop_constant_slots(self, table: Table) -> None:
        ones = int(np.bitwise_and.reduce(table.rows))
        varying = int(np.bitwise_or.reduce(table.rows)) ^ ones
        if varying == table.mask:
            return
        for slot in _slots(table.mask ^ varying):
            del self._table_of[slot]
        self._ones |= ones
        table.mask, table.rows = varying, table.rows ^ ones
        if not varying:
            self._phase *= complex(table.amplitudes[0])


def _row_type(mask: int) -> type:
    return object if mask >> 64 else np.uint64


def _mask(slots: Iterable[int]) -> int:
    return sum(1 << slot for slot in slots)


def _slots(mask: int) -> Iterator[int]:
    while mask:
        slot = mask.bit_length() - 1
        mask ^= 1 << slot
        yield slot
