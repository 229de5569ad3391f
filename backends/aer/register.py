"""Where each qubit is: a plain bit, a slot of the simulation, or a measurement not yet looked at.

A fresh or measured qubit is a bit, and gates that keep it one never reach Aer. Measuring only sets
the qubit's slot aside, as a `Deferred`, since a measurement commutes with all that is done to other
qubits. Shots are split when the program first depends on such a result, or needs its slot. Results
that are only returned split nothing: they are sampled at the end, from one state.
"""

import cmath
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

from qsharp_core.backends.aer import gates
from qsharp_core.backends.aer.gates import Rows, U
from qsharp_core.backends.aer.shots import Parts, Shots
from qsharp_core.constants import Result
from qsharp_core.evaluate.values import Value, show

RESULTS = Result.ZERO, Result.ONE
IMPOSSIBLE = 1e-10
"""A probability below this is rounding error."""

_Samples: TypeAlias = Mapping[int, int]
"""For the shots of a group, what a measurement of every slot would give, and to how many."""


class Deferred:
    """A `Result` that is found out only when it is compared or shown."""

    def __init__(self, register: "Register", slot: int) -> None:
        self._register = register
        self.slot = slot
        self.known: int | None = None
        self.wanted = False
        """Whether the program was given it. A reset measures too, and tells no one."""

    @property
    def bit(self) -> int:
        if self.known is None:
            self._register.settle()
        assert self.known is not None
        return self.known

    def __eq__(self, other: object) -> bool:
        return RESULTS[self.bit] == other

    def __str__(self) -> str:
        return show(RESULTS[self.bit])


class Register:
    def __init__(self, shots: Shots) -> None:
        self._simulation = shots.simulation
        self._shots = shots
        self._bits: dict[int, int | Deferred] = {}
        self._slots: dict[int, int] = {}
        self._clear()

    def _clear(self) -> None:
        self._simulation.clear()
        self._free_slots: list[int] = []
        self._deferred: list[Deferred] = []
        self._phase = 0.0
        self._samples: _Samples | None = None
        self._gates_when_settled = -1

    @property
    def qubits(self) -> list[int]:
        return sorted([*self._bits, *self._slots])

    def add(self, qubit: int) -> None:
        """With no qubit alive, all begins afresh: the width, and the global phase as in QDK."""
        if not self._bits and not self._slots:
            if any(result.wanted for result in self._deferred):
                self.settle()
            self._clear()
        self._bits[qubit] = 0

    def remove(self, qubit: int) -> None:
        """`qubit` must be a bit: measured, or found by `is_zero`."""
        del self._bits[qubit]

    def apply(self, gate: U, target: int, controls: Sequence[int] = ()) -> None:
        slots = self._control_slots(controls) if controls else ()
        if slots is None:
            return
        if target in self._slots:
            self._simulation.apply(gate, self._slots[target], slots)
        elif gate.theta == 0:
            self._shift_phase(gate.gamma + self._bit(target) * (gate.phi + gate.lam), slots)
        elif gate is gates.X and not slots:
            self._bits[target] = 1 - self._bit(target)
        else:
            self._simulation.apply(gate, self._slot(target), slots)

    def apply_phase(self, angle: float, controls: Sequence[int]) -> None:
        if (slots := self._control_slots(controls)) is not None:
            self._shift_phase(angle, slots)

    def apply_matrix(self, rows: Rows, qubits: Sequence[int]) -> None:
        """The first of `qubits` is the highest bit of a row's number."""
        if qubits:
            self._simulation.apply_matrix(rows, [self._slot(qubit) for qubit in reversed(qubits)])
        else:
            self._phase += cmath.phase(rows[0][0])

    def swap(self, first: int, second: int) -> None:
        other = {first: second, second: first}
        bits = {other[each]: self._bits.pop(each) for each in other if each in self._bits}
        slots = {other[each]: self._slots.pop(each) for each in other if each in self._slots}
        self._bits.update(bits)
        self._slots.update(slots)

    def measure(self, qubit: int, reset: bool) -> Result | Deferred:
        bit = self._defer(qubit) if qubit in self._slots else self._bits[qubit]
        self._bits[qubit] = 0 if reset else bit
        if isinstance(bit, int):
            return RESULTS[bit]
        bit.wanted = True
        return bit

    def reset(self, qubit: int) -> None:
        if qubit in self._slots:
            self._defer(qubit)
        self._bits[qubit] = 0

    def probability_of_one(self, qubit: int) -> float:
        if qubit not in self._slots:
            return self._bit(qubit)
        self.settle()
        return self._probability(self._slots[qubit])

    def is_zero(self, qubit: int) -> bool:
        """If it is, it becomes a bit again."""
        # What is |0⟩ over all outcomes of the deferred measurements is so for each, with no split.
        surely = qubit in self._slots and self._probability(self._slots[qubit]) < IMPOSSIBLE
        if surely or self.probability_of_one(qubit) < IMPOSSIBLE:
            self.select(qubit, 0)
            return True
        return False

    def select(self, qubit: int, bit: int) -> None:
        """Collapse `qubit` to `bit`, which must be possible."""
        if qubit in self._slots:
            self._bits[qubit] = bit
            self._samples = None
            self._vacate(self._slots.pop(qubit), bit)

    def amplitudes(self, qubits: Sequence[int]) -> dict[int, complex]:
        """The state, by basis state of `qubits`: all that are alive, the highest bit first."""
        self.settle()
        places = {qubit: place for place, qubit in enumerate(reversed(qubits))}
        fixed = sum(self._bit(qubit) << places[qubit] for qubit in self._bits)
        moves = [(slot, places[qubit]) for qubit, slot in self._slots.items()]
        phase = cmath.exp(1j * self._phase)
        return {
            fixed + sum((index >> slot & 1) << place for slot, place in moves): phase * amplitude
            for index, amplitude in self._simulation.amplitudes(IMPOSSIBLE).items()
        }

    def settle(self) -> None:
        """Split the shots by the outcomes of the deferred measurements, and follow one part."""
        if self._deferred:
            bits, self._samples = self._shots.split(self._outcomes)
            self._gates_when_settled = self._simulation.gates
            while self._deferred:
                result = self._deferred.pop()
                result.known = bits >> result.slot & 1
                self._vacate(result.slot, result.known)

    def final_values(self, value: Value) -> Iterator[tuple[Value, int]]:
        """What the shots of the group return, and how many of them."""
        mask = sum({1 << result.slot for result in _unknown_results(value)})
        if not mask:
            yield _filled(value, 0), self._shots.count
            return
        counts: Counter[int] = Counter()
        for row, count in self._sample().items():
            counts[row & mask] += count
        for bits, count in counts.items():
            yield _filled(value, bits), count

    def _defer(self, qubit: int) -> Deferred:
        self._deferred.append(Deferred(self, self._slots.pop(qubit)))
        return self._deferred[-1]

    def _outcomes(self) -> Parts[tuple[int, _Samples | None]]:
        # One measurement after gates may well be followed by more gates. A second in a row is
        # taken for the start of many, and all the slots are sampled in one go.
        if len(self._deferred) == 1 and self._gates_when_settled != self._simulation.gates:
            slot = self._deferred[0].slot
            one = self._simulation.probability_of_one(slot)
            one = round(one) if min(one, 1 - one) < IMPOSSIBLE else one
            return self._shots.share_out([((1 << slot, None), one)], (0, None))
        mask = sum(1 << result.slot for result in self._deferred)
        parts: dict[int, dict[int, int]] = defaultdict(dict)
        for row, count in self._sample().items():
            parts[row & mask][row] = count
        return [((bits, rows), sum(rows.values())) for bits, rows in parts.items()]

    def _sample(self) -> _Samples:
        """Samples stay good until the next gate, or until something else splits the group."""
        if (
            self._samples
            and self._gates_when_settled == self._simulation.gates
            and sum(self._samples.values()) == self._shots.count
        ):
            return self._samples
        return self._simulation.sample(self._shots.count, self._shots.random.getrandbits(31))

    def _probability(self, slot: int) -> float:
        return self._shots.observe(lambda: self._simulation.probability_of_one(slot))

    def _bit(self, qubit: int) -> int:
        bit = self._bits[qubit]
        return bit if isinstance(bit, int) else bit.bit

    def _slot(self, qubit: int) -> int:
        if qubit not in self._slots:
            bit = self._bit(qubit)
            if not self._free_slots:
                self.settle()
            slot = self._free_slots.pop() if self._free_slots else self._simulation.add_slot()
            if bit:
                self._simulation.apply(gates.X, slot)
            del self._bits[qubit]
            self._slots[qubit] = slot
        return self._slots[qubit]

    def _vacate(self, slot: int, bit: int) -> None:
        self._simulation.collapse(slot, bit)
        self._free_slots.append(slot)

    def _control_slots(self, controls: Sequence[int]) -> tuple[int, ...] | None:
        """The slots of the controls that are not bits, or None if a bit among them is 0."""
        slots = []
        for control in controls:
            if control in self._slots:
                slots.append(self._slots[control])
            elif not self._bit(control):
                return None
        return tuple(slots)

    def _shift_phase(self, angle: float, slots: tuple[int, ...]) -> None:
        if not slots:
            self._phase += angle
        elif angle:
            self._simulation.apply(gates.phase(angle), slots[0], slots[1:])


def _unknown_results(value: Value) -> Iterator[Deferred]:
    if isinstance(value, list | tuple):
        for item in value:
            yield from _unknown_results(item)
    elif isinstance(value, Deferred) and value.known is None:
        yield value


def _filled(value: Value, bits: int) -> Value:
    """`value` with a `Result` for each `Deferred`. Those not yet known are read from `bits`."""
    if isinstance(value, Deferred):
        return RESULTS[bits >> value.slot & 1 if value.known is None else value.known]
    if isinstance(value, list | tuple):
        return type(value)([_filled(item, bits) for item in value])
    return value
