"""A table with many rows, as NumPy arrays. NumPy takes 50 ms to load, so others do without it."""

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qsharp_core.backends.aer.basis import NEGLIGIBLE, Amplitudes, mask_of
from qsharp_core.backends.aer.gates import OneQubitGate
from qsharp_core.backends.aer.states.tables import Table


class ArrayTable(Table):
    def __init__(self, rows: NDArray[Any], amplitudes: NDArray[Any]) -> None:
        self._rows = rows
        """They are 64-bit integers while those can hold every slot, and then Python's."""
        self._amplitudes = amplitudes

    @staticmethod
    def of(table: Table) -> "ArrayTable":
        if isinstance(table, ArrayTable):
            return table
        amplitudes = table.amplitudes()
        rows: NDArray[Any] = np.array(list(amplitudes), _row_type(max(amplitudes)))
        return ArrayTable(rows, np.array(list(amplitudes.values()), complex))

    @staticmethod
    def product(tables: Iterable[Table]) -> "ArrayTable":
        return reduce(ArrayTable._times, map(ArrayTable.of, tables))

    def _times(self, other: "ArrayTable") -> "ArrayTable":
        rows = np.bitwise_or.outer(self._rows, other._rows).ravel()
        return ArrayTable(rows, np.outer(self._amplitudes, other._amplitudes).ravel())

    def __len__(self) -> int:
        return len(self._rows)

    def amplitudes(self) -> Amplitudes:
        return dict(zip(self._rows.tolist(), self._amplitudes.tolist(), strict=True))

    def common_bits(self) -> tuple[int, int]:
        return int(np.bitwise_and.reduce(self._rows)), int(np.bitwise_or.reduce(self._rows))

    def probability_of_one(self, bit: int) -> float:
        return float(np.linalg.norm(self._amplitudes[self._rows & bit != 0]) ** 2)

    def flipped(self, bits: int, controls: int) -> Table:
        rows = self._rows_with_room(bits | controls)
        return ArrayTable(
            np.where(rows & controls == controls, rows ^ bits, rows), self._amplitudes
        )

    def after(self, gate: OneQubitGate, bit: int, controls: int) -> Table:
        a, b, c, d = gate.matrix
        if not gate.is_diagonal:
            return self.after_matrix([[a, b], [c, d]], [bit.bit_length() - 1], controls)
        rows = self._rows_with_room(bit | controls)
        factors = np.where(rows & controls == controls, np.where(rows & bit, d, a), 1)
        return ArrayTable(rows, self._amplitudes * factors)

    def after_matrix(
        self, matrix: Sequence[Sequence[complex]], slots: Sequence[int], controls: int = 0
    ) -> Table:
        """Apply `matrix` to each group of rows that differ only in `slots`, the lowest first."""
        every = self._rows_with_room(mask_of(slots) | controls)
        active = every & controls == controls
        rows = every[active]
        groups, group_of = np.unique(rows ^ rows & mask_of(slots), return_inverse=True)
        patterns, column_of = [0], np.zeros(len(rows), int)
        for slot in slots:
            column_of[rows >> slot & 1 == 1] += len(patterns)
            patterns += [pattern | 1 << slot for pattern in patterns]
        block = np.zeros((len(groups), len(matrix)), complex)
        block[group_of, column_of] = self._amplitudes[active]
        block = block @ np.transpose(matrix)
        rows = np.bitwise_or.outer(groups, np.array(patterns, rows.dtype))
        kept = np.abs(block) > NEGLIGIBLE
        return ArrayTable(
            np.concatenate([every[~active], rows[kept]]),
            np.concatenate([self._amplitudes[~active], block[kept]]),
        )

    def collapsed(self, bit: int, value: int) -> Table:
        kept = self._rows & bit == value
        amplitudes = self._amplitudes[kept]
        return ArrayTable(self._rows[kept], amplitudes / np.linalg.norm(amplitudes))

    def columns(self, slots: Sequence[int]) -> list[int]:
        packed = (np.packbits(self._rows & 1 << slot != 0, bitorder="little") for slot in slots)
        return [int.from_bytes(each.tobytes(), "little") for each in packed]

    def with_columns(self, columns: Mapping[int, int], phases: Mapping[int, complex]) -> Table:
        rows: NDArray[Any] = np.zeros(len(self), _row_type(mask_of(columns)))
        for slot, column in columns.items():
            rows |= self._unpacked(column).astype(rows.dtype) << slot
        amplitudes = self._amplitudes
        for column, phase in phases.items():
            amplitudes = amplitudes * np.where(self._unpacked(column), phase, 1)
        return ArrayTable(rows, amplitudes)

    def _unpacked(self, column: int) -> NDArray[np.uint8]:
        packed = np.frombuffer(column.to_bytes((len(self) + 7) // 8, "little"), np.uint8)
        return np.unpackbits(packed, count=len(self), bitorder="little")

    def _rows_with_room(self, mask: int) -> NDArray[Any]:
        return self._rows.astype(object, copy=False) if mask >> 64 else self._rows


def _row_type(mask: int) -> type:
    return object if mask >> 64 else np.uint64
