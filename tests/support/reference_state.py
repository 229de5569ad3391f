"""ψ, the quantum state of the reference interpreter: a plain vector with one axis for each qubit.

A state never changes. A qubit symbol is any object, and is alive while the state has its axis.
"""

from typing import NamedTuple

import numpy as np

from support.matrices import gate_matrix

NEGLIGIBLE = 1e-12
"""A probability that is taken for rounding error."""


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
        small, used = gate_matrix(unitary, angle), (*controls, *targets)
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
