"""The quantum state, as a journal of steps and an engine that catches up when it is looked at.

As the journal can be run again on another engine, the method can change in mid-run. `auto` takes
a state vector while that is small. Past that it takes a matrix product state, and keeps it for as
long as `Entanglement` finds it cheap or no state vector would fit.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from time import thread_time
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from qsharp_core.backends.aer import errors
from qsharp_core.backends.aer.entanglement import Entanglement
from qsharp_core.backends.aer.gates import Applied, U
from qsharp_core.backends.aer.settings import Method, Settings
from qsharp_core.evaluate.errors import Fault

if TYPE_CHECKING:
    from qsharp_core.backends.aer.engines import Engine, StateVector, Vector

_SMALL = 16
"""Up to this width a state vector is cheap, whatever it holds."""
_RETRY_AFTER = 4
"""How much wider a state that was found dense must grow to be tried as a matrix product again."""
_MOST_BEHIND = 50_000
_LONGEST_JOURNAL = 1_000_000
_SLOWEST_GATE = 1.0
"""The seconds for one gate on a matrix product state at which `auto` gives up."""


class Collapse(NamedTuple):
    slot: int
    bit: int


class Matrix(NamedTuple):
    rows: Sequence[Sequence[complex]]
    slots: Sequence[int]


Step: TypeAlias = Applied | Collapse | Matrix


class Snapshot(NamedTuple):
    vector: "Vector"
    behind: int
    """How many of the journal's last steps the vector has yet to see."""
    dense_at: int | None


class Simulation:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._paused = False
        self.clear()

    @cached_property
    def _vector(self) -> "StateVector":
        """Setting up an engine costs as much as a hundred gates, so this one serves every run."""
        from qsharp_core.backends.aer.engines import StateVector

        return StateVector(self._settings.aer_options)

    def clear(self) -> None:
        """Start again with no slots."""
        self.width = 0
        self.gates = 0
        """How many steps so far were not collapses."""
        self._journal: list[Step] = []
        self._whole = True
        """Whether the journal goes back to the start. If not, the engine is a state vector."""
        self._done = 0
        self._engine: Engine | None = None
        self._most_controls = 0
        self._dense_at: int | None = None
        self._entanglement = Entanglement()

    def add_slot(self) -> int:
        self.width += 1
        return self.width - 1

    def apply(self, gate: U, target: int, controls: tuple[int, ...] = ()) -> None:
        self._journal.append((gate, target, controls))
        self.gates += 1
        if len(controls) > self._most_controls:
            self._most_controls = len(controls)
        if not self.gates % _MOST_BEHIND and not self._paused:
            self._caught_up()

    def apply_matrix(self, rows: Sequence[Sequence[complex]], slots: Sequence[int]) -> None:
        self._journal.append(Matrix(rows, slots))
        self.gates += 1

    def collapse(self, slot: int, bit: int) -> None:
        """Have it that `slot` was measured as `bit`, and is now |0⟩."""
        self._journal.append(Collapse(slot, bit))

    def probability_of_one(self, slot: int) -> float:
        return self._caught_up().probability_of_one(slot)

    def sample(self, shots: int, seed: int) -> Mapping[int, int]:
        return self._caught_up().sample(shots, seed)

    def amplitudes(self, negligible: float) -> dict[int, complex]:
        if not self.width:
            return {0: 1}
        if not self._vector_fits():
            raise self._refusal(errors.DumpTooLarge)
        if self._caught_up() is not self._vector:
            self._vector.load(self.width)
            for step in self._journal:
                _take(step, self._vector)
        return self._vector.amplitudes(negligible)

    def snapshot(self, room: int) -> Snapshot | None:
        """The state for `resume`, if it is a vector of at most `room` bytes."""
        if not self.width or 16 << self.width > room or not self._wants_vector():
            return None
        # Collapses can wait: the shots that resume may never look at the state again.
        if not all(isinstance(step, Collapse) for step in self._journal[self._done :]):
            self._caught_up()
        if self._engine is not self._vector:
            return None
        return Snapshot(self._vector.vector(), len(self._journal) - self._done, self._dense_at)

    def pause(self) -> None:
        """Only write the journal, as a run retraces its steps."""
        self._paused = True

    def resume(self, snapshot: Snapshot | None) -> None:
        """End the pause. The journal has been written again, up to where `snapshot` was taken."""
        self._paused = False
        if snapshot:
            self._engine = self._vector
            self._vector.load(self.width, snapshot.vector)
            self._done = len(self._journal) - snapshot.behind
            self._dense_at = snapshot.dense_at

    def _vector_fits(self) -> bool:
        return self._vector_bytes() <= self._settings.memory

    def _vector_bytes(self) -> int:
        """Sixteen bytes an amplitude, and room for the copy that goes into Aer or comes out."""
        return 32 << self.width

    def _refusal(self, kind: type[errors.VectorTooLarge]) -> Fault:
        sizes = map(errors.show_size, (self._vector_bytes(), self._settings.memory))
        return Fault(kind, self.width, *sizes)

    def _wants_vector(self) -> bool:
        if self._settings.method is not Method.AUTO:
            return self._settings.method is Method.STATEVECTOR
        dense = self._dense_at is not None and self.width < self._dense_at + _RETRY_AFTER
        return not self._whole or (self._vector_fits() and (self.width <= _SMALL or dense))

    def _caught_up(self) -> "Engine":
        if not self._wants_vector() and (engine := self._matrix_product()):
            return engine
        return self._state_vector()

    def _state_vector(self) -> "Engine":
        if not self._vector_fits():
            raise self._refusal(errors.VectorTooLarge)
        engine = self._vector
        if self._engine is not engine:
            self._engine, self._done = engine, 0
            engine.load(self.width)
        elif engine.width < self.width:
            engine.load(self.width, engine.vector())
        for step in self._journal[self._done :]:
            _take(step, engine)
        if len(self._journal) > _LONGEST_JOURNAL:
            self._journal, self._whole = [], False
        self._done = len(self._journal)
        return engine

    def _matrix_product(self) -> "Engine | None":
        """None if the state turns out to be better held as a vector."""
        from qsharp_core.backends.aer.engines import MatrixProduct

        engine = self._engine
        if not (
            isinstance(engine, MatrixProduct)
            and engine.width >= self.width
            and engine.most_controls >= self._most_controls
        ):
            # A new engine starts from the first step, so leave it room to grow.
            width = self.width + self.width // 4
            engine = MatrixProduct(width, self._settings.aer_options, self._most_controls * 3 // 2)
            self._engine, self._done, self._entanglement = engine, 0, Entanglement()
        chosen = self._settings.method is not Method.AUTO
        for step in self._journal[self._done :]:
            started = thread_time()
            _take(step, engine)
            if chosen or isinstance(step, Collapse):
                continue
            if self._vector_fits():
                slots = step.slots if isinstance(step, Matrix) else (step[1], *step[2])
                if self._entanglement.outgrows(engine, slots, self.width):
                    self._dense_at = self.width
                    return None
            elif thread_time() - started > _SLOWEST_GATE:
                raise self._refusal(errors.TooEntangled)
        self._done = len(self._journal)
        return engine


def _take(step: Step, engine: "Engine") -> None:
    if isinstance(step, Collapse):
        engine.collapse(*step)
    elif isinstance(step, Matrix):
        engine.apply_matrix(*step)
    else:
        engine.apply(*step)
