"""The slots of the simulation: which are in use, and what measuring them gives.

A slot holds a qubit from when it becomes entangled until it is measured, reset, or found to be |0⟩.
A shot that runs alone draws each outcome at once. In a group the slot is only set aside, and the
shots are split when the program first depends on such a result, or needs the slot. A reset is put
off even by a shot alone, since the state is often dropped before anything depends on it.
"""

from collections import defaultdict
from heapq import heappop, heappush

from qsharp_core.backends.aer.basis import NEGLIGIBLE, mask_of
from qsharp_core.backends.aer.results import IMPOSSIBLE, SlotResult, rounded
from qsharp_core.backends.aer.sampling import Samples, binomial
from qsharp_core.backends.aer.shots import Parts, Shots


class Slots:
    def __init__(self, shots: Shots) -> None:
        self._shots = shots
        self._simulation = shots.simulation
        self.clear()

    def clear(self) -> None:
        self._in_use = 0
        self._free: list[int] = []
        self._set_aside: list[int] = []
        """Those that were measured or reset, with an outcome that is not yet drawn."""
        self._results: list[SlotResult] = []
        """For those of them that were measured."""
        self._samples: Samples | None = None
        """For the shots of the group, what a measurement of every slot would give."""
        self._gates_when_drawn = -1

    def take(self) -> int:
        """A slot in |0⟩: the lowest, so that a repeated circuit looks the same to the memo."""
        if self._set_aside and not (self._free and self._in_use):
            self.settle()
        self._in_use += 1
        return heappop(self._free) if self._free else self._simulation.add_slot()

    def measure(self, slot: int) -> int | SlotResult:
        self._in_use -= 1
        if self._shots.alone:
            bit = self._draw(slot)
            self._vacate(slot, bit)
            self._finish_if_unused()
            return bit
        self._set_aside.append(slot)
        self._results.append(SlotResult(slot, self.settle))
        return self._results[-1]

    def discard(self, slot: int) -> None:
        """Measure `slot`, and tell no one the outcome."""
        self._in_use -= 1
        self._set_aside.append(slot)
        self._finish_if_unused()

    def select(self, slot: int, bit: int) -> None:
        """Collapse `slot` to `bit`, which must be possible, and give it up."""
        self._in_use -= 1
        self._samples = None
        self._vacate(slot, bit)
        self._finish_if_unused()

    def probability_of_one(self, slot: int) -> float:
        self.settle()
        return self._shots.observe(self._simulation.probability_of_one, slot)

    def give_up_if_zero(self, slot: int) -> bool:
        """Whether `slot` is |0⟩ whatever the slots set aside give, which splits no shots."""
        # Arithmetic checks scratch qubits all the time, and interning there would only slow it.
        probability = self._shots.observe(self._simulation.probability_of_one, slot, False)
        if probability >= IMPOSSIBLE:
            return False
        if probability > NEGLIGIBLE**2:
            self.select(slot, 0)
        else:
            self._in_use -= 1
            heappush(self._free, slot)
            self._finish_if_unused()
        return True

    def settle(self) -> None:
        """Find the outcomes of the slots set aside, and follow the shots that get one of them."""
        if not self._set_aside:
            return
        row = 0
        if self._shots.alone:
            for slot in self._set_aside:
                bit = self._draw(slot)
                self._vacate(slot, bit)
                row |= bit << slot
        else:
            row, self._samples = self._shots.split(self._outcomes)
            self._gates_when_drawn = self._simulation.gates
            for slot in self._set_aside:
                self._vacate(slot, row >> slot & 1)
        for result in self._results:
            result.known = row >> result.slot & 1
        self._set_aside, self._results = [], []
        self._finish_if_unused()

    def sample(self) -> Samples:
        """Samples stay good until the next gate, or until something else splits the group."""
        if self._has_samples():
            assert self._samples
            return self._samples
        return self._simulation.sample(self._shots.count, self._shots.random)

    def _has_samples(self) -> bool:
        if not self._samples or self._gates_when_drawn != self._simulation.gates:
            return False
        return sum(self._samples.values()) == self._shots.count

    def _draw(self, slot: int) -> int:
        """The outcome of `slot`, for a shot that runs alone."""
        # One measurement after gates may well be followed by more gates. A second in a row is
        # taken for the start of many, and all the slots are sampled in one go.
        simulation = self._simulation
        if self._gates_when_drawn != simulation.gates:
            self._gates_when_drawn, self._samples = simulation.gates, None
        elif simulation.samples_quickly or self._has_samples():
            (row,) = self._samples = self.sample()
            return row >> slot & 1
        return self._shots.toss(rounded(simulation.probability_of_one(slot)))

    def _outcomes(self) -> Parts[tuple[int, Samples | None]]:
        """As `_draw`, for a group: the slots set aside as a row, with the samples that have it."""
        if len(self._set_aside) == 1 and self._gates_when_drawn != self._simulation.gates:
            (slot,), count = self._set_aside, self._shots.count
            chance = rounded(self._simulation.probability_of_one(slot))
            ones = binomial(count, chance, self._shots.random)
            return [((1 << slot, None), ones), ((0, None), count - ones)]
        mask = mask_of(self._set_aside)
        parts: dict[int, dict[int, int]] = defaultdict(dict)
        for row, count in self.sample().items():
            parts[row & mask][row] = count
        return [((row, samples), sum(samples.values())) for row, samples in parts.items()]

    def _vacate(self, slot: int, bit: int) -> None:
        self._simulation.collapse(slot, bit)
        heappush(self._free, slot)

    def _finish_if_unused(self) -> None:
        if not self._in_use and not self._results:
            self._simulation.finish()
            self.clear()
