"""The `Machine` that simulates. It gives out ids, applies noise, and checks each release."""

import math
from collections.abc import Callable, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from qsharp_core.backends.aer import gates, instructions
from qsharp_core.backends.aer.errors import NoSimulation, ReleasedDirty
from qsharp_core.backends.aer.gates import FIXED, ROTATIONS
from qsharp_core.backends.aer.intrinsics import Intrinsics
from qsharp_core.backends.aer.noise import Channel
from qsharp_core.backends.aer.register import QubitRegister
from qsharp_core.backends.aer.results import RESULTS
from qsharp_core.backends.aer.settings import Noise
from qsharp_core.backends.aer.shots import Shots
from qsharp_core.evaluate.errors import Fault, InvalidOperand
from qsharp_core.evaluate.values import LOSS, Value, show
from qsharp_core.gates import Unitary
from qsharp_core.terms import Extern

# What `Measure` applies after `M`, to turn back to the basis that it was asked for.
_CHANGES_OF_BASIS = {Unitary.H, Unitary.S, Unitary.S_ADJ, Unitary.SX, Unitary.SX_ADJ, Unitary.I}


class BasisCheckpoint(NamedTuple):
    """The whole state of a machine whose qubits are all plain bits."""

    bits: tuple[int, ...]
    free_ids: frozenset[int]
    just_measured: frozenset[int]
    phase: float


class AerMachine:
    def __init__(self, shots: Shots, noise: Noise) -> None:
        self.register = QubitRegister(shots)
        self._simulation = shots.simulation
        self._first_noise = noise
        self._channel = Channel(self.register, shots, noise)
        self._lost = self._channel.lost
        self._just_measured: set[int] = set()
        """The qubits that are as a measurement, in some Pauli basis, left them."""
        self._library = Intrinsics(
            self.register, shots, self._channel, self._just_measured, self._live_ids
        )
        self.intrinsics = self._library.by_name
        self.classical_intrinsics = self._library.classical
        self._next_id = 0
        self._free_ids: list[int] = []
        """Those below `_next_id`, as a heap."""

    def restart(self, tell: Callable[[str], None] | None) -> None:
        """Get ready for a run of the program. With no `tell`, its dumps are not even computed."""
        self._library.tell = tell
        # A run that allocated nothing has left nothing behind.
        if self.register.bits:
            self.register.clear()
            self._just_measured.clear()
            self._lost.clear()
            self._next_id, self._free_ids = 0, []
        if self._channel.noise is not self._first_noise:
            self._channel.configure(self._first_noise)

    def checkpoint(self, most_qubits: int) -> BasisCheckpoint | None:
        """The present state, if it is one with at most that many qubits and no noise."""
        if self._next_id > most_qubits or self._channel.is_noisy or self._lost:
            return None
        bits = self.register.plain_bits(self._next_id)
        if bits is None:
            return None
        phase = 0.0
        if len(self._free_ids) < len(bits):
            if not self._simulation.phase_is_cheap:
                return None
            # It is rounded so that the same state is recognised despite rounding errors.
            phase = round(self.register.phase() / math.tau % 1, 10) % 1 * math.tau
        return BasisCheckpoint(
            bits, frozenset(self._free_ids), frozenset(self._just_measured), phase
        )

    def restore(self, checkpoint: BasisCheckpoint) -> None:
        self.register.restore(checkpoint.bits, checkpoint.phase)
        self._next_id, self._free_ids = len(checkpoint.bits), sorted(checkpoint.free_ids)
        self._just_measured.clear()
        self._just_measured.update(checkpoint.just_measured)

    def allocate(self, count: int) -> Sequence[int]:
        """The lowest ids that are free."""
        free, first = self._free_ids, self._next_id
        if first == len(free):
            self.register.forget_phase()
        if free and count:
            reused = [heappop(free) for _ in range(min(count, len(free)))]
            return [*reused, *self.allocate(count - len(reused))]
        end = self._next_id = first + count
        bits = self.register.bits
        if end > len(bits):
            bits += [0] * (end - len(bits))
        return (first,) if count == 1 else range(first, end)

    def release(self, qubit: int) -> None:
        if qubit in self._just_measured or self._channel.is_noisy or qubit in self._lost:
            self.reset(qubit)
        elif not self.register.is_zero(qubit):
            raise Fault(ReleasedDirty, qubit)
        if qubit + 1 == self._next_id:
            self._next_id = qubit
        else:
            heappush(self._free_ids, qubit)

    def _live_ids(self) -> list[int]:
        return sorted(set(range(self._next_id)).difference(self._free_ids))

    def gate(
        self,
        unitary: Unitary,
        angle: float | None,
        targets: tuple[int, ...],
        controls: tuple[int, ...],
    ) -> None:
        if unitary in FIXED and not self._lost:
            self.register.apply(FIXED[unitary], targets[0], controls)
        else:
            self._any_gate(unitary, angle, targets, controls)
        if self._just_measured and (controls or unitary not in _CHANGES_OF_BASIS):
            self._just_measured.difference_update(targets, controls)
        if self._channel.is_noisy and unitary is not Unitary.I:
            self._channel.strike(controls + targets)

    def _any_gate(
        self,
        unitary: Unitary,
        angle: float | None,
        targets: tuple[int, ...],
        controls: tuple[int, ...],
    ) -> None:
        if angle is not None and not math.isfinite(angle):
            raise Fault(InvalidOperand, "the angle of a rotation", show(angle))
        if self._lost:
            unitary, targets, controls = self._channel.what_remains(unitary, targets, controls)
        if angle is not None and unitary in ROTATIONS:
            self.register.apply(ROTATIONS[unitary](angle), targets[0], controls)
        elif unitary in FIXED:
            self.register.apply(FIXED[unitary], targets[0], controls)
        elif unitary is Unitary.PHASE:
            self.register.apply_phase(angle or 0.0, controls)
        elif unitary is Unitary.SWAP and not controls:
            self.register.swap(*targets)
        else:
            for part in gates.decomposed(unitary, targets, controls):
                inner, on, under, own_angle, times = part
                # The first two cases are shortcuts of the third, for `Rzz` and its kin.
                if inner in FIXED:
                    self.register.apply(FIXED[inner], on[0], under)
                elif inner in ROTATIONS and own_angle is None and angle is not None:
                    self.register.apply(ROTATIONS[inner](angle * times), on[0], under)
                else:
                    self._any_gate(inner, part.angle_given(angle), on, under)

    def measure(self, qubit: int, reset: bool) -> Value:
        if self._channel.is_noisy:
            self._channel.strike((qubit,))
        if qubit in self._lost:
            self.reset(qubit)
            return LOSS
        if reset:
            self._just_measured.discard(qubit)
        else:
            self._just_measured.add(qubit)
        bit = self.register.measure(qubit, reset)
        return RESULTS[bit] if isinstance(bit, int) else bit

    def force(self, qubit: int, reset: bool, bit: int) -> None:
        """Measure `qubit` with the outcome `bit`, which must be possible."""
        self.register.select(qubit, bit)
        self.measure(qubit, reset)

    def reset(self, qubit: int) -> None:
        self._just_measured.discard(qubit)
        self._lost.discard(qubit)
        self.register.reset(qubit)

    def intrinsic(self, name: str, operands: tuple[Value, ...]) -> Value:
        if name not in self.intrinsics:
            raise Fault(NoSimulation, name)
        result = self.intrinsics[name](*operands)
        return () if result is None else result

    def extern(self, term: Extern, operands: tuple[Value, ...]) -> Value:
        return instructions.run(self, term, operands)
