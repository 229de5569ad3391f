"""The quantum state, as a journal of steps and an engine that catches up when it is looked at.

As the journal can be run again on another engine, the method can change in mid-run. `_caught_up`
lists the methods in the order in which `auto` tries them.
"""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from time import thread_time
from typing import TYPE_CHECKING, NamedTuple

from qsharp_core.backends.aer import errors
from qsharp_core.backends.aer.entanglement import Crossings
from qsharp_core.backends.aer.gates import Rows, U
from qsharp_core.backends.aer.settings import BOND_OPTION, Method, Settings
from qsharp_core.backends.aer.steps import Collapse, Engine, Matrix, Step
from qsharp_core.evaluate.errors import Fault

# The engines need NumPy, which a program with no superposition never loads.
if TYPE_CHECKING:
    from qsharp_core.backends.aer.engines import StateVector, Vector
    from qsharp_core.backends.aer.sparse import Sparse

_SMALL = 16
"""Up to this width a state vector is cheap, whatever it holds."""
_ROW_COST = 64
"""A row of a sparse state takes the time of this many amplitudes of a vector."""
_ROW_BYTES = 256
"""The memory that a row takes at the height of a gate."""
_MOST_ROWS = 2**20
_MOST_BEHIND = 50_000
_LONGEST_JOURNAL = 1_000_000
_SLOWEST_GATE = 0.5
"""The seconds for one gate at which a matrix product state is taken to be growing out of reach."""


class Snapshot(NamedTuple):
    state: "Vector | Sparse"
    behind: int
    """How many of the journal's last steps the state has yet to see."""


class Simulation:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._paused = False
        self._too_few_rows = 0
        """What a sparse engine has outgrown. It outlasts `clear`, as circuits get repeated."""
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
        self._engine: Engine | None = None
        self._done = 0
        """How many steps of the journal the engine has taken."""
        self._as_sparse: Sparse | None = None
        """The engine, if it is a sparse one."""
        self._crossings: Crossings | None = None

    def add_slot(self) -> int:
        self.width += 1
        return self.width - 1

    def apply(self, gate: U, target: int, controls: tuple[int, ...] = ()) -> None:
        self._journal.append((gate, target, controls))
        self.gates += 1
        if not self.gates % _MOST_BEHIND and not self._paused:
            self._caught_up()

    def apply_matrix(self, rows: Rows, slots: Sequence[int]) -> None:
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
        """Aer does not give those of a matrix product state, so another engine stands in."""
        if not self.width:
            return {0: 1}
        if not self._must_be_vector():
            from qsharp_core.backends.aer.sparse import TooManyRows

            with suppress(TooManyRows):
                if sparse := self._sparse():
                    return sparse.amplitudes(negligible)
        if not self._vector_fits():
            raise self._refusal(errors.DumpTooLarge)
        return self._state_vector().amplitudes(negligible)

    def snapshot(self, room: int) -> Snapshot | None:
        """The state for `resume`, if it can be copied and takes at most `room` bytes."""
        # Collapses can wait: the shots that resume may never look at the state again.
        if not all(isinstance(step, Collapse) for step in self._journal[self._done :]):
            self._caught_up()
        state: Vector | Sparse
        if self._as_sparse and self._as_sparse.nbytes <= room:
            state = self._as_sparse.copy()
        elif self._engine and self._engine is self._vector and 16 << self.width <= room:
            state = self._vector.vector()
        else:
            return None
        return Snapshot(state, len(self._journal) - self._done)

    def pause(self) -> None:
        """Only write the journal, as a run retraces its steps."""
        self._paused = True

    def resume(self, snapshot: Snapshot | None) -> None:
        """End the pause. The journal has been written again, up to where `snapshot` was taken."""
        self._paused = False
        if snapshot is None:
            return
        if isinstance(snapshot.state, Engine):
            self._engine = self._as_sparse = snapshot.state.copy()
        else:
            self._engine = self._vector
            self._vector.load(self.width, snapshot.state)
        self._done = len(self._journal) - snapshot.behind

    def _caught_up(self) -> Engine:
        if self._must_be_vector():
            return self._state_vector()
        if self._settings.method is Method.MATRIX_PRODUCT_STATE:
            return self._matrix_product()
        if not self._as_sparse and self._is_shallow():
            return self._matrix_product()
        if sparse := self._sparse():
            return sparse
        if self._vector_fits() and not self._is_shallow():
            return self._state_vector()
        return self._matrix_product()

    def _must_be_vector(self) -> bool:
        if self._settings.method is Method.AUTO:
            return (self.width <= _SMALL and self._vector_fits()) or not self._whole
        return self._settings.method is Method.STATEVECTOR or not self._whole

    def _is_shallow(self) -> bool:
        self._crossings = self._crossings or Crossings()
        return self._crossings.are_few(self._journal, self.width)

    def _state_vector(self) -> "StateVector":
        if not self._vector_fits():
            raise self._refusal(errors.VectorTooLarge)
        engine = self._vector
        if self._engine is not engine:
            self._start(engine)
            engine.load(self.width)
        elif engine.width < self.width:
            engine.load(self.width, engine.vector())
        engine.take(self._journal[self._done :])
        if len(self._journal) > _LONGEST_JOURNAL:
            self._journal, self._whole = [], False
        self._done = len(self._journal)
        return engine

    def _sparse(self) -> "Sparse | None":
        """None if the state turns out to have too many basis states."""
        from qsharp_core.backends.aer.sparse import Sparse, TooManyRows

        rows = min(_MOST_ROWS, 2**self.width // _ROW_COST, self._settings.memory // _ROW_BYTES)
        if rows <= self._too_few_rows and not self._as_sparse:
            return None
        engine = self._as_sparse or Sparse(rows)
        engine.most_rows = rows
        try:
            engine.take(self._journal[self._done if self._as_sparse else 0 :])
        except TooManyRows:
            self._too_few_rows = rows
            if self._as_sparse:
                self._start(None)
            return None
        self._engine = self._as_sparse = engine
        self._done = len(self._journal)
        return engine

    def _matrix_product(self) -> Engine:
        from qsharp_core.backends.aer.engines import MatrixProduct

        engine, steps = self._engine, self._journal[self._done :]
        if not (isinstance(engine, MatrixProduct) and engine.has_room(self.width, steps)):
            engine = MatrixProduct.roomy(self.width, self._journal, self._settings.aer_options)
            self._start(engine)
        for step in self._journal[self._done :]:
            started = thread_time()
            engine.take([step])
            if thread_time() - started > _SLOWEST_GATE and not self._bonds_are_bounded():
                raise self._refusal(errors.TooEntangled)
        self._done = len(self._journal)
        return engine

    def _bonds_are_bounded(self) -> bool:
        """If they are not, only the time of a gate shows how large they have grown."""
        return (
            BOND_OPTION in self._settings.aer_options or self._vector_fits() or self._is_shallow()
        )

    def _start(self, engine: Engine | None) -> None:
        self._engine, self._as_sparse, self._done = engine, None, 0

    def _vector_fits(self) -> bool:
        return self._vector_bytes() <= self._settings.memory

    def _vector_bytes(self) -> int:
        """Sixteen bytes an amplitude, and room for the copy that goes into Aer or comes out."""
        return 32 << self.width

    def _refusal(self, kind: type[errors.VectorTooLarge]) -> Fault:
        sizes = map(errors.show_size, (self._vector_bytes(), self._settings.memory))
        return Fault(kind, self.width, *sizes)
