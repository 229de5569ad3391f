"""A table: the nonzero amplitudes of some slots of a sparse state, listed by row.

Tables never change, so copies of a state share them. `DictTable` is for those with few rows, and
`array_table.ArrayTable` for the rest. Controls come as a mask, and a target as its one bit.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import reduce
from operator import and_, or_

from qsharp_core.backends.aer.basis import NEGLIGIBLE, Amplitudes, transposed
from qsharp_core.backends.aer.gates import OneQubitGate


class Table(ABC):
    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def amplitudes(self) -> Amplitudes: ...

    @abstractmethod
    def common_bits(self) -> tuple[int, int]:
        """The bits that every row has, and those that some row has."""

    @abstractmethod
    def probability_of_one(self, bit: int) -> float: ...

    @abstractmethod
    def flipped(self, bits: int, controls: int) -> "Table":
        """After a controlled X on each of `bits`."""

    @abstractmethod
    def after(self, gate: OneQubitGate, bit: int, controls: int) -> "Table": ...

    @abstractmethod
    def collapsed(self, bit: int, value: int) -> "Table":
        """Only the rows in which `row & bit` is `value`, normalised."""

    @abstractmethod
    def columns(self, slots: Sequence[int]) -> list[int]:
        """For each slot, the integer whose bit i is its value in the i-th row."""

    @abstractmethod
    def with_columns(self, columns: Mapping[int, int], phases: Mapping[int, complex]) -> "Table":
        """The same amplitudes in the same order, at the rows that `columns` gives by slot.

        Each key of `phases` has a bit for each row, and those rows are multiplied by its value.
        """


class DictTable(Table):
    def __init__(self, amplitudes: Amplitudes) -> None:
        self._amplitudes = amplitudes

    def __len__(self) -> int:
        return len(self._amplitudes)

    def amplitudes(self) -> Amplitudes:
        return self._amplitudes

    def common_bits(self) -> tuple[int, int]:
        return reduce(and_, self._amplitudes), reduce(or_, self._amplitudes)

    def probability_of_one(self, bit: int) -> float:
        return math.hypot(*[abs(each) for row, each in self._amplitudes.items() if row & bit]) ** 2

    def flipped(self, bits: int, controls: int) -> Table:
        return DictTable(
            {
                row ^ bits if row & controls == controls else row: amplitude
                for row, amplitude in self._amplitudes.items()
            }
        )

    def after(self, gate: OneQubitGate, bit: int, controls: int) -> Table:
        a, b, c, d = gate.matrix
        before = self._amplitudes
        if gate.is_diagonal:
            return DictTable(
                {
                    row: each * (d if row & bit else a) if row & controls == controls else each
                    for row, each in before.items()
                }
            )
        after = {}
        for row, amplitude in before.items():
            if row & controls != controls:
                after[row] = amplitude
                continue
            # Each pair of rows that differ in the target is mixed once.
            if not row & bit:
                zero, one = amplitude, before.get(row | bit, 0j)
            elif row ^ bit not in before:
                zero, one, row = 0j, amplitude, row ^ bit
            else:
                continue
            if abs(low := a * zero + b * one) > NEGLIGIBLE:
                after[row] = low
            if abs(high := c * zero + d * one) > NEGLIGIBLE:
                after[row | bit] = high
        return DictTable(after)

    def collapsed(self, bit: int, value: int) -> Table:
        kept = {row: each for row, each in self._amplitudes.items() if row & bit == value}
        scale = 1 / math.hypot(*map(abs, kept.values()))
        return DictTable({row: each * scale for row, each in kept.items()})

    def columns(self, slots: Sequence[int]) -> list[int]:
        return transposed(list(self._amplitudes), max(slots) + 1, slots)

    def with_columns(self, columns: Mapping[int, int], phases: Mapping[int, complex]) -> Table:
        count = len(self)
        by_slot = [columns.get(slot, 0) for slot in range(max(columns) + 1)]
        rows = transposed(by_slot, count, range(count))
        amplitudes = list(self._amplitudes.values())
        for column, phase in phases.items():
            digits = reversed(format(column, f"0{count}b"))
            amplitudes = [
                each * phase if digit == "1" else each
                for each, digit in zip(amplitudes, digits, strict=True)
            ]
        return DictTable(dict(zip(rows, amplitudes, strict=True)))
