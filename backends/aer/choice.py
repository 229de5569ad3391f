"""Which kind of state holds a simulation, and how it takes over from the kind before.

`MethodChoice._automatic` lists the kinds in the order in which `auto` tries them. Each is tried on
the whole journal, and the first that takes it all is kept until it declines a step or a width.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial

from qsharp_core.backends.aer import clifford, errors
from qsharp_core.backends.aer.basis import Amplitudes
from qsharp_core.backends.aer.entanglement import Crossings
from qsharp_core.backends.aer.settings import BOND_OPTION, AerSettings, Method
from qsharp_core.backends.aer.states import small
from qsharp_core.backends.aer.states.small import Small
from qsharp_core.backends.aer.states.sparse import Sparse
from qsharp_core.backends.aer.states.stabilizer import Stabilizer
from qsharp_core.backends.aer.states.state import QuantumState
from qsharp_core.backends.aer.states.vector import StateVector
from qsharp_core.backends.aer.steps import Step, preparation_of
from qsharp_core.evaluate.errors import Fault

_FEW_ROWS = 32
"""Tables this short are the cheapest way to hold a state, whatever the circuit."""
_NARROWEST_MATRIX_PRODUCT = 17
_ROW_COST = 64
"""A row of a sparse state takes the time of this many amplitudes of a vector."""
_ROW_BYTES = 256
"""The memory that a row takes at the height of a gate."""
_MOST_ROWS = 2**20
_SPARSE_AGAIN = 16
"""A vector hands back to a sparse state once the rows would have room to grow by this factor."""
_QUICK_REPLAY = 2**23
"""Up to this many gates times amplitudes are quicker for Aer to redo than NumPy is to load."""
_GATE_COST = 512
"""Passing a gate to Aer takes the time of this many amplitudes."""


class MethodChoice:
    def __init__(self, settings: AerSettings) -> None:
        self._settings = settings
        self._not_sparse: list[Step] = []
        """The last circuit that outgrew the largest tables. Finding that out takes seconds."""

    def state_after(
        self, journal: list[Step], width: int, old: QuantumState | None, taken: int
    ) -> QuantumState:
        """A state that has taken all of `journal`. `old` has taken the first `taken` steps."""
        state = _first_to_take(self._candidates(journal, width, old), journal, old, taken)
        if isinstance(state, StateVector) and self._settings.method is Method.AUTO:
            rows = self._most_rows(width)
            state.fewest_rows = rows // _SPARSE_AGAIN if rows > _FEW_ROWS else 0
        if state:
            return state
        if self._settings.method is Method.STABILIZER:
            raise Fault(errors.NotClifford)
        raise self._refusal(errors.VectorTooLarge, width)

    def amplitudes_after(
        self, journal: list[Step], width: int, state: QuantumState | None
    ) -> tuple[list[Amplitudes], QuantumState | None]:
        """The factors of `state`, which has taken `journal`, and the state to go on with.

        A tableau and a matrix product state have no amplitudes, so another kind stands in.
        """
        listable = state
        if not isinstance(state, Small | Sparse | StateVector):
            listable = _first_to_take(self._with_amplitudes(width), journal, None, 0)
        factors = listable.factors(self._settings.memory // _ROW_BYTES) if listable else None
        if factors is None:
            raise self._refusal(errors.TooManyAmplitudes, width)
        return factors, listable if self._settings.method is Method.AUTO else state

    def check_listable(self, factors: Sequence[Amplitudes], width: int) -> None:
        """Refuse to multiply out `factors` if the result would not fit."""
        if math.prod(map(len, factors)) * _ROW_BYTES > self._settings.memory:
            raise self._refusal(errors.TooManyAmplitudes, width)

    def _candidates(
        self, journal: list[Step], width: int, old: QuantumState | None
    ) -> Iterator[QuantumState]:
        method, options = self._settings.method, self._settings.aer_options
        if method is Method.STABILIZER:
            yield Stabilizer(width)
        elif method is Method.MATRIX_PRODUCT_STATE:
            yield self._matrix_product(journal, width, shallow=False)
        elif method is Method.STATEVECTOR:
            if self._vector_fits(width):
                yield StateVector(width, options)
        else:
            yield from self._automatic(journal, width, old)

    def _automatic(
        self, journal: list[Step], width: int, old: QuantumState | None
    ) -> Iterator[QuantumState]:
        if old is None and width <= small.WIDEST:
            yield Small(width)
        if old is None or isinstance(old, Small):
            yield Sparse(width, lambda _: _FEW_ROWS)
        if clifford.is_clifford(journal):
            yield Stabilizer(width)
        if width >= _NARROWEST_MATRIX_PRODUCT and Crossings().add(journal).are_few(width):
            yield self._matrix_product(journal, width, shallow=True)
        fits, rows = self._vector_fits(width), self._most_rows(width)
        if fits:
            is_dense = isinstance(old, StateVector) and rows > _FEW_ROWS and old.count_rows() > rows
            if rows > _FEW_ROWS and not is_dense:
                yield Sparse(width, self._most_rows)
            yield StateVector(width, self._settings.aer_options)
            return
        if not self._not_sparse or journal[: len(self._not_sparse)] != self._not_sparse:
            yield Sparse(width, self._most_rows)
            self._not_sparse = journal.copy()
        yield self._matrix_product(journal, width, shallow=False)

    def _with_amplitudes(self, width: int) -> Iterator[QuantumState]:
        if width <= small.WIDEST:
            yield Small(width)
        yield Sparse(width, self._most_rows)
        if self._vector_fits(width):
            yield StateVector(width, self._settings.aer_options)

    def _matrix_product(self, journal: list[Step], width: int, *, shallow: bool) -> QuantumState:
        from qsharp_core.backends.aer.states.matrix_product import MatrixProduct

        on_slow_gate = None if shallow else partial(self._refuse_if_unbounded, width)
        return MatrixProduct(width, journal, self._settings.aer_options, on_slow_gate)

    def _refuse_if_unbounded(self, width: int) -> None:
        if BOND_OPTION not in self._settings.aer_options and not self._vector_fits(width):
            raise self._refusal(errors.TooEntangled, width)

    def _most_rows(self, width: int) -> int:
        """The rows at which a table costs as much as a vector, or as much as we can spare."""
        rows = min(_MOST_ROWS, (1 << width) // _ROW_COST, self._settings.memory // _ROW_BYTES)
        return max(rows, _FEW_ROWS)

    def _vector_fits(self, width: int) -> bool:
        return _vector_bytes(width) <= self._settings.memory

    def _refusal(self, kind: type[errors.VectorTooLarge], width: int) -> Fault:
        sizes = map(errors.show_size, (_vector_bytes(width), self._settings.memory))
        return Fault(kind, width, *sizes)


def _first_to_take(
    candidates: Iterator[QuantumState], journal: list[Step], old: QuantumState | None, taken: int
) -> QuantumState | None:
    """Each candidate starts from the state that has got furthest, if it can, or else afresh."""
    for state in candidates:
        start = taken if old and taken and _load(state, old, taken) else 0
        reached = start + state.take(journal[start:])
        if reached == len(journal):
            return state
        if reached >= taken:
            old, taken = state, reached
    return None


def _load(new: QuantumState, old: QuantumState, taken: int) -> bool:
    """Give `new` the amplitudes that `old` has after `taken` steps, if that is the best way."""
    if isinstance(new, Sparse):
        factors = old.factors(_MOST_ROWS)
        if factors is None or max(map(len, factors)) > new.most_rows:
            return False
    elif not isinstance(new, StateVector) or taken * (2**new.width + _GATE_COST) < _QUICK_REPLAY:
        return False
    elif isinstance(old, StateVector):
        new.load(old)
        return True
    else:
        # Multiplying out the factors takes several times the memory of their product.
        factors = old.factors(_MOST_ROWS)
        if factors is None or math.prod(map(len, factors)) > 4 * _MOST_ROWS:
            return False
    new.take(preparation_of(factors))
    return True


def _vector_bytes(width: int) -> int:
    """Sixteen bytes an amplitude, and room for the copy that goes into Aer or comes out."""
    return 32 << width
