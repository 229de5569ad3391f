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
            slots, doublings = (target, *others), 1
            if isinstance(action, Prepare):
                # No bond of a state is larger than its number of rows.
                slots = tuple(slots_in(reduce(or_, action.amplitudes))) or slots
                doublings = (len(action.amplitudes) - 1).bit_length()
            for cut in range(min(slots), max(slots)):
                self._counts[cut] += doublings
                self._most = max(self._most, self._counts[cut])
        return self

    def are_few(self, width: int) -> bool:
        """The narrower the state, the cheaper a vector is, and the fewer count as few."""
        return self._most <= min(width // 3 - 3, _MOST_CROSSINGS)
