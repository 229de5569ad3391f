"""Whether a circuit is so shallow that a matrix product state is sure to be cheap.

Its cost is the cube of its bond dimension, which Aer does not tell. But a gate across a cut at most
doubles the bond there, so counting those gates gives a bound.
"""

from collections import Counter
from collections.abc import Iterable
from functools import reduce
from operator import or_

from qsharp_core.backends.aer.basis import slots_in
from qsharp_core.backends.aer.steps import Prepare, Step

_MOST_CROSSINGS = 6


class Crossings:
    """How many gates of a circuit cross each cut between two slots."""

    def __init__(self) -> None:
        self._counts: Counter[int] = Counter()
        self._most = 0

    def add(self, steps: Iterable[Step]) -> "Crossings":
        for action, target, others in steps:
            if self._most > _MOST_CROSSINGS:
                break
            slots, gates = (target, *others), 1
            if isinstance(action, Prepare):
                # Its circuit has a rotation for each row but the first.
                slots = tuple(slots_in(reduce(or_, action.amplitudes))) or slots
                gates = len(action.amplitudes) - 1
            for cut in range(min(slots), max(slots)):
                self._counts[cut] += gates
                self._most = max(self._most, self._counts[cut])
        return self

    def are_few(self, width: int) -> bool:
        """The narrower the state, the cheaper a vector is, and the fewer count as few."""
        return self._most <= min(width // 3 - 3, _MOST_CROSSINGS)
