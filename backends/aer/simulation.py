"""The state of the slots, as a journal of steps and a `QuantumState` that catches up on demand.

The journal goes back to the last time that no slot was in use. It is what lets the memo answer
with no state at all, and another kind of state take over in mid-run. When it grows long, it is
replaced by the steps that prepare the present state.
"""

import cmath
from collections.abc import Mapping, Sequence
from contextlib import suppress
from random import Random
from typing import Any, NamedTuple

from qsharp_core.backends.aer import basis, clifford
from qsharp_core.backends.aer.basis import Amplitudes
from qsharp_core.backends.aer.choice import MethodChoice
from qsharp_core.backends.aer.errors import NotClifford
from qsharp_core.backends.aer.gates import OneQubitGate
from qsharp_core.backends.aer.memo import Memo, Node
from qsharp_core.backends.aer.sampling import Distribution, Samples
from qsharp_core.backends.aer.settings import AerSettings, Method
from qsharp_core.backends.aer.states import small
from qsharp_core.backends.aer.states.state import QuantumState
from qsharp_core.backends.aer.steps import COLLAPSES, Matrix, Step, preparation_of
from qsharp_core.evaluate.errors import Fault, MisusedIntrinsic

_DISTRIBUTION = -1
"""The question of what sampling would draw from. Any other is a slot, for its probability."""
_WIDEST_DISTRIBUTION = 12
_GATES_BETWEEN_CHECKS = 2**13
_LONGEST_JOURNAL = 50_000
_ROWS_PER_STEP = 0.25
"""A journal is replaced by a preparation only if that is so much shorter."""
_STEP_BYTES = 128
_SHORT_JOURNAL = 1000


class Snapshot(NamedTuple):
    journal: list[Step]
    """It has grown since, and only the first `length` steps count."""
    length: int
    state: QuantumState | None
    taken: int
    node: Node | None
    asked: int
    size: int
    """Roughly the bytes that all this keeps alive."""


class SlotSimulation:
    def __init__(self, settings: AerSettings) -> None:
        self._choice = MethodChoice(settings)
        self._memo = Memo() if settings.method is Method.AUTO else None
        self._clifford_only = settings.method is Method.STABILIZER
        self._paused = False
        self.gates = 0
        """It grows with every step but a collapse."""
        self._phase = 0.0
        self._finished: list[tuple[list[Step], int]] = []
        """The journals whose global phase is not yet in `_phase`, with their widths."""
        self._finished_steps = 0
        self.phase_is_cheap = True
        """Whether each of those journals is quick to simulate."""
        self.clear()

    def clear(self) -> None:
        """Start again with no slots."""
        self.width = 0
        self._journal: list[Step] = []
        self._state: QuantumState | None = None
        self._taken = 0
        """How many steps of the journal the state has taken."""
        self._shared = False
        """Whether a snapshot has the state too, so that it must be copied before it changes."""
        self._node = self._memo.root if self._memo else None
        self._asked = 0
        """How many steps of the journal lead to the node."""

    def add_slot(self) -> int:
        self.width += 1
        return self.width - 1

    # Steps

    def apply(self, gate: OneQubitGate, target: int, controls: tuple[int, ...] = ()) -> None:
        if self._clifford_only and clifford.of_gate(gate, target, controls) is None:
            raise Fault(NotClifford)
        self._journal.append((gate, target, controls))
        self.gates += 1
        if not self.gates % _GATES_BETWEEN_CHECKS:
            self._shorten_journal()

    def apply_matrix(self, rows: Sequence[Sequence[complex]], slots: Sequence[int]) -> None:
        """The first of `slots` is the lowest bit of a row's number."""
        if self._clifford_only:
            raise Fault(NotClifford)
        self._journal.append((Matrix(rows), slots[0], tuple(slots[1:])))
        self.gates += 1
        if not self.gates % _GATES_BETWEEN_CHECKS:
            self._shorten_journal()

    def collapse(self, slot: int, bit: int) -> None:
        """Have it that `slot` was measured as `bit`, and is now |0⟩."""
        self._journal.append((COLLAPSES[bit], slot, ()))

    def replace_values(self, slots: Sequence[int], images: Mapping[int, int]) -> None:
        """In every row, replace the little-endian number that `slots` hold by its image."""
        self.gates += 1
        if self._paused:
            return
        mask, factors = basis.mask_of(slots), self.factors()
        others = [factor for factor in factors if not any(row & mask for row in factor)]
        before = self.multiplied_out([each for each in factors if any(row & mask for row in each)])
        after = {
            row & ~mask | basis.scattered(images[basis.gathered(row, slots)], slots): amplitude
            for row, amplitude in before.items()
        }
        if len(after) < len(before):
            reason = "the function is not one to one on the states that are present"
            raise Fault(MisusedIntrinsic, "ApplyClassicalFunction", reason)
        self._restart_from(preparation_of([*others, after]))
        self._node = None

    # Questions

    def probability_of_one(self, slot: int, may_intern: bool = True) -> float:
        probability: float = self._ask(slot, may_intern)
        return probability

    def sample(self, shots: int, random: Random) -> Samples:
        """What `shots` measurements of every slot give. Nothing collapses."""
        distribution: Distribution | None = None
        if self._memo and self.width <= _WIDEST_DISTRIBUTION:
            distribution = self._ask(_DISTRIBUTION)
        return (distribution or self._caught_up()).sample(shots, random)

    @property
    def samples_quickly(self) -> bool:
        return self._state is None or self._state.samples_quickly

    def factors(self) -> list[Amplitudes]:
        """The state as a product, but for `phase`."""
        if not self.width:
            return []
        state = self._caught_up()
        factors, self._state = self._choice.amplitudes_after(self._journal, self.width, state)
        return factors

    def only_row(self) -> int | None:
        """The basis state that a small state is in, if it is in one."""
        if self.width > small.WIDEST:
            return None
        first, *others = basis.product(self.factors())
        return None if others else first

    def multiplied_out(self, factors: Sequence[Amplitudes], qubits: int = 0) -> Amplitudes:
        """The product of `factors`, if it fits in memory. A refusal names the number of qubits."""
        self._choice.check_listable(factors, qubits or self.width)
        return basis.product(factors)

    def _ask(self, question: int, may_intern: bool = True) -> Any:
        """Answer from the memo if it can, and else from the state."""
        node, memo = self._node, self._memo
        if node is None or memo is None:
            self._node, self._asked = memo.skip_question() if memo else None, len(self._journal)
            return _answer(self._caught_up(), question)
        key = (question, *self._journal[self._asked :])
        if transition := node.get(key):
            memo.hits += 1
        else:
            state = self._caught_up()
            answer = _answer(state, question)
            if not (transition := memo.learn(node, key, answer, state if may_intern else None)):
                self._node = None
                return answer
        answer, self._node, preparation, phase = transition
        if preparation:
            self._restart_from(preparation)
            self._phase += phase
        self._asked = len(self._journal)
        return answer

    def _caught_up(self) -> QuantumState:
        state, journal = self._state, self._journal
        if state and (self._taken < len(journal) or state.width < self.width):
            if self._shared:
                state = self._state = state.copy()
                self._shared = False
            if state.width >= self.width or state.widen(self.width):
                self._taken += state.take(journal[self._taken :])
        if not state or self._taken < len(journal) or state.width < self.width:
            state = self._state = self._choice.state_after(journal, self.width, state, self._taken)
            self._taken, self._shared = len(journal), False
        return state

    def _restart_from(self, preparation: Sequence[Step]) -> None:
        self._journal, self._state, self._taken = list(preparation), None, 0

    def _shorten_journal(self) -> None:
        """A matrix product state cannot be written as steps, so its journal only grows."""
        if len(self._journal) < _LONGEST_JOURNAL:
            return
        if self._paused:
            self._journal = []
            return
        preparation = self._caught_up().preparation(int(len(self._journal) * _ROWS_PER_STEP))
        if preparation is not None:
            self._journal, self._taken, self._node = preparation, len(preparation), None

    # The global phase. Only a dump shows it, so it is worked out only for one.

    def finish(self) -> None:
        """`clear`, since every slot has been measured, but keep the phase that this left."""
        self._finished_steps += len(self._journal)
        if self._finished_steps <= _LONGEST_JOURNAL:
            self._finished.append((self._journal, self.width))
            if self.width > small.WIDEST or len(self._journal) > _SHORT_JOURNAL:
                self.phase_is_cheap = False
        self.clear()

    def phase(self) -> float:
        for journal, width in self._finished:
            # A circuit whose amplitudes are out of reach leaves the phase as it is.
            with suppress(Fault):
                factors, _ = self._choice.amplitudes_after(journal, width, None)
                self._phase += sum(cmath.phase(factor[min(factor)]) for factor in factors)
        self._finished, self._finished_steps, self.phase_is_cheap = [], 0, True
        return self._phase

    def forget_phase(self) -> None:
        self._phase, self._finished, self._finished_steps = 0.0, [], 0
        self.phase_is_cheap = True

    # For shots that part ways

    def snapshot(self, room: int) -> Snapshot | None:
        """What `resume` needs, with the state itself if that too fits in `room` bytes."""
        # Otherwise each part would simulate the same gates. Collapses can wait, since the part
        # may never look at the state again.
        unseen = self._journal[max(self._asked, self._taken) :]
        if any(isinstance(action, OneQubitGate) for action, _, _ in unseen):
            self._caught_up()
        state, taken, size = self._state, self._taken, len(self._journal) * _STEP_BYTES
        if state and state.size is not None and size + state.size <= room:
            self._shared, size = True, size + state.size
        elif size <= room:
            state, taken = None, 0
        else:
            return None
        journal = self._journal
        return Snapshot(journal, len(journal), state, taken, self._node, self._asked, size)

    def start(self, *, paused: bool) -> None:
        """Begin a run. While it is paused, it retraces steps that need not be simulated."""
        self._paused, self.gates = paused, 0
        self.forget_phase()
        self.clear()

    def resume(self, snapshot: Snapshot) -> None:
        """End the pause, as the run has come to where `snapshot` was taken."""
        journal, length, self._state, self._taken, self._node, self._asked, _ = snapshot
        self._journal, self._shared, self._paused = journal[:length], True, False


def _answer(state: QuantumState, question: int) -> float | Distribution | None:
    if question == _DISTRIBUTION:
        return state.distribution()
    return state.probability_of_one(question)
