"""ψ, the quantum state of the reference interpreter: a plain vector with one axis for each qubit.

A state never changes. A qubit symbol is any object, and is alive while the state has its axis.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from qsharp_core.constants import Unitary as U

NEGLIGIBLE = 1e-12
"""A probability that is taken for rounding error."""

_X, _Y, _Z = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])
_FIXED = {
    U.I: np.eye(2),
    U.X: _X,
    U.Y: _Y,
    U.Z: _Z,
    U.H: (_X + _Z) / np.sqrt(2),
    U.S: np.diag([1, 1j]),
    U.S_ADJ: np.diag([1, -1j]),
    U.T: np.diag([1, np.sqrt(1j)]),
    U.T_ADJ: np.diag([1, np.sqrt(-1j)]),
    U.SX: ((1 + 1j) * np.eye(2) + (1 - 1j) * _X) / 2,
    U.SX_ADJ: ((1 - 1j) * np.eye(2) + (1 + 1j) * _X) / 2,
    U.SWAP: np.eye(4)[[0, 2, 1, 3]],
}
_AXES = {U.RX: _X, U.RY: _Y, U.RZ: _Z}
_AXES |= {U.RXX: np.kron(_X, _X), U.RYY: np.kron(_Y, _Y), U.RZZ: np.kron(_Z, _Z)}


@cache
def matrix(unitary, angle):
    if unitary in _FIXED:
        return _FIXED[unitary]
    if unitary is U.R1:
        return np.diag([1, np.exp(1j * angle)])
    if unitary is U.PHASE:
        return np.array([[np.exp(1j * angle)]])
    axis = _AXES[unitary]
    return np.cos(angle / 2) * np.eye(len(axis)) - 1j * np.sin(angle / 2) * axis


class State(NamedTuple):
    qubits: tuple = ()
    """Σ, oldest first. The oldest qubit is the highest bit of an amplitude's index."""
    amplitudes: np.ndarray = np.ones((), dtype=complex)
    measured: frozenset = frozenset()
    """The qubits that no gate has touched since they were measured."""

    def allocate(self, qubit):
        grown = np.multiply.outer(self.amplitudes, [1, 0])
        return State((*self.qubits, qubit), grown, self.measured)

    def gate(self, unitary, angle, targets, controls):
        small, used = matrix(unitary, angle), (*controls, *targets)
        axes = [self.qubits.index(qubit) for qubit in used]
        order = axes + [axis for axis in range(len(self.qubits)) if axis not in axes]
        rows = self.amplitudes.transpose(order).copy().reshape(2 ** len(used), -1)
        rows[-len(small) :] = small @ rows[-len(small) :]
        amplitudes = rows.reshape(self.amplitudes.shape).transpose(np.argsort(order))
        return State(self.qubits, amplitudes, self.measured.difference(used))

    def outcomes(self, qubit, reset):
        """Each bit that measuring can give, with its probability and the state that it leaves."""
        axis = self.qubits.index(qubit)
        for bit in (0, 1):
            part = self.amplitudes.take(bit, axis)
            probability = np.vdot(part, part).real
            if probability > NEGLIGIBLE:
                halves = [part / np.sqrt(probability), np.zeros_like(part)]
                amplitudes = np.stack(halves[::-1] if bit and not reset else halves, axis)
                yield bit, probability, State(self.qubits, amplitudes, self.measured | {qubit})

    def release(self, qubit):
        """The state without `qubit`, or None unless that is in |0⟩ or has just been measured."""
        (bit, _, state), *others = self.outcomes(qubit, reset=True)
        if others or (bit and qubit not in self.measured):
            return None
        rest = tuple(each for each in self.qubits if each != qubit)
        amplitudes = state.amplitudes.take(0, self.qubits.index(qubit))
        return State(rest, np.asarray(amplitudes), self.measured - {qubit})
