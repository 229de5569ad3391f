"""Memory that a loop fills, storing to the next element on each iteration.

That is how an array of unknown length is filled, and how its qubits are released one by one. If
both the place and the value follow from the number of the iteration, so does all that is stored so
far: after `t` iterations of `for i < n { a[i] = f(i) }`, `a[k]` is `f(k)` just if `k < t`.
"""

from typing import NamedTuple

from qsharp_core.backends.verify.shapes import LoopScope
from qsharp_core.backends.verify.symbolic import memory, terms, values
from qsharp_core.backends.verify.symbolic.memory import Cell, Contents
from qsharp_core.backends.verify.symbolic.terms import FreeSymbol, Int, SymbolicTerm
from qsharp_core.backends.verify.symbolic.values import Case, Pointer, Value

_STEPS = (1, 2, 4, 8, 16)


class Fill(NamedTuple):
    """Each iteration stores `cell` at `start + step * iteration`, and nothing else."""

    iteration: FreeSymbol
    start: Int
    step: int
    cell: Cell

    def over(self, first: Contents) -> Contents:
        """What has become of `first` by the time that `iteration` begins."""
        shift = abs(self.step).bit_length() - 1

        def read(offset: Int, bits: int) -> Value:
            if bits != self.cell.bits or terms.trailing_zeros(offset) < shift:
                return values.garbage(bits)
            ends = (offset, self.start) if self.step > 0 else (self.start, offset)
            when = terms.arithmetic("lshr", 64, terms.subtract(*ends), shift)
            stored = _substitute(self.cell.value, {self.iteration: when})
            return values.choose(
                terms.below(when, self.iteration), stored, first.read(offset, bits), bits
            )

        return memory.computed(read)


def fill_of(scope: LoopScope, before: Contents, after: Contents) -> Fill | None:
    """The fill of which one iteration takes `before` to `after`, if there is one."""
    if after.origin is None or after.origin.contents is not before or after.cells:
        return None
    _, place, cell = after.origin
    line = terms.as_line(place, scope.iteration)
    if (
        line is None
        or not scope.predates_loop(line[0])
        or not _follows_from_iteration(scope, cell.value)
    ):
        return None
    start, step = line[0], terms.signed(line[1])
    if abs(step) not in _STEPS or abs(step) * 8 < cell.bits:
        return None
    aligned = terms.trailing_zeros(start) >= abs(step).bit_length() - 1
    return Fill(scope.iteration, start, step, cell) if aligned else None


def _follows_from_iteration(scope: LoopScope, value: Value) -> bool:
    """Whether `value` depends only on the iteration's number, and on what the loop began with."""
    parts: list[Int] = []
    if isinstance(value, Pointer):
        for guard, region, offset in value.cases:
            if scope.representative(region) is not region or region in (
                scope.qubits,
                scope.storage,
            ):
                return False
            parts += [guard, offset]
    else:
        parts.append(values.as_integer(value))
    younger = terms.subterms(*parts, skip=scope.predates_loop)
    return all(term is scope.iteration for term in younger if isinstance(term, FreeSymbol))


def _substitute(value: Value, symbols: dict[SymbolicTerm, Int]) -> Value:
    if not isinstance(value, Pointer):
        return terms.substitute(values.as_integer(value), symbols)
    return Pointer(
        *(
            Case(terms.substitute(guard, symbols), region, terms.substitute(offset, symbols))
            for guard, region, offset in value.cases
        )
    )
