"""Pauli errors and the loss of qubits, as QDK models them.

Both strike each qubit of a gate after the gate, and a measured qubit before the measurement. A lost
qubit is reset, ignores gates, and measures as `Loss`, which makes it usable again.
"""

from collections.abc import Iterable

from qsharp_core.backends.aer import gates
from qsharp_core.backends.aer.register import QubitRegister
from qsharp_core.backends.aer.settings import Noise
from qsharp_core.backends.aer.shots import Shots
from qsharp_core.gates import Unitary

_Operands = tuple[Unitary, tuple[int, ...], tuple[int, ...]]

# A joint rotation that has lost one qubit still turns the other.
_ON_ONE_QUBIT = {Unitary.RXX: Unitary.RX, Unitary.RYY: Unitary.RY, Unitary.RZZ: Unitary.RZ}


class Channel:
    def __init__(self, register: QubitRegister, shots: Shots, noise: Noise) -> None:
        self._register = register
        self._shots = shots
        self.lost: set[int] = set()
        self.configure(noise)

    def configure(self, noise: Noise) -> None:
        self.noise = noise
        self._pauli = noise.x + noise.y + noise.z
        self.is_noisy = bool(self._pauli or noise.loss)

    def strike(self, qubits: Iterable[int]) -> None:
        toss, loss = self._shots.toss, self.noise.loss
        for qubit in qubits:
            if qubit in self.lost:
                continue
            if loss and toss(loss):
                self._register.reset(qubit)
                self.lost.add(qubit)
            elif self._pauli and toss(self._pauli):
                self._register.apply(self._error(), qubit)

    def _error(self) -> gates.OneQubitGate:
        """Which Pauli error it is, given that there is one."""
        x, y, z = self.noise.x, self.noise.y, self.noise.z
        if self._shots.toss(x / self._pauli):
            return gates.X
        return gates.Y if self._shots.toss(y / (y + z)) else gates.Z

    def what_remains(
        self, unitary: Unitary, targets: tuple[int, ...], controls: tuple[int, ...]
    ) -> _Operands:
        """What a gate becomes when some of its qubits may be lost. Mostly that is nothing."""
        kept_targets = tuple(qubit for qubit in targets if qubit not in self.lost)
        kept_controls = tuple(qubit for qubit in controls if qubit not in self.lost)
        if kept_targets == targets:
            is_ccnot = unitary is Unitary.X and len(controls) == 2
            if kept_controls == controls or (is_ccnot and kept_controls):
                return unitary, targets, kept_controls
        elif kept_targets and kept_controls == controls and unitary in _ON_ONE_QUBIT:
            return _ON_ONE_QUBIT[unitary], kept_targets, controls
        return Unitary.I, (), ()
