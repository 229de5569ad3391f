"""Shots that share work.

All the shots start as one group, in one run of the program. Where chance comes in, the group is
split by outcome: one part goes on, and the others wait. A running Python function cannot be copied,
so a waiting part later runs the program from the start, with every answer that the simulator gave
read back from a log. That costs no simulation, and at the split it picks up the state saved there.
"""

from collections import Counter
from collections.abc import Callable
from random import Random
from typing import Any, NamedTuple, TypeAlias, TypeVar

from qsharp_core.backends.aer.sampling import binomial
from qsharp_core.backends.aer.settings import AerSettings
from qsharp_core.backends.aer.simulation import SlotSimulation, Snapshot

_T = TypeVar("_T")
Parts: TypeAlias = list[tuple[_T, int]]
"""Outcomes, each with the number of shots that get it."""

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
    def __init__(self, random: Random, settings: AerSettings) -> None:
        self.random = random
        self.settings = settings
        self.simulation = SlotSimulation(settings)
        self.start(1)

    def start(self, total: int) -> None:
        """Get ready for the first run of the program, with all `total` shots in one group."""
        self.count = total
        """How many shots the running group stands for."""
        self.alone = total == 1
        """Whether one shot is running, past its last split. It has nothing to share or to log."""
        self._is_first_group = True
        self._splits: list[_Split] = []
        self._log: list[Any] = []
        self._unread = 0
        """How many answers at the end of the log this run has yet to be given."""
        self._snapshot: Snapshot | None = None
        self.simulation.start(paused=False)

    def start_next_group(self) -> bool:
        """Get ready for another run of the program, unless no shots are waiting."""
        if not self._splits:
            return False
        split = self._splits[-1]
        outcome, self.count = split.waiting.pop()
        if not split.waiting:
            self._splits.pop()
        self._log = [*split.log[: split.logged], outcome]
        self._unread, self._snapshot = len(self._log), split.snapshot
        self.alone = self._is_first_group = False
        self.simulation.start(paused=split.snapshot is not None)
        return True

    def observe(self, look: Callable[..., _T], *arguments: object) -> _T:
        """`look(*arguments)`: something about the state that is the same for the whole group."""
        if self._unread:
            return self._read()  # type: ignore[no-any-return]
        answer = look(*arguments)
        if not self.alone:
            self._log.append(answer)
        return answer

    def split(self, share_out: Callable[[], Parts[_T]]) -> _T:
        """The outcome for the part that goes on, where `share_out` divides the group's shots."""
        if self._unread:
            return self._read()  # type: ignore[no-any-return]
        return self._go_on_with_one(share_out())

    def toss(self, chance: float) -> int:
        """For each shot, 1 with the given chance and otherwise 0."""
        if self.alone:
            return 1 if self.random.random() < chance else 0
        if self._unread:
            return self._read()  # type: ignore[no-any-return]
        ones = binomial(self.count, chance, self.random)
        if not ones:
            self._log.append(0)
            return 0
        return self._go_on_with_one([(1, ones), (0, self.count - ones)])

    def each_draws(self, draw: Callable[[], _T]) -> _T:
        """Each shot draws for itself, and those that draw alike stay together."""
        return self.split(lambda: list(Counter(draw() for _ in range(self.count)).items()))

    def _read(self) -> Any:
        answer = self._log[-self._unread]
        self._unread -= 1
        if not self._unread:
            self.alone = self.count == 1
            if self._snapshot:
                self.simulation.resume(self._snapshot)
                self._snapshot = None
        return answer

    def _go_on_with_one(self, parts: Parts[_T]) -> _T:
        parts = [part for part in parts if part[1]]
        # The first run is the one whose messages are shown, so it follows a fair choice of shot.
        # Later ones follow the smallest part, which leaves the fewest splits waiting at once.
        parts.sort(key=lambda part: -part[1])
        chosen = -1
        if self._is_first_group:
            (chosen,) = self.random.choices(range(len(parts)), [count for _, count in parts])
        outcome, self.count = parts.pop(chosen)
        self.alone = self.count == 1
        if parts:
            held = self._splits[-1].bytes_held if self._splits else 0
            snapshot = self.simulation.snapshot(self.settings.memory // _SNAPSHOT_SHARE - held)
            held += snapshot.size if snapshot else 0
            self._splits.append(_Split(self._log, len(self._log), parts, snapshot, held))
        self._log.append(outcome)
        return outcome
