"""A state of a few slots, as a Python list of all its amplitudes.

Aer takes some 50 µs to answer a question about even one qubit, which is far longer than Python
takes over a list this short. It matters to programs that measure after every few gates.
"""

import math
from collections.abc import Callable, Sequence
from functools import cache
from operator import itemgetter
from random import Random

from qsharp_core.backends.aer.basis import NEGLIGIBLE, Amplitudes, mask_of
from qsharp_core.backends.aer.gates import OneQubitGate, X
from qsharp_core.backends.aer.sampling import Distribution, Samples
from qsharp_core.backends.aer.states.state import QuantumState

WIDEST = 6


class Small(QuantumState):
    def __init__(self, width: int) -> None:
        self.width = width
        self._vector = [1 + 0j] + [0j] * ((1 << width) - 1)

    def apply(self, gate: OneQubitGate, target: int, controls: tuple[int, ...]) -> None:
        vector = self._vector
        if gate is X:
            vector[:] = _flip(self.width, target, controls)(vector)
            return
        a, b, c, d = gate.matrix
        if gate.is_diagonal:
            for low, high in _pairs(self.width, target, controls):
                vector[low] *= a
                vector[high] *= d
            return
        for low, high in _pairs(self.width, target, controls):
            zero, one = vector[low], vector[high]
            vector[low] = a * zero + b * one
            vector[high] = c * zero + d * one

    def collapse(self, slot: int, bit: int) -> None:
        vector, pairs = self._vector, _pairs(self.width, slot, ())
        scale = 1 / math.hypot(*[abs(vector[pair[bit]]) for pair in pairs])
        for pair in pairs:
            vector[pair[0]] = vector[pair[bit]] * scale
            vector[pair[1]] = 0j

    def prepare(self, amplitudes: Amplitudes) -> None:
        before, self._vector = self._nonzero(), [0j] * len(self._vector)
        for row, amplitude in before.items():
            for other, more in amplitudes.items():
                self._vector[row | other] = amplitude * more

    def widen(self, width: int) -> bool:
        if width > WIDEST:
            return False
        self._vector += [0j] * ((1 << width) - len(self._vector))
        self.width = width
        return True

    def probability_of_one(self, slot: int) -> float:
        vector = self._vector
        return math.hypot(*[abs(vector[high]) for _, high in _pairs(self.width, slot, ())]) ** 2

    def sample(self, shots: int, random: Random) -> Samples:
        return self.distribution().sample(shots, random)

    def distribution(self) -> Distribution:
        return Distribution.of(self._nonzero())

    def factors(self, most_rows: int) -> list[Amplitudes] | None:
        amplitudes = self._nonzero()
        return [amplitudes] if len(amplitudes) <= most_rows else None

    @property
    def size(self) -> int:
        return 40 << self.width

    def copy(self) -> "Small":
        other = Small(0)
        other.width, other._vector = self.width, self._vector.copy()
        return other

    def _nonzero(self) -> Amplitudes:
        return {row: each for row, each in enumerate(self._vector) if abs(each) > NEGLIGIBLE}


@cache
def _pairs(width: int, target: int, controls: tuple[int, ...]) -> list[tuple[int, int]]:
    """The pairs of rows that a gate mixes: they differ in the target, and every control is 1."""
    bit, mask = 1 << target, mask_of(controls)
    return [(row, row | bit) for row in range(1 << width) if row & (mask | bit) == mask]


@cache
def _flip(
    width: int, target: int, controls: tuple[int, ...]
) -> Callable[[list[complex]], Sequence[complex]]:
    """A controlled X only reorders the amplitudes, which `itemgetter` does in C."""
    order = list(range(1 << width))
    for low, high in _pairs(width, target, controls):
        order[low], order[high] = high, low
    return itemgetter(*order)
