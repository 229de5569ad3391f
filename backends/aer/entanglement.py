"""Whether a circuit is so shallow that a matrix product state is sure to be cheap.

Its cost is the cube of its bond dimension, which Aer does not tell. But a gate across a cut at most
doubles the bond there, so counting those gates gives a bound.
"""

from collections import Counter
from collections.abc import Sequence

from qsharp_core.backends.aer.steps import Step, slots_of

_MOST_CROSSINGS = 6


class Crossings:
    """How many gates of one journal cross each cut between two slots."""

    def __init__(self) -> None:
        self._counts: Counter[int] = Counter()
        self._most = 0
        self._read = 0

    def are_few(self, journal: Sequence[Step], width: int) -> bool:
        """The narrower the state, the cheaper a vector is, and the fewer count as few."""
        few = min(width // 3 - 3, _MOST_CROSSINGS)
        while self._most <= few and self._read < len(journal):
            slots = slots_of(journal[self._read])
            self._read += 1
            for cut in range(min(slots), max(slots)):
                self._counts[cut] += 1
                self._most = max(self._most, self._counts[cut])
        return self._most <= few
