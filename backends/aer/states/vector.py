"""Aer's state vector, for states that are dense and entangled.

Gates and measurements need no NumPy, which takes 50 ms to load. It comes in only when the
amplitudes themselves leave Aer or enter it.
"""

from collections.abc import Mapping, Sequence
from random import Random
from typing import Any

from qsharp_core.backends.aer.basis import NEGLIGIBLE, Amplitudes
from qsharp_core.backends.aer.gates import OneQubitGate, X
from qsharp_core.backends.aer.sampling import Distribution, Samples
from qsharp_core.backends.aer.states.extension import AerState, configured
from qsharp_core.backends.aer.steps import Step

_FEW_OUTCOMES = 2**14
"""Up to this many are quicker to share shots among than Aer is to start its sampling threads."""
_WORK_AT_ONCE = 2**30
"""Gates times amplitudes in one call to Aer: about a second, for which Ctrl-C is not heard."""
_GATES_TO_FUSE = 8
_GATES_BETWEEN_COUNTS = 256
_WORK_BETWEEN_COUNTS = 2**26
"""Counting the nonzero amplitudes is kept to a small part of the time, NumPy's loading included."""


class StateVector(AerState):
    """The amplitudes are either in Aer or in an array, which never changes and may be shared."""

    def __init__(self, width: int, options: Mapping[str, str]) -> None:
        self.width = width
        self.fewest_rows = 0
        """It declines to go on once it notices that fewer amplitudes than this are nonzero."""
        self._options = options
        self._wrapper: Any = None
        self._array: Any = None
        """With neither this nor a wrapper, the state is |0…0⟩."""
        self._gates_to_count = max(_GATES_BETWEEN_COUNTS, _WORK_BETWEEN_COUNTS >> width)
        self._uncounted = 0

    def load(self, other: "StateVector") -> None:
        """Start from the state of `other`, which may be narrower."""
        import numpy as np

        self._array = array = other._amplitudes()
        if other.width < self.width:
            self._array = np.pad(array, (0, 2**self.width - len(array)))

    @property
    def _aer(self) -> Any:
        if self._wrapper is None:
            self._wrapper = configured("statevector", self._options)
            if self._array is None:
                self._wrapper.allocate_qubits(self.width)
                self._wrapper.initialize()
            else:
                self._wrapper.initialize_statevector(self.width, self._array, True)
                self._array = None
        return self._wrapper

    def _amplitudes(self) -> Any:
        if self._array is None:
            self._array, self._wrapper = self._aer.move_to_ndarray(), None
        return self._array

    def take(self, steps: Sequence[Step]) -> int:
        """Aer holds gates back until it is asked something, and then holds Python up."""
        size = min(max(_WORK_AT_ONCE >> self.width, _GATES_TO_FUSE), self._gates_to_count)
        for start in range(0, len(steps), size):
            if self.fewest_rows and self._uncounted >= self._gates_to_count:
                self._uncounted = 0
                if self.count_rows() < self.fewest_rows:
                    return start
            elif start:
                self._aer.flush()
            self._uncounted += super().take(steps[start : start + size])
        return len(steps)

    def apply(self, gate: OneQubitGate, target: int, controls: tuple[int, ...]) -> None:
        aer = self._wrapper or self._aer
        theta, phi, lam, gamma = gate.angles
        if gate is X:
            aer.apply_mcx((*controls, target))
        elif theta or gamma:
            aer.apply_mcu((*controls, target), theta, phi, lam, gamma)
        else:
            aer.apply_mcphase((*controls, target), phi + lam)

    def _scale(self, slot: int, zero: float, one: float) -> None:
        self._aer.apply_diagonal([slot], [zero, one])

    def prepare(self, amplitudes: Amplitudes) -> None:
        import numpy as np

        before = self._amplitudes()
        (rows,) = np.nonzero(before)
        self._array = np.zeros(len(before), complex)
        joint = np.bitwise_or.outer(rows, list(amplitudes))
        self._array[joint] = np.outer(before[rows], list(amplitudes.values()))

    def widen(self, width: int) -> bool:
        """Each slot doubles the cost, so another kind of state may be better now."""
        return False

    def sample(self, shots: int, random: Random) -> Samples:
        if shots > 1 and 2**self.width <= max(shots // 32, _FEW_OUTCOMES):
            return self.distribution().sample(shots, random)
        self._aer.set_seed(random.getrandbits(31))
        return dict(sorted(self._aer.sample_counts(range(self.width), shots).items()))

    def distribution(self) -> Distribution:
        return Distribution(range(2**self.width), self._aer.probabilities(range(self.width)))

    def count_rows(self) -> int:
        """How many amplitudes are not zero."""
        return int((abs(self._amplitudes()) > NEGLIGIBLE).sum())

    def factors(self, most_rows: int) -> list[Amplitudes] | None:
        if self.count_rows() > most_rows:
            return None
        array = self._amplitudes()
        (rows,) = (abs(array) > NEGLIGIBLE).nonzero()
        return [dict(zip(rows.tolist(), array[rows].tolist(), strict=True))]

    @property
    def size(self) -> int:
        return 16 << self.width

    def copy(self) -> "StateVector":
        other = StateVector(self.width, self._options)
        other.load(self)
        other.fewest_rows, other._uncounted = self.fewest_rows, self._uncounted
        return other
