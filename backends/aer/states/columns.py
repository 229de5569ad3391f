"""One table of a sparse state, transposed: an integer for each slot, with a bit for each row.

X, CNOT and CCNOT only permute rows, so on columns each is one operation on integers, however many
rows there are: CCNOT is `columns[target] ^= columns[a] & columns[b]`. A qubit can be released if
its column is 0. This technique is known as bit slicing.

Columns are signed, as if the last row were repeated for ever. So a slot that is |0⟩ throughout is
the column 0 and one that is |1⟩ is -1, for any number of rows. That is how every slot of the state
that has a definite value is held, even while no table is transposed.
"""

from copy import copy

from qsharp_core.backends.aer.basis import mask_of, slots_in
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
        self._phases: dict[int, complex] = {}
        """Factors for the amplitudes, each by the column of the rows that it is for."""

    def copy(self) -> "Columns":
        other = copy(self)
        other.of_slot, other._phases = self.of_slot.copy(), self._phases.copy()
        return other

    def multiply(self, rows: int, factor: complex) -> None:
        """Multiply the amplitudes of the rows that the column `rows` marks."""
        if rows == -1:
            self.global_phase *= factor
        elif rows and factor != 1:
            self._phases[rows] = self._phases.get(rows, 1) * factor
            if len(self._phases) > _MOST_PHASES:
                self.transpose(*self.give_back())

    def transpose(self, table: Table, mask: int) -> None:
        """Take over `table`, which has the slots in `mask`. There must be none here."""
        slots, count = list(slots_in(mask)), len(table)
        for slot, column in zip(slots, table.columns(slots), strict=True):
            self.of_slot[slot] = column - (column >> (count - 1) << count)
        self.table = table

    def give_back(self) -> tuple[Table, int]:
        """The table by rows again, and the mask of its slots. Only definite slots stay here."""
        assert self.table is not None
        unsigned = (1 << len(self.table)) - 1
        columns = {
            slot: column & unsigned
            for slot, column in enumerate(self.of_slot)
            if column is not None and column not in DEFINITE
        }
        phases = {rows & unsigned: factor for rows, factor in self._phases.items()}
        table = self.table.with_columns(columns, phases)
        for slot in columns:
            self.of_slot[slot] = None
        self.table, self._phases = None, {}
        return table, mask_of(columns)
