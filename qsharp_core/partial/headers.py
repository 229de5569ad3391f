"""What is known at the top of every iteration of a kept loop: a fixed point, by widening.

It starts as all that is known on entry. Each trial iteration shows which parts of which variables
change, and those get registers, until an iteration changes only those registers. In

    mutable (n, q) = (0, qs[0]);  while Coin() { n += 1; X(q); }

the first trial finds that `n` changes, the second finds nothing more, and `q` stays known.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from qsharp_core.evaluate.values import Bindings, Value
from qsharp_core.modes.site import TermSite
from qsharp_core.partial import errors
from qsharp_core.partial.merge import Merger
from qsharp_core.partial.recorder import Recorder
from qsharp_core.partial.residual import Assign, Body, Register
from qsharp_core.partial.unknowns import Unknown, holds_opaque, kind_of, operand, parts_of
from qsharp_core.source import Span
from qsharp_core.terms import Var
from qsharp_core.types import STRING, Base, Type, substitute

Cells: TypeAlias = dict[Var, Value]

_EAGER_AFTER = 3
_OPAQUE_AFTER = 8
"""A variable that still changes after so many trials gets a register for each of its scalars, and
then becomes `Opaque`. That makes the search for a fixed point end."""


class Changes(NamedTuple):
    """What the iterations of a loop change."""

    variables: frozenset[Span] = frozenset()
    measured: int = 0
    """The wires that they leave measured, as in `Recorder.measured`."""


class LoopHeader:
    def __init__(
        self, entry: Cells, types: Bindings, recorder: Recorder, site: TermSite, expected: Changes
    ) -> None:
        """What is `expected` to change gets registers at once, which saves a trial."""
        self.site = site
        self.changes = expected
        self.before_loop: Body = []
        self.before_iteration: Body = []
        """The moves that hand values to the first iteration, and from each to the next."""
        self.has_lost_a_value = False
        """Whether a variable other than a `String` has had to become `Opaque`."""
        self._entry = entry
        self._types = types
        self._recorder = recorder
        self._measured_on_entry = recorder.measured
        self._trials = 0
        self.cells = dict(entry)
        merger = _HeaderMerger([[]], site)
        for var, value in entry.items():
            if var.span in expected.variables:
                self.cells[var] = merger.merge_eagerly([value], substitute(var.type, types))
        self._own = merger.registers

    @property
    def measured(self) -> int:
        return self._measured_on_entry | self.changes.measured

    def admits(self, body: Body, cells: Cells, measured: int) -> bool:
        """Whether the header holds again after `body`, which ends with `cells` and `measured`.

        If so, `body` now hands its values to the next iteration. If not, the header now knows less.
        """
        entering: Body = []
        moves: Body = []
        merger = _HeaderMerger([[], entering, body], self.site)
        merged, changed = {}, set()
        for var, value in self.cells.items():
            column, type_ = [value, self._entry[var], cells[var]], substitute(var.type, self._types)
            merged[var] = merger.merge(column, type_)
            if _carry(value, merged[var], self._own, moves):
                continue
            changed.add(var.span)
            self.has_lost_a_value |= type_ is not STRING and holds_opaque(merged[var])
            if self._trials >= _OPAQUE_AFTER or type_ is STRING:
                self.has_lost_a_value |= type_ is not STRING
                error = errors.NotRepresentable(var.span, errors.describe(type_))
                merged[var] = self._recorder.opaque(type_, error, self.site)
            elif self._trials >= _EAGER_AFTER:
                merged[var] = merger.merge_eagerly(column, type_)
        newly_measured = measured & ~self.measured
        if not changed and not newly_measured:
            self.before_loop, self.before_iteration = entering, moves
            return True
        self.cells, self._own = merged, merger.registers
        self.changes = Changes(
            self.changes.variables | changed, self.changes.measured | newly_measured
        )
        self._trials += 1
        return False


class _HeaderMerger(Merger):
    """A later iteration may differ from those seen, so no register is reused or has cases."""

    def __init__(self, bodies: Sequence[Body], site: TermSite) -> None:
        super().__init__(bodies, site)
        self.registers: set[Register] = set()

    def merge_eagerly(self, column: Sequence[Value], type_: Type) -> Value:
        """`merge`, with a register also for each scalar that has not differed yet."""
        self._folds_agreed = False
        merged = self.merge(column, type_)
        self._folds_agreed = True
        return merged

    def _register(self, column: Sequence[Value], type_: Base, present: Sequence[Value]) -> Unknown:
        merged = super()._register(column, type_, ())
        self.registers.add(merged.register)
        return merged

    def _scalar(self, column: Sequence[Value], type_: Base) -> Value:
        self._shared.clear()
        return super()._scalar(column, type_)


def _carry(header: Value, merged: Value, own: set[Register], moves: Body) -> bool:
    """Whether `merged` differs from `header` only in the `own` registers, which `moves` fill."""
    if header is merged:
        return True
    if isinstance(header, Unknown):
        moves.append(Assign(header.register, operand(merged)))
        return header.register in own
    if type(header) is not type(merged) or kind_of(header) != kind_of(merged):
        return False
    pairs = zip(parts_of(header), parts_of(merged), strict=True)
    return all(_carry(old, new, own, moves) for old, new in pairs)
