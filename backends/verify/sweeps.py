"""Memory that a loop sweeps over, storing to the next element on each turn.

That is how an array of unknown length is filled, and how its qubits are released one by one. If
both the place and the value follow from the number of the turn, so does all that is stored so far.
"""

from typing import NamedTuple

from qsharp_core.backends.verify.shapes import Epoch
from qsharp_core.backends.verify.symbolic import memory, terms, values
from qsharp_core.backends.verify.symbolic.memory import Cell, Contents
from qsharp_core.backends.verify.symbolic.terms import Int, Symbol, Term
from qsharp_core.backends.verify.symbolic.values import Case, Pointer, Value

_STEPS = (1, 2, 4, 8, 16)


class Sweep(NamedTuple):
    """Each turn stores `cell` at `start + step * turn`, and nowhere else in the region."""

    turn: Symbol
    start: Int
    step: int
    cell: Cell

    def over(self, first: Contents) -> Contents:
        """What has become of `first` by the time that `turn` begins."""
        shift = abs(self.step).bit_length() - 1

        def read(offset: Int, bits: int) -> Value:
            if bits != self.cell.bits or terms.trailing_zeros(offset) < shift:
                return values.garbage(bits)
            ends = (offset, self.start) if self.step > 0 else (self.start, offset)
            when = terms.arithmetic("lshr", 64, terms.subtract(*ends), shift)
            stored = _substitute(self.cell.value, {self.turn: when})
            return values.choose(
                terms.below(when, self.turn), stored, first.read(offset, bits), bits
            )

        return memory.computed(read)


def sweep_of(epoch: Epoch, before: Contents, after: Contents) -> Sweep | None:
    """The sweep of which one turn takes `before` to `after`, if there is one."""
    if after.origin is None or after.origin.contents is not before or after.cells:
        return None
    _, place, cell = after.origin
    line = terms.as_line(place, epoch.turn)
    if line is None or not epoch.is_older(line[0]) or not _follows_from_turn(epoch, cell.value):
        return None
    start, step = line[0], terms.signed(line[1])
    if abs(step) not in _STEPS or abs(step) * 8 < cell.bits:
        return None
    aligned = terms.trailing_zeros(start) >= abs(step).bit_length() - 1
    return Sweep(epoch.turn, start, step, cell) if aligned else None


def _follows_from_turn(epoch: Epoch, value: Value) -> bool:
    parts: list[Int] = []
    if isinstance(value, Pointer):
        for guard, region, offset in value.cases:
            if epoch.stand_in(region) is not region or region in (epoch.qubits, epoch.storage):
                return False
            parts += [guard, offset]
    else:
        parts.append(values.as_integer(value))
    younger = terms.subterms(*parts, skip=epoch.is_older)
    return all(term is epoch.turn for term in younger if isinstance(term, Symbol))


def _substitute(value: Value, symbols: dict[Term, Int]) -> Value:
    if not isinstance(value, Pointer):
        return terms.substitute(values.as_integer(value), symbols)
    return Pointer(
        *(
            Case(terms.substitute(guard, symbols), region, terms.substitute(offset, symbols))
            for guard, region, offset in value.cases
        )
    )
