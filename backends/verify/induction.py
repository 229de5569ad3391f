"""One state that stands for all the remaining iterations of a loop, or levels of a recursion.

This is the *general state*. It is found by widening: guess that nothing changes, run the body from
the guess, and generalize whatever came back different, until a run contradicts nothing. For

    for (i = 0, p = a; i < n; i += 2) { cx(p, qs[i]); p = coin() ? a : b; }

the guesses are these, where `k` is `scope.iteration`, a symbol for the number of iterations so far:

    guess                      after the body              so
    i = 0      p = a           i = 2          p = a or b   generalize both
    i = 2 * k  p = a or b      i = 2 * k + 2  p = a or b   nothing is new: done

The last run of the body thus covers every iteration, and its obligations are the loop's.

What can vary is each `phi` (or parameter) and each memory cell that the body writes at a known
offset. Each of those has a `shapes.Shape`, which says what that value alone can be. Memory that is
written at an unknown offset is a `fills.Fill` if it is written in order, and is otherwise unknown.
Relations between values are added afterwards, by `invariants`.

The general state may include states that no run reaches, so a fault that is found from it need not
be real. To mark that, the symbol `GENERALIZED` is added to its path condition, and such a fault is
reported as `qubit-unproven` rather than as a clone. If `find_reached_iterations` succeeds, an exact
condition replaces that symbol, and a fault can be shown to be real.
"""

from collections.abc import Sequence
from typing import NamedTuple

from qsharp_core.backends.verify import invariants
from qsharp_core.backends.verify.fills import Fill, fill_of
from qsharp_core.backends.verify.frames import Arrival
from qsharp_core.backends.verify.invariants import Candidate, LoopSnapshot
from qsharp_core.backends.verify.llvm import types
from qsharp_core.backends.verify.llvm.types import Type, TypeKind
from qsharp_core.backends.verify.shapes import LoopScope, Shape, shape_of
from qsharp_core.backends.verify.symbolic import clock, memory, terms
from qsharp_core.backends.verify.symbolic.memory import Contents
from qsharp_core.backends.verify.symbolic.solver import PathSolver
from qsharp_core.backends.verify.symbolic.state import PathCondition
from qsharp_core.backends.verify.symbolic.terms import GENERALIZED, Int
from qsharp_core.backends.verify.symbolic.values import Pointer, Region, Value

_SCANS_PER_REGION = 4
"""Comparing a region before and after the body is charged as this many looks at a table."""


class _CellAddress(NamedTuple):
    region: Region
    offset: int
    bits: int


class Induction:
    """The current guess at the general state of one loop.

    The caller runs the body from `general()` and gives the result to `widen`, until that returns
    False. It may then call `find_reached_iterations` and `find_invariants`, and run the body once
    more.
    """

    def __init__(self, first: Arrival, kinds: Sequence[Type], declared_qubits: int | None) -> None:
        """Start from the guess that nothing changes.

        `first` is the state at the top of the body in the first iteration to be covered, with the
        values of the `phi`s or parameters. `kinds` are their types. `declared_qubits` is the
        module's `required_num_qubits`, if it has one, which is a likely bound for an invariant.
        """
        self.scope = LoopScope()
        self._first = first
        self._declared_qubits = declared_qubits
        pairs = zip(first.values, kinds, strict=True)
        self._registers = [shape_of(self.scope, value, kind) for value, kind in pairs]
        # A region that the body writes to is described by just one of the next three.
        self._cells: dict[_CellAddress, Shape] = {}
        self._fills: dict[Region, Fill] = {}
        # Nothing is known of the qubits and the arrays that earlier iterations made.
        self._unknown: dict[Region, Contents] = {
            self.scope.qubits: memory.unknown(),
            self.scope.storage: memory.unknown(),
        }
        self._invariants: list[Candidate] = []
        self._is_reached: Int = GENERALIZED
        """The condition under which the iteration numbered `iteration` really happens."""
        self._general = first
        """What `general` last gave."""

    @property
    def heap(self) -> dict[Region, Contents]:
        """The memory with which the latest general iteration began."""
        return self._general.state.heap

    def general(self) -> Arrival:
        """The state in which an arbitrary iteration begins, by the current guess."""
        state = self._first.state.fork()
        state.path = PathCondition(state.path, self._is_reached)
        state.heap.update(self._unknown)
        for region, fill in self._fills.items():
            state.heap[region] = fill.over(state.heap[region])
        for (region, offset, bits), shape in self._cells.items():
            state.write(region, offset, shape.value, bits)
        self._general = Arrival(state, tuple(shape.value for shape in self._registers))
        snapshot = self._snapshot(self._general, self.scope.iteration)
        for invariant in self._invariants:
            state.path = state.path.extended(invariant(snapshot))
        # The body gets a copy, since this state is what its result is compared with.
        return Arrival(state.fork(), self._general.values)

    def widen(self, arrivals: Sequence[Arrival]) -> bool:
        """Make the guess cover the states after a general iteration. Says whether it changed.

        A loop gives one state, and a recursion one for each of its calls of itself.
        """
        for arrival in arrivals:
            changed = False
            clock.spend_on_scan(_SCANS_PER_REGION * len(self.heap))
            for region, before in self.heap.items():
                after = arrival.state.heap.get(region, before)
                if after is not before or region in self._fills:
                    changed |= self._widen_region(region, before, after)
            for shape, value in self._values(arrival).items():
                changed |= shape.widen(value)
            if changed:
                # The other arrivals came from a guess that no longer stands.
                return True
        return False

    def _widen_region(self, region: Region, before: Contents, after: Contents) -> bool:
        """A region goes from unchanged, to some cells that vary, to a fill, to unknown."""
        if region in self._fills:
            if fill_of(self.scope, before, after) == self._fills[region]:
                return False
            self._describe_as_whole(region, None)
            return True
        if region in self._unknown:
            return False
        written = _written_cells(before, after)
        if written is None:
            self._describe_as_whole(region, fill_of(self.scope, before, after))
            return True
        known = len(self._cells)
        for offset, (value, bits) in written.items():
            address = _CellAddress(region, offset, bits)
            if address not in self._cells and value != (first := before.read(offset, bits)):
                is_pointer = isinstance(value, Pointer) or isinstance(first, Pointer)
                kind = types.PTR if is_pointer else Type(TypeKind.INTEGER, bits)
                self._cells[address] = shape_of(self.scope, first, kind)
        return len(self._cells) > known

    def _describe_as_whole(self, region: Region, fill: Fill | None) -> None:
        """Stop following `region` cell by cell. Without a `fill`, nothing is known of it."""
        self._cells = {at: shape for at, shape in self._cells.items() if at.region is not region}
        if fill:
            self._fills[region] = fill
        else:
            self._fills.pop(region, None)
            self._unknown[region] = memory.unknown()

    def _values(self, arrival: Arrival) -> dict[Shape, Value]:
        """The value that each varying register and cell has in `arrival`."""
        held = dict(zip(self._registers, arrival.values, strict=True))
        for (region, offset, bits), shape in self._cells.items():
            held[shape] = arrival.state.heap[region].read(offset, bits)
        return held

    def _snapshot(self, arrival: Arrival, iteration: Int) -> LoopSnapshot:
        return LoopSnapshot(self.scope, arrival.state, self._values(arrival), iteration)

    def find_reached_iterations(self, arrival: Arrival, solver: PathSolver) -> bool:
        """Find just which iterations happen, so that a fault in one is real. Says if it could.

        Let `goes_on(t)` be the condition under which iteration `t` leads to another. The test is
        that `goes_on(t + 1)` implies `goes_on(t)`: once false, it stays false. Then iteration `t`
        happens just if `t == 0 or goes_on(t - 1)`.

        `t < n` meets the test. `t != 5` does not: `goes_on(6)` is true, so the formula would say
        that iteration 7 happens, though the loop has ended at iteration 5.
        """
        iteration, start = self.scope.iteration, self._general.state.path
        goes_on = arrival.state.path.since(start)
        for term in terms.subterms(goes_on):
            # The condition is not exact if it rests on an inner induction or on a widened value.
            if term is GENERALIZED or (term.approximate and not self.scope.predates_loop(term)):
                return False
        previous_goes_on = terms.substitute(goes_on, {iteration: terms.subtract(iteration, 1)})
        next_goes_on = terms.substitute(goes_on, {iteration: terms.add(iteration, 1)})
        if not solver.impossible(terms.both(start.whole, next_goes_on, terms.negate(goes_on))):
            return False
        self._is_reached = terms.either(terms.equal(iteration, 0), previous_goes_on)
        return True

    def find_invariants(self, arrivals: Sequence[Arrival], solver: PathSolver) -> bool:
        """Add to the guess what holds at first and after each iteration. Says if anything does."""
        iteration = self.scope.iteration
        general = self._snapshot(self._general, iteration)
        following = [self._snapshot(arrival, terms.add(iteration, 1)) for arrival in arrivals]
        candidates = invariants.propose(general, following, self._declared_qubits)
        first = self._snapshot(self._first, 0)
        self._invariants = invariants.inductive(candidates, first, general, following, solver)
        return bool(self._invariants)


def _written_cells(before: Contents, after: Contents) -> dict[int, memory.Cell] | None:
    """The cells in which `after` differs, or None if it differs in more than whole cells."""
    clock.spend_on_scan(len(after.cells))
    # The background is all that lies outside the cells. A store at an unknown offset replaces it.
    if after.background is not before.background or not before.cells.keys() <= after.cells.keys():
        return None
    written = {at: cell for at, cell in after.cells.items() if cell is not before.cells.get(at)}
    is_resized = any(before.cells.get(at, cell).bits != cell.bits for at, cell in written.items())
    return None if is_resized else written
