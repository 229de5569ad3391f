"""Whether a matrix product state is still cheaper than a state vector.

Its cost is the cube of its bond dimension, which Aer does not tell, so two bounds stand in. A gate
across a cut at most doubles the bond there, which clears shallow circuits. No bond exceeds the
number of basis states in the superposition, which clears arithmetic; that number is measured, from
how often samples coincide. No clock is read, so a seeded run always makes the same choice.
"""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qsharp_core.backends.aer.engines import Engine

_SAMPLES = 192


class Entanglement:
    def __init__(self) -> None:
        self._crossings: Counter[int] = Counter()
        self._deep = False
        self._deep_gates = 0

    def outgrows(self, engine: "Engine", slots: Sequence[int], width: int) -> bool:
        """Take note of a gate on `slots`, and say if `width` slots now do better as a vector."""
        if len(slots) < 2:
            return False
        if not self._deep:
            self._crossings.update(range(min(slots), max(slots)))
            self._deep = max(self._crossings.values()) > width // 3 - 3
            if not self._deep:
                return False
        # Sampling is dear, so it is done after 1, 2, 4, 8… gates.
        self._deep_gates += 1
        return self._deep_gates.bit_count() == 1 and not _is_sparse(engine, 2 ** (width / 2 - 3))


def _is_sparse(engine: "Engine", most_states: float) -> bool:
    coinciding = sum(count * (count - 1) for count in engine.sample(_SAMPLES, seed=0).values())
    return coinciding * most_states >= _SAMPLES * (_SAMPLES - 1)
