"""A state as lists of its nonzero amplitudes, which is a method that Aer lacks.

Reversible arithmetic is too wide for a state vector and too deep for a matrix product state, but
it only permutes a few basis states. Here the state is a product of factors, each a table of the
rows of some slots. A gate joins the factors of its slots, and a slot that has one value throughout
its table leaves it. A table that gets many X gates in succession is transposed into `Columns`,
until it gets a gate that makes rows interfere, or is measured.
"""

import math
from cmath import phase
from collections.abc import Callable, Sequence
from copy import copy
from random import Random

from attrs import define

from qsharp_core.backends.aer import basis, gates
from qsharp_core.backends.aer.basis import NEGLIGIBLE, Amplitudes, mask_of, slots_in
from qsharp_core.backends.aer.gates import H, OneQubitGate, X
from qsharp_core.backends.aer.sampling import Distribution, Independent, Samples
from qsharp_core.backends.aer.states.columns import DEFINITE, Columns
from qsharp_core.backends.aer.states.state import QuantumState, Unsuited
from qsharp_core.backends.aer.states.tables import DictTable, Table
from qsharp_core.backends.aer.steps import Matrix

_MOST_DICT_ROWS = 512
"""Past this many rows a table becomes an array, and it turns back at a quarter of them."""


@define(eq=False)
class _Factor:
    table: Table
    mask: int
    """A bit for each slot of the table."""
    flips: int = 0
    """How many X gates it has had since its rows last interfered."""


class Sparse(QuantumState):
    def __init__(self, width: int, most_rows: Callable[[int], int]) -> None:
        """At any width, it declines a step that would give a table more than `most_rows(width)`."""
        self._most_rows_at = most_rows
        self._factor_of: dict[int, _Factor] = {}
        self._columns = Columns()
        """It has every slot that is in no factor."""
        self.widen(width)

    def widen(self, width: int) -> bool:
        self._columns.of_slot += [0] * (width - len(self._columns.of_slot))
        self.width, self.most_rows = width, self._most_rows_at(width)
        return True

    def apply(self, gate: OneQubitGate, target: int, controls: tuple[int, ...]) -> None:
        columns = self._columns.of_slot
        active = -1
        for control in controls:
            column = columns[control]
            if column is None:
                self._apply_to_rows(gate, target, controls)
                return
            active &= column
        column = columns[target]
        if column is not None and gate is X:
            columns[target] = column ^ active
        elif column is not None and gate.is_diagonal:
            self._columns.apply_diagonal(active, column, gate.matrix[0], gate.matrix[3])
        elif active and not (gate is H and not controls and self._columns.hold_back_h(target)):
            self._apply_to_rows(gate, target, controls)

    def _apply_to_rows(self, gate: OneQubitGate, target: int, controls: tuple[int, ...]) -> None:
        """Apply a gate that makes rows interfere, or that acts on a slot of some factor."""
        factor, mask = self._factor_of.get(target), mask_of(controls)
        if factor and factor.mask & mask == mask:
            self._apply_within(factor, gate, 1 << target, mask)
            return
        columns = self._columns.of_slot
        values = [columns[control] for control in controls]
        if 0 in values:
            return
        if -1 in values:
            controls = tuple([control for control in controls if columns[control] != -1])
        if controls and (angle := self._kickback(gate, target)) is not None:
            self.apply(gates.phase(angle), controls[0], controls[1:])
            return
        self._apply_within(self._joined((*controls, target)), gate, 1 << target, mask_of(controls))

    def _apply_within(self, factor: _Factor, gate: OneQubitGate, bit: int, mask: int) -> None:
        """Apply a gate whose target `bit` and `mask` of controls are all in `factor`."""
        if gate is X:
            factor.table = factor.table.flipped(bit, mask)
            factor.flips += 1
            # Transposing and back takes about as long as one gate for each slot of the table.
            if factor.flips > factor.mask.bit_count():
                self._transpose(factor)
                return
        elif gate.is_diagonal:
            factor.table = factor.table.after(gate, bit, mask)
            return
        else:
            rows = len(factor.table)
            self._replace(factor, factor.table.after(gate, bit, mask))
            if len(factor.table) < 2 * rows:
                factor.flips = 0
        self._drop_definite_slots(factor)

    def apply_matrix(self, matrix: Matrix, slots: Sequence[int]) -> None:
        from qsharp_core.backends.aer.states.array_table import ArrayTable

        factor = self._joined(slots)
        if len(factor.table) * len(matrix.rows) > 2 * self.most_rows:
            raise Unsuited
        self._replace(factor, ArrayTable.of(factor.table).after_matrix(matrix.rows, slots))
        self._drop_definite_slots(factor)

    def collapse(self, slot: int, bit: int) -> None:
        if self._columns.holds_back(slot):
            self._columns.measure_held_back(bit)
        elif self._columns.of_slot[slot] not in DEFINITE:
            factor = self._factor(slot)
            self._replace(factor, factor.table.collapsed(1 << slot, bit << slot))
            self._drop_definite_slots(factor)
        self._columns.of_slot[slot] = 0

    def prepare(self, amplitudes: Amplitudes) -> None:
        table = DictTable(amplitudes)
        factor = _Factor(table, table.common_bits()[1])
        self._replace(factor, table)
        self._drop_definite_slots(self._added(factor))

    def probability_of_one(self, slot: int) -> float:
        column = self._columns.of_slot[slot]
        if column in DEFINITE:
            return 1.0 if column else 0.0
        if self._columns.holds_back(slot):
            return 0.5
        return self._factor(slot).table.probability_of_one(1 << slot)

    def sample(self, shots: int, random: Random) -> Samples:
        return Independent(map(Distribution.of, self._amplitudes()), shots).sample(shots, random)

    @property
    def samples_quickly(self) -> bool:
        """A measurement visits one factor, but a sample visits them all."""
        return not self._factor_of or len(self._factors()) == 1

    def distribution(self) -> Distribution:
        return Distribution.of(basis.product(self._amplitudes()))

    def factors(self, most_rows: int) -> list[Amplitudes] | None:
        return self._amplitudes() if self._rows() <= most_rows else None

    @property
    def size(self) -> int:
        return self._rows() * (100 + self.width // 8) + 8 * self.width

    def copy(self) -> "Sparse":
        other, copies = copy(self), {factor: copy(factor) for factor in self._factors()}
        other._factor_of = {slot: copies[factor] for slot, factor in self._factor_of.items()}
        other._columns = self._columns.copy()
        return other

    def _factors(self) -> list[_Factor]:
        return list(dict.fromkeys(self._factor_of.values()))

    def _rows(self) -> int:
        return len(self._columns.table or ()) + sum(len(each.table) for each in self._factors())

    def _amplitudes(self) -> list[Amplitudes]:
        """Those of each factor, and one more for the definite slots and the global phase."""
        self._transpose(None)
        ones = mask_of(slot for slot, column in enumerate(self._columns.of_slot) if column)
        tables = [factor.table.amplitudes() for factor in self._factors()]
        return [{ones: self._columns.global_phase}, *tables]

    def _factor(self, slot: int) -> _Factor:
        """The factor of a slot that is not definite. If it was transposed, it no longer is."""
        if slot not in self._factor_of:
            self._transpose(None)
        return self._factor_of[slot]

    def _transpose(self, factor: _Factor | None) -> None:
        """Make `factor` the one that is held as columns, in place of any that is now."""
        if self._columns.table:
            self._added(_Factor(*self._columns.give_back()))
        if factor:
            for slot in slots_in(factor.mask):
                del self._factor_of[slot]
            self._columns.transpose(factor.table, factor.mask)

    def _kickback(self, gate: OneQubitGate, target: int) -> float | None:
        """If `target` is in an eigenstate of `gate`, the angle of the eigenvalue.

        The gate then leaves its target alone, and only shifts the phase of its controls.
        """
        column, bit = self._columns.of_slot[target], 1 << target
        if column in DEFINITE:
            return phase(gate.matrix[3 if column else 0]) if gate.is_diagonal else None
        if target not in self._factor_of or self._factor_of[target].mask != bit:
            return None
        amplitudes = self._factor_of[target].table.amplitudes()
        (a, b, c, d), zero, one = gate.matrix, amplitudes[0], amplitudes[bit]
        low, high = a * zero + b * one, c * zero + d * one
        if abs(low * one - high * zero) > NEGLIGIBLE:
            return None
        return phase(low * zero.conjugate() + high * one.conjugate())

    def _joined(self, slots: Sequence[int]) -> _Factor:
        """The one factor that has all of `slots` from now on."""
        columns = self._columns.of_slot
        factors = {self._factor(slot): None for slot in slots if columns[slot] not in DEFINITE}
        if len(factors) == 1:
            (joint,) = factors
        else:
            table = self._product([factor.table for factor in factors])
            joint = self._added(_Factor(table, sum(factor.mask for factor in factors)))
        for slot in slots:
            if columns[slot] is not None:
                if columns[slot]:
                    joint.table = joint.table.flipped(1 << slot, 0)
                joint.mask |= 1 << slot
                columns[slot], self._factor_of[slot] = None, joint
        return joint

    def _product(self, tables: Sequence[Table]) -> Table:
        rows = math.prod(map(len, tables))
        if rows > self.most_rows:
            raise Unsuited
        if rows <= _MOST_DICT_ROWS:
            return DictTable(basis.product(table.amplitudes() for table in tables))
        from qsharp_core.backends.aer.states.array_table import ArrayTable

        return ArrayTable.product(tables)

    def _added(self, factor: _Factor) -> _Factor:
        for slot in slots_in(factor.mask):
            self._columns.of_slot[slot], self._factor_of[slot] = None, factor
        return factor

    def _replace(self, factor: _Factor, table: Table) -> None:
        """Give `factor` a table with another number of rows, in the form that suits that number."""
        rows = len(table)
        if rows > self.most_rows:
            raise Unsuited
        if rows > _MOST_DICT_ROWS:
            from qsharp_core.backends.aer.states.array_table import ArrayTable

            table = ArrayTable.of(table)
        elif rows <= _MOST_DICT_ROWS // 4:
            table = DictTable(table.amplitudes())
        factor.table = table

    def _drop_definite_slots(self, factor: _Factor) -> None:
        ones, some = factor.table.common_bits()
        varying = some ^ ones
        for slot in slots_in(factor.mask ^ varying):
            del self._factor_of[slot]
            self._columns.of_slot[slot] = -(ones >> slot & 1)
        factor.mask = varying
        if not varying:
            self._columns.global_phase *= factor.table.amplitudes()[ones]
        elif ones:
            factor.table = factor.table.flipped(ones, 0)
