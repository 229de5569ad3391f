"""Shots that share work.

All the shots start as one group, in one run of the program. Where chance comes in, the group is
split by outcome: one part goes on, and the others wait. A running Python function cannot be copied,
so a waiting part later runs the program from the start, with every answer that the simulator gave
read back from a log. That costs no simulation, and at the split it picks up the state saved there.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from random import Random
from typing import Any, NamedTuple, TypeAlias, TypeVar

from qsharp_core.backends.aer.settings import Settings
from qsharp_core.backends.aer.simulation import Simulation, Snapshot

_T = TypeVar("_T")
Parts: TypeAlias = list[tuple[_T, int]]
"""Outcomes, each with the number of shots that get it."""

_FEW_SUCCESSES = 16
_SNAPSHOT_SHARE = 16
"""Saved states take at most one part in this many of memory. Past that, parts simulate afresh."""


class _Split(NamedTuple):
    log: list[Any]
    """The log of the run that split, which has grown since: only the first `logged` are shared."""
    logged: int
    waiting: Parts[Any]
    snapshot: Snapshot | None
    bytes_held: int
    """By the snapshots of this split and of those before it."""


class Shots:
    def __init__(self, total: int, random: Random, settings: Settings) -> None:
        self.random = random
        self.count = total
        """How many shots the running group stands for."""
        self.runs = 0
        self.simulation = Simulation(settings)
        self._room = settings.memory // _SNAPSHOT_SHARE
        self._splits: list[_Split] = []
        self._log: list[Any] = []
        self._unread = 0
        self._snapshot: Snapshot | None = None

    def start_next_group(self) -> bool:
        """Get ready for another run of the program, unless no shots are left."""
        if self.runs:
            if not self._splits:
                return False
            split = self._splits[-1]
            outcome, self.count = split.waiting.pop()
            if not split.waiting:
                self._splits.pop()
            self._log = [*split.log[: split.logged], outcome]
            self._unread, self._snapshot = len(self._log), split.snapshot
            self.simulation.pause()
        self.runs += 1
        return True

    def observe(self, look: Callable[[], _T]) -> _T:
        """Something about the state that is the same for the whole group."""
        answer: _T
        if self._unread:
            answer = self._log[-self._unread]
            self._unread -= 1
            if not self._unread:
                self.simulation.resume(self._snapshot)
                self._snapshot = None
        else:
            answer = look()
            if self.count > 1:
                self._log.append(answer)
        return answer

    def split(self, draw: Callable[[], Parts[_T]]) -> _T:
        """The outcome for the part that goes on, where `draw` shares out the group's shots."""
        return self.observe(lambda: self._go_on_with_one(draw()))

    def each_draws(self, draw: Callable[[], _T]) -> _T:
        """Each shot draws for itself, and those that draw alike stay together."""
        if self._alone():
            return draw()
        return self.split(lambda: list(Counter(draw() for _ in range(self.count)).items()))

    def each_picks(self, chances: Sequence[tuple[_T, float]], otherwise: _T) -> _T:
        """Likewise, where the outcomes are few and their chances known."""
        if not self._alone():
            return self.split(lambda: self.share_out(chances, otherwise))
        point = self.random.random()
        for outcome, chance in chances:
            point -= chance
            if point < 0:
                return outcome
        return otherwise

    def _alone(self) -> bool:
        """Whether one shot is running, past its last split. It has nothing to share or to log."""
        return self.count == 1 and not self._unread

    def _go_on_with_one(self, parts: Parts[_T]) -> _T:
        parts = [part for part in parts if part[1]]
        if len(parts) == 1:
            return parts[0][0]
        # The first run is the one whose messages are shown, so it follows a fair choice of shot.
        # Later ones follow the smallest part, which leaves the fewest splits waiting at once.
        parts.sort(key=lambda part: -part[1])
        sizes = [count for _, count in parts]
        chosen = self.random.choices(range(len(parts)), sizes)[0] if self.runs == 1 else -1
        outcome, self.count = parts.pop(chosen)
        held = self._splits[-1].bytes_held if self._splits else 0
        snapshot = self.simulation.snapshot(self._room - held)
        held += snapshot.state.nbytes if snapshot else 0
        self._splits.append(_Split(self._log, len(self._log), parts, snapshot, held))
        return outcome

    def share_out(self, chances: Sequence[tuple[_T, float]], otherwise: _T) -> Parts[_T]:
        """Give each shot of the group one of the outcomes, independently."""
        parts: Parts[_T] = []
        shots, left = self.count, 1.0
        for outcome, chance in chances:
            count = self._binomial(shots, chance / left if chance < left else 1.0)
            parts.append((outcome, count))
            shots, left = shots - count, left - chance
        return [*parts, (otherwise, shots)]

    def _binomial(self, trials: int, chance: float) -> int:
        """How many of `trials` uniform numbers fall below `chance`, without drawing them all."""
        if chance > 0.5:
            return trials - self._binomial(trials, 1 - chance)
        if chance <= 0:
            return 0
        if trials * chance > _FEW_SUCCESSES:
            # Draw the middle number alone. That settles one half of them.
            below = trials // 2
            middle = self.random.betavariate(below + 1, trials - below)
            if middle >= chance:
                return self._binomial(below, chance / middle)
            return below + 1 + self._binomial(trials - below - 1, (chance - middle) / (1 - middle))
        # Step from one success to the next.
        per_failure, successes = math.log1p(-chance), 0
        while (failures := math.log(1 - self.random.random()) / per_failure) < trials:
            trials -= int(failures) + 1
            successes += 1
        return successes
