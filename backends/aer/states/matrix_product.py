"""Aer's matrix product state, whose cost grows with entanglement rather than with width.

Aer cannot copy it, widen it, or give its amplitudes.
"""

import math
from cmath import phase
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache, reduce
from operator import and_, or_
from random import Random
from time import thread_time
from typing import Any

import numpy as np
from numpy.typing import NDArray

from qsharp_core.backends.aer import gates
from qsharp_core.backends.aer.basis import Amplitudes, slots_in
from qsharp_core.backends.aer.entanglement import Crossings
from qsharp_core.backends.aer.gates import Applied, OneQubitGate, X
from qsharp_core.backends.aer.sampling import Samples
from qsharp_core.backends.aer.states.extension import AerState, configured
from qsharp_core.backends.aer.steps import Prepare, Step

# It uses threads only to sample, and they take milliseconds to start.
_ONE_THREAD = {"parallel_state_update": "1"}
_SHOTS_AT_ONCE = 256
_MOST_CONTROLS = 2
"""The most controls that Aer takes in one matrix."""
_SLOWEST_GATE = 0.5
"""The seconds for one gate at which the state is taken to be growing out of reach."""


class MatrixProduct(AerState):
    def __init__(
        self,
        width: int,
        journal: Sequence[Step],
        options: Mapping[str, str],
        on_slow_gate: Callable[[], None] | None,
    ) -> None:
        """It has room for more than `journal`, since a larger one must take every step again.

        Without `on_slow_gate` it declines a circuit that is not shallow. With it, that is called
        when a gate of such a circuit is slow: only time shows how large the bonds have grown.
        """
        self.width = width
        self._first_spare = width + width // 4
        self._most_controls = max(_most_controls(journal) * 3 // 2, _MOST_CONTROLS)
        self._qubits = self._first_spare + self._most_controls - _MOST_CONTROLS
        self._on_slow_gate = on_slow_gate
        self._crossings = Crossings()
        self._wrapper = configured("matrix_product_state", {**_ONE_THREAD, **options})
        self._wrapper.allocate_qubits(self._qubits)
        self._wrapper.initialize()

    @property
    def _aer(self) -> Any:
        return self._wrapper

    def widen(self, width: int) -> bool:
        if width > self._first_spare:
            return False
        self.width = width
        return True

    def take(self, steps: Sequence[Step]) -> int:
        if _most_controls(steps) > self._most_controls:
            return 0
        if self._crossings.add(steps).are_few(self.width):
            return super().take(steps)
        if self._on_slow_gate is None:
            return 0
        for step in steps:
            started = thread_time()
            super().take([step])
            if thread_time() - started > _SLOWEST_GATE and not isinstance(step[0], Prepare):
                self._on_slow_gate()
        return len(steps)

    def apply(self, gate: OneQubitGate, target: int, controls: tuple[int, ...]) -> None:
        """Many controls are first combined, two at a time, in spare qubits past the slots."""
        ladder = []
        left = list(controls)
        for spare in range(self._first_spare, self._first_spare + len(controls) - _MOST_CONTROLS):
            ladder.append([left.pop(), left.pop(), spare])
            left.append(spare)
        for slots in ladder:
            self._wrapper.apply_unitary(slots, _matrix(X, 2))
        if gate is X and len(left) == 1:
            self._wrapper.apply_cx([*left, target])
        else:
            self._wrapper.apply_unitary([*left, target], _matrix(gate, len(left)))
        for slots in reversed(ladder):
            self._wrapper.apply_unitary(slots, _matrix(X, 2))
        self._wrapper.flush()

    def prepare(self, amplitudes: Amplitudes) -> None:
        for gate, target, controls in _preparing(amplitudes, ()):
            self.apply(gate, target, controls)

    def _scale(self, slot: int, zero: float, one: float) -> None:
        # After a Kraus operator, and after no other, Aer brings the other tensors up to date.
        self._wrapper.apply_kraus([slot], [np.array([[zero, 0], [0, one]], dtype=complex)])

    def sample(self, shots: int, random: Random) -> Samples:
        # Only samples of every qubit come in the usual order, and only strings hold over 64 bits.
        self._wrapper.set_seed(random.getrandbits(31))
        rows: Counter[str] = Counter()
        for done in range(0, shots, _SHOTS_AT_ONCE):
            batch = min(shots - done, _SHOTS_AT_ONCE)
            rows.update(self._wrapper.sample_memory(range(self._qubits), batch))
        return {int(row, 2): count for row, count in rows.items()}


def _preparing(amplitudes: Amplitudes, controls: tuple[int, ...]) -> Iterator[Applied]:
    """Gates that prepare `amplitudes` under `controls`, by splitting the rows on one slot."""
    ones, some = reduce(and_, amplitudes), reduce(or_, amplitudes)
    for slot in slots_in(ones):
        yield X, slot, controls
    if ones == some:
        if controls:
            yield gates.phase(phase(amplitudes[ones])), controls[0], controls[1:]
        return
    slot = (some ^ ones).bit_length() - 1
    halves: tuple[Amplitudes, Amplitudes] = {}, {}
    for row, amplitude in amplitudes.items():
        halves[row >> slot & 1][row & ~(ones | 1 << slot)] = amplitude
    yield (
        gates.preparing(*(math.hypot(*map(abs, half.values())) for half in halves)),
        slot,
        controls,
    )
    for half in halves:
        yield X, slot, controls
        yield from _preparing(half, (*controls, slot))


def _most_controls(steps: Sequence[Step]) -> int:
    most = 0
    for action, _, others in steps:
        if isinstance(action, OneQubitGate):
            most = max(most, len(others))
        elif isinstance(action, Prepare):
            most = max([most, *(len(step[2]) for step in _preparing(action.amplitudes, ()))])
    return most


@lru_cache(maxsize=256)
def _matrix(gate: OneQubitGate, controls: int) -> NDArray[np.complex128]:
    """The matrix of `gate` on the highest bit, under all of the lower ones."""
    block = np.reshape(gate.matrix, (2, 2))
    block[np.abs(block) < 1e-15] = 0
    matrix = np.eye(2 ** (controls + 1), dtype=complex)
    active = [2**controls - 1, 2 ** (controls + 1) - 1]
    matrix[np.ix_(active, active)] = block
    return matrix
