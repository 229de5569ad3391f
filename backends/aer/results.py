"""Results that are found out only when the program depends on them.

While shots share a run, finding a result out splits them. But many results are only returned, and
those are all sampled at the end, from one state. A measurement commutes with whatever is done to
other qubits, so putting it off changes no probability.
"""

from collections.abc import Callable

from qsharp_core.backends.aer.shots import Shots
from qsharp_core.constants import Result
from qsharp_core.evaluate.values import show

RESULTS = Result.ZERO, Result.ONE
IMPOSSIBLE = 1e-10
"""A probability below this is rounding error."""


def rounded(chance: float) -> float:
    """`chance`, unless it is within rounding error of 0 or 1."""
    return chance if IMPOSSIBLE < chance < 1 - IMPOSSIBLE else round(chance)


class Deferred:
    """A `Result` to the evaluator, which compares and shows it. To us it is true if it is `One`."""

    __slots__ = ("known",)
    known: int | None

    def bit(self) -> int:
        """The outcome, for the part of the group that goes on."""
        raise NotImplementedError

    def __bool__(self) -> bool:
        return self.bit() == 1

    def __eq__(self, other: object) -> bool:
        return RESULTS[self.bit()] == other

    def __str__(self) -> str:
        return show(RESULTS[self.bit()])


class Coin(Deferred):
    """The measurement of a qubit that was not entangled, which is independent of all others."""

    __slots__ = ("_shots", "chance")

    def __init__(self, chance: float, shots: Shots) -> None:
        self.known = None
        self.chance = chance
        self._shots = shots

    def bit(self) -> int:
        if self.known is None:
            self.known = self._shots.toss(self.chance)
        return self.known


class SlotResult(Deferred):
    """The measurement of a slot, which is set aside until `settle` finds out all such results."""

    __slots__ = ("_settle", "slot")

    def __init__(self, slot: int, settle: Callable[[], None]) -> None:
        self.known = None
        self.slot = slot
        self._settle = settle

    def bit(self) -> int:
        if self.known is None:
            self._settle()
        assert self.known is not None
        return self.known
