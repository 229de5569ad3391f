"""One table of a sparse state, transposed: an integer for each slot, with a bit for each row.

X, CNOT and CCNOT only permute rows, so on columns each is one operation on integers, however many
rows there are: CCNOT is `columns[target] ^= columns[a] & columns[b]`. A qubit can be released if
its column is 0. This technique is known as bit slicing.

Columns are signed, as if the last row were repeated for ever. So a slot that is |0⟩ throughout is
the column 0 and one that is |1⟩ is -1, for any number of rows. That is how every slot of the state
that has a definite value is held, even while no table is transposed.

Arithmetic often erases a scratch qubit by H and a measurement (arXiv:1709.06648). If the qubit is a
function of the others, no rows interfere: the outcome is a fair coin, and 1 negates the rows in
which the qubit was 1. So such an H is held back, in the hope that the measurement comes next.
"""

from copy import copy

from qsharp_core.backends.aer.basis import mask_of, slots_in
from qsharp_core.backends.aer.gates import H
from qsharp_core.backends.aer.states.tables import Table

DEFINITE = (0, -1)

_MOST_PHASES = 256


class Columns:
    def __init__(self) -> None:
        self.of_slot: list[int | None] = []
        """None stands for a slot that is in a table which is not transposed."""
        self.table: Table | None = None
        """The table as it was when it was transposed. Only its amplitudes still hold."""
        self.global_phase = 1 + 0j
        self._before_h: tuple[int, int] | None = None
        """The slot whose H is held back, and its column. In `of_slot` it has None."""
        self._phases: dict[int, complex] = {}
        """Factors for the amplitudes, each by the column of the rows that it is for."""

    def copy(self) -> "Columns":
        other = copy(self)
        other.of_slot, other._phases = self.of_slot.copy(), self._phases.copy()
        return other

    def apply_diagonal(self, active: int, target: int, zero: complex, one: complex) -> None:
        """Apply diag(zero, one) to the column `target`, in the rows that `active` marks."""
        self._multiply(active & ~target, zero)
        self._multiply(active & target, one)
        if len(self._phases) > _MOST_PHASES:
            self.transpose(*self.give_back())

    def _multiply(self, rows: int, factor: complex) -> None:
        if rows == -1:
            self.global_phase *= factor
        elif rows and factor != 1:
            self._phases[rows] = self._phases.get(rows, 1) * factor

    def hold_back_h(self, slot: int) -> bool:
        """Take an H gate, if `slot` is the conjunction of some other columns or their negations."""
        column, conjunction = self.of_slot[slot], -1
        if self._before_h or column is None or column in DEFINITE:
            return False
        self.of_slot[slot] = None
        for other in self.of_slot:
            if other is not None:
                common = column & other
                if common == column:
                    conjunction &= other
                elif not common:
                    conjunction &= ~other
        if conjunction == column:
            self._before_h = slot, column
        else:
            self.of_slot[slot] = column
        return conjunction == column

    def holds_back(self, slot: int) -> bool:
        return self._before_h is not None and self._before_h[0] == slot

    def measure_held_back(self, bit: int) -> None:
        assert self._before_h
        (slot, column), self._before_h = self._before_h, None
        self.of_slot[slot] = 0
        if bit:
            self.apply_diagonal(-1, column, 1, -1)

    def transpose(self, table: Table, mask: int) -> None:
        """Take over `table`, which has the slots in `mask`. There must be none here."""
        slots, count = list(slots_in(mask)), len(table)
        for slot, column in zip(slots, table.columns(slots), strict=True):
            self.of_slot[slot] = column - (column >> (count - 1) << count)
        self.table = table

    def give_back(self) -> tuple[Table, int]:
        """The table by rows again, and the mask of its slots. Only definite slots stay here."""
        assert self.table is not None
        held_back, self._before_h = self._before_h, None
        if held_back:
            self.of_slot[held_back[0]] = held_back[1]
        unsigned = (1 << len(self.table)) - 1
        columns = {
            slot: column & unsigned
            for slot, column in enumerate(self.of_slot)
            if column is not None and column not in DEFINITE
        }
        phases = {rows & unsigned: factor for rows, factor in self._phases.items()}
        table = self.table.with_columns(columns, phases)
        if held_back:
            table = table.after(H, 1 << held_back[0], 0)
        for slot in columns:
            self.of_slot[slot] = None
        self.table, self._phases = None, {}
        return table, mask_of(columns)
