"""Which qubit ids are in use. The lowest free id is handed out first."""

from collections.abc import Sequence
from typing import NamedTuple


class Pool(NamedTuple):
    """It is immutable, so that undoing a trial only has to put an earlier pool back."""

    top: int = 0
    """Every id from here up is free."""
    gaps: frozenset[int] = frozenset()
    """The free ids below `top`. Scopes release the newest qubit first, which leaves none."""

    def take(self, count: int) -> tuple["Pool", Sequence[int]]:
        if not self.gaps:
            return Pool(self.top + count), range(self.top, self.top + count)
        reused = sorted(self.gaps)[:count]
        top = self.top + count - len(reused)
        return Pool(top, self.gaps.difference(reused)), [*reused, *range(self.top, top)]

    def give_back(self, qubit: int) -> "Pool":
        if qubit + 1 < self.top:
            return Pool(self.top, self.gaps | {qubit})
        top = qubit
        while top - 1 in self.gaps:
            top -= 1
        return Pool(top, self.gaps.difference(range(top, qubit)) if top < qubit else self.gaps)
