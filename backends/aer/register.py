"""Where each qubit is. A qubit reaches the simulation only when it becomes entangled.

    a bit       fresh or measured; X, phases and controls that are bits keep it one
    lone        in superposition but not entangled, and so just two amplitudes
    in a slot   of the simulation, until it is measured or found to be |0⟩

Only `auto` keeps lone qubits, so that a method which is asked for sees every superposition.
"""

from cmath import phase, rect
from collections.abc import Mapping, Sequence

from qsharp_core.backends.aer import basis, gates
from qsharp_core.backends.aer.basis import NEGLIGIBLE, Amplitudes
from qsharp_core.backends.aer.gates import OneQubitGate, X
from qsharp_core.backends.aer.results import IMPOSSIBLE, Coin, Deferred
from qsharp_core.backends.aer.settings import Method
from qsharp_core.backends.aer.shots import Shots
from qsharp_core.backends.aer.slots import Slots


class QubitRegister:
    def __init__(self, shots: Shots) -> None:
        self.slots = Slots(shots)
        self._shots = shots
        self._simulation = shots.simulation
        self._keeps_lone = shots.settings.method is Method.AUTO
        self.clear()

    def clear(self) -> None:
        self.bits: list[int | Deferred | None] = []
        """By id, and None for a qubit that is not a bit. An id that is not in use has 0."""
        self._lone: dict[int, tuple[complex, complex]] = {}
        self._slot_of: dict[int, int] = {}
        self._phase = 0.0
        self._phases_if_one: list[tuple[Coin, float]] = []
        self.slots.clear()

    def forget_phase(self) -> None:
        """With no qubit alive, the global phase begins afresh, as it does in QDK."""
        self._phase = 0.0
        if self._phases_if_one:
            self._phases_if_one = []
        if self._simulation.gates:
            self.slots.settle()
            self._simulation.forget_phase()

    # Gates

    def apply(self, gate: OneQubitGate, target: int, controls: tuple[int, ...] = ()) -> None:
        bits, slot_of = self.bits, self._slot_of
        slots: tuple[int, ...] = ()
        for control in controls:
            bit = bits[control]
            if bit is not None:
                if not bit:
                    return
            elif control in slot_of:
                slots += (slot_of[control],)
            else:
                self._apply_under_lone_control(gate, target, controls)
                return
        bit = bits[target]
        if bit is None:
            if target in slot_of:
                self._simulation.apply(gate, slot_of[target], slots)
            elif slots:
                self._simulation.apply(gate, self._slot(target), slots)
            else:
                (a, b, c, d), (zero, one) = gate.matrix, self._lone[target]
                self._lone[target] = a * zero + b * one, c * zero + d * one
        elif gate is X and not slots:
            bits[target] = 0 if bit else 1
        elif gate.is_diagonal:
            self._shift_phase(phase(gate.matrix[3 if bit else 0]), slots)
        elif slots or not self._keeps_lone:
            self._simulation.apply(gate, self._slot(target), slots)
        else:
            self._lone[target] = gate.matrix[1::2] if bit else gate.matrix[::2]
            bits[target] = None

    def _apply_under_lone_control(
        self, gate: OneQubitGate, target: int, controls: tuple[int, ...]
    ) -> None:
        """Entangle the lone controls, unless the gate turns out to need none of them."""
        for qubit in (*controls, target):
            if qubit in self._lone:
                self._make_bit_if_definite(qubit)
        bits = self.bits
        if not all(bits[control] for control in controls if bits[control] is not None):
            return
        undecided = tuple([control for control in controls if bits[control] is None])
        if undecided and gate.is_diagonal and bits[target] is not None:
            # The target only picks a phase, as in the Fourier transform of a number.
            self.apply_phase(phase(gate.matrix[3 if bits[target] else 0]), undecided)
            return
        for control in undecided:
            self._slot(control)
        self.apply(gate, target, undecided)

    def apply_phase(self, angle: float, controls: tuple[int, ...]) -> None:
        """Multiply by exp(i·angle) wherever all of `controls` are 1."""
        if not controls:
            self._phase += angle
        elif angle:
            self.apply(gates.phase(angle), controls[0], controls[1:])

    def apply_matrix(self, rows: Sequence[Sequence[complex]], qubits: Sequence[int]) -> None:
        """The first of `qubits` is the highest bit of a row's number."""
        if qubits:
            self._simulation.apply_matrix(rows, [self._slot(qubit) for qubit in reversed(qubits)])
        else:
            self._phase += phase(rows[0][0])

    def swap(self, first: int, second: int) -> None:
        bits = self.bits
        bits[first], bits[second] = bits[second], bits[first]
        if bits[first] is None or bits[second] is None:
            other = {first: second, second: first}
            lone, slot_of = self._lone, self._slot_of
            lone.update({other[each]: lone.pop(each) for each in other if each in lone})
            slot_of.update({other[each]: slot_of.pop(each) for each in other if each in slot_of})

    def _shift_phase(self, angle: float, slots: tuple[int, ...]) -> None:
        if not slots:
            self._phase += angle
        elif angle:
            self._simulation.apply(gates.phase(angle), slots[0], slots[1:])

    # Measurements

    def measure(self, qubit: int, reset: bool) -> int | Deferred:
        bit = self.bits[qubit]
        if bit is None:
            if qubit in self._lone:
                bit = self._measure_lone(*self._lone.pop(qubit))
            else:
                bit = self.slots.measure(self._slot_of.pop(qubit))
        self.bits[qubit] = 0 if reset else bit
        return bit

    def _measure_lone(self, zero: complex, one: complex) -> int | Deferred:
        chance = abs(one) ** 2
        if not IMPOSSIBLE < chance < 1 - IMPOSSIBLE:
            bit = round(chance)
        elif self._shots.alone:
            bit = 1 if self._shots.random.random() < chance else 0
        else:
            coin = Coin(chance, self._shots)
            self._phase += phase(zero)
            if difference := phase(one / zero):
                self._phases_if_one.append((coin, difference))
            return coin
        self._phase += phase(one if bit else zero)
        return bit

    def reset(self, qubit: int) -> None:
        if self.bits[qubit] is None:
            if qubit in self._lone:
                # No other qubit depends on the outcome, so the likelier one will do.
                self._phase += phase(max(self._lone.pop(qubit), key=abs))
            else:
                self.slots.discard(self._slot_of.pop(qubit))
        self.bits[qubit] = 0

    def probability_of_one(self, qubit: int) -> float:
        if qubit in self._slot_of:
            return self.slots.probability_of_one(self._slot_of[qubit])
        if qubit in self._lone:
            return abs(self._lone[qubit][1]) ** 2
        return 1.0 if self.bits[qubit] else 0.0

    def is_surely_zero(self, qubit: int) -> bool:
        """Whether it is |0⟩ in every shot of the group. If so, it becomes a bit again."""
        bit = self.bits[qubit]
        if bit is not None:
            return bit.known == 0 if isinstance(bit, Deferred) else not bit
        if qubit in self._lone:
            if self.probability_of_one(qubit) >= IMPOSSIBLE:
                return False
            self.select(qubit, 0)
        elif self.slots.give_up_if_zero(self._slot_of[qubit]):
            del self._slot_of[qubit]
            self.bits[qubit] = 0
        return self.bits[qubit] is not None

    def is_zero(self, qubit: int) -> bool:
        """Likewise, after splitting the shots by whatever the answer depends on."""
        if self.is_surely_zero(qubit):
            return True
        if self.probability_of_one(qubit) >= IMPOSSIBLE:
            return False
        self.select(qubit, 0)
        return True

    def select(self, qubit: int, bit: int) -> None:
        """Collapse `qubit` to `bit`, which must be possible."""
        if qubit in self._lone:
            self._phase += phase(self._lone.pop(qubit)[bit])
        elif qubit in self._slot_of:
            self.slots.select(self._slot_of.pop(qubit), bit)
        self.bits[qubit] = bit

    # Amplitudes

    def settle(self) -> None:
        """Find out every deferred result that the state depends on."""
        self.slots.settle()
        self.bits = [bit.bit() if isinstance(bit, Deferred) else bit for bit in self.bits]

    def phase(self) -> float:
        """The global phase, besides that of the lone qubits and the slots."""
        of_coins = sum(angle for coin, angle in self._phases_if_one if coin.known)
        return self._phase + self._simulation.phase() + of_coins

    def plain_bits(self, count: int) -> tuple[int, ...] | None:
        """The first `count` qubits, if they are the whole state and each is a known bit."""
        for qubit in list(self._lone):
            self._make_bit_if_definite(qubit)
        # Measuring one half of a pair leaves the other in its slot, though it is now definite.
        if self._slot_of and not self._lone and (row := self._simulation.only_row()) is not None:
            for qubit, slot in list(self._slot_of.items()):
                self.select(qubit, row >> slot & 1)
        if self._lone or self._simulation.width:
            return None
        bits = [bit.known if isinstance(bit, Deferred) else bit for bit in self.bits[:count]]
        known = tuple([bit for bit in bits if bit is not None])
        return known if len(known) == count else None

    def restore(self, bits: Sequence[int], angle: float) -> None:
        self.clear()
        self._simulation.start(paused=False)
        self.bits, self._phase = list(bits), angle

    def factors(self, qubits: Sequence[int]) -> list[Amplitudes]:
        """The settled state of `qubits`, which are all that live. The first is the highest bit."""
        place_of = {qubit: place for place, qubit in enumerate(reversed(qubits))}
        ones = basis.mask_of(place_of[qubit] for qubit in qubits if self.bits[qubit])
        factors = [{ones: rect(1, self.phase())}]
        factors += [{0: zero, 1 << place_of[q]: one} for q, (zero, one) in self._lone.items()]
        slots, places = list(self._slot_of.values()), [place_of[qubit] for qubit in self._slot_of]
        factors += [
            {
                basis.scattered(basis.gathered(row, slots), places): amplitude
                for row, amplitude in _significant(factor).items()
            }
            for factor in self._simulation.factors()
        ]
        return list(map(_significant, factors))

    def present_values(self, qubits: Sequence[int]) -> list[int]:
        """The little-endian numbers that `qubits` hold in some basis state, in order."""
        self.settle()
        if all(self.bits[qubit] is not None for qubit in qubits):
            return [sum(1 << place for place, qubit in enumerate(qubits) if self.bits[qubit])]
        return self._shots.observe(self._values_in, [self._slot(qubit) for qubit in qubits])

    def _values_in(self, slots: Sequence[int]) -> list[int]:
        parts: list[Amplitudes] = [
            dict.fromkeys([basis.gathered(row, slots) for row in factor], 1)
            for factor in self._simulation.factors()
        ]
        return sorted(self._simulation.multiplied_out(parts))

    def replace_values(self, qubits: Sequence[int], images: Mapping[int, int]) -> None:
        """Replace each of the `present_values` by its image, cut to the width of `qubits`."""
        if all(self.bits[qubit] is not None for qubit in qubits):
            (image,) = images.values()
            for place, qubit in enumerate(qubits):
                self.bits[qubit] = image >> place & 1
        else:
            self._simulation.replace_values([self._slot(qubit) for qubit in qubits], images)

    # From one place to another

    def _make_bit_if_definite(self, qubit: int) -> None:
        zero, one = self._lone[qubit]
        if abs(one) < NEGLIGIBLE or abs(zero) < NEGLIGIBLE:
            self.select(qubit, 1 if abs(zero) < NEGLIGIBLE else 0)

    def _slot(self, qubit: int) -> int:
        """The slot of `qubit`, which gets one if it has none."""
        if qubit in self._slot_of:
            return self._slot_of[qubit]
        if qubit in self._lone:
            self._make_bit_if_definite(qubit)
        gate: OneQubitGate | None
        if qubit in self._lone:
            gate = gates.preparing(*self._lone.pop(qubit))
        else:
            gate = X if self.bits[qubit] else None
        slot = self._slot_of[qubit] = self.slots.take()
        self.bits[qubit] = None
        if gate:
            self._simulation.apply(gate, slot)
        return slot


def _significant(amplitudes: Amplitudes) -> Amplitudes:
    """Without what a long run's rounding errors can add up to."""
    return {row: each for row, each in amplitudes.items() if abs(each) > IMPOSSIBLE}
