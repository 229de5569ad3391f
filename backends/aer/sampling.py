"""Drawing outcomes for many shots at once, in a time that grows slowly with their number."""

import math
from bisect import bisect
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate, pairwise
from operator import xor
from random import Random
from typing import Self, TypeAlias

Samples: TypeAlias = Mapping[int, int]
"""How many shots give each row."""

_FEW_SUCCESSES = 16
_BINOMIAL_COST = 32
"""One binomial number takes the time of drawing for this many shots."""
_MERGED_ROWS = 256
_SHOTS_AT_ONCE = 2**16


class Distribution:
    """Rows, each with a weight that is proportional to its probability."""

    def __init__(self, rows: Sequence[int], weights: Iterable[float]) -> None:
        self.rows = rows
        self._totals = list(accumulate(weights))

    @classmethod
    def of(cls, amplitudes: Mapping[int, complex]) -> Self:
        return cls(list(amplitudes), [abs(each) ** 2 for each in amplitudes.values()])

    def draw(self, shots: int, random: Random) -> list[int]:
        return random.choices(self.rows, cum_weights=self._totals, k=shots)

    def sample(self, shots: int, random: Random) -> Samples:
        totals = self._totals
        if shots == 1:
            return {self.rows[bisect(totals, random.random() * totals[-1], hi=len(totals) - 1)]: 1}
        if shots < _BINOMIAL_COST * len(totals):
            return Counter(self.draw(shots, random))
        # From the last row down, each takes its share of the shots that are left.
        counts = {}
        for row, weight, total in reversed([*zip(self.rows, self._weights(), totals, strict=True)]):
            if weight and (count := binomial(shots, weight / total, random)):
                counts[row] = count
                shots -= count
        return counts

    def times(self, other: "Distribution") -> "Distribution":
        """The distribution of the XOR of a row of each. No two pairs may give the same row."""
        weights = other._weights()
        return Distribution(
            [mine ^ theirs for mine in self.rows for theirs in other.rows],
            [mine * theirs for mine in self._weights() for theirs in weights],
        )

    def _weights(self) -> list[float]:
        return [high - low for low, high in pairwise([0.0, *self._totals])]


class Independent:
    """The XOR of one row from each of several independent distributions."""

    def __init__(self, parts: Iterable[Distribution], shots: int) -> None:
        """Small parts are merged as far as pays for drawing `shots` times."""
        most = min(shots, _MERGED_ROWS)
        self._parts = [Distribution([0], [1.0])]
        for part in parts:
            last = self._parts[-1]
            if len(last.rows) == 1 or len(last.rows) * len(part.rows) <= most:
                self._parts[-1] = last.times(part)
            else:
                self._parts.append(part)

    def sample(self, shots: int, random: Random) -> Samples:
        first, *others = self._parts
        if not others:
            return first.sample(shots, random)
        counts: Counter[int] = Counter()
        for done in range(0, shots, _SHOTS_AT_ONCE):
            rows = first.draw(min(shots - done, _SHOTS_AT_ONCE), random)
            for part in others:
                rows = list(map(xor, rows, part.draw(len(rows), random)))
            counts.update(rows)
        return counts


def uniform_int(low: int, high: int, random: Random) -> int:
    """`random.randint`, at a third of its cost. Some programs draw millions of fair bits."""
    span = high - low
    while (drawn := random.getrandbits(span.bit_length())) > span:
        pass
    return low + drawn


def binomial(trials: int, chance: float, random: Random) -> int:
    """How many of `trials` uniform numbers fall below `chance`, without drawing them all."""
    if chance > 0.5:
        return trials - binomial(trials, 1 - chance, random)
    if chance <= 0:
        return 0
    if trials * chance > _FEW_SUCCESSES:
        # The median of the numbers has a beta distribution. Drawing it settles one half of them.
        below = trials // 2
        middle = random.betavariate(below + 1, trials - below)
        if middle >= chance:
            return binomial(below, chance / middle, random)
        return below + 1 + binomial(trials - below - 1, (chance - middle) / (1 - middle), random)
    # The number of failures before each success has a geometric distribution.
    per_failure, successes = math.log1p(-chance), 0
    while (failures := math.log(1 - random.random()) / per_failure) < trials:
        trials -= int(failures) + 1
        successes += 1
    return successes
