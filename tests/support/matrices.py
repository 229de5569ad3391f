"""The matrix of each gate, written from the mathematics and not from the gate table.

The first target is the highest bit of a row's number.
"""

from functools import cache

import numpy as np

from qsharp_core.gates import Unitary as U

_X, _Y, _Z = np.array([[0, 1], [1, 0]]), np.array([[0, -1j], [1j, 0]]), np.diag([1, -1])


def _rotation(axis):
    return lambda angle: np.cos(angle / 2) * np.eye(len(axis)) - 1j * np.sin(angle / 2) * axis


MATRICES = {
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
    U.RX: _rotation(_X),
    U.RY: _rotation(_Y),
    U.RZ: _rotation(_Z),
    U.R1: lambda angle: np.diag([1, np.exp(1j * angle)]),
    U.RXX: _rotation(np.kron(_X, _X)),
    U.RYY: _rotation(np.kron(_Y, _Y)),
    U.RZZ: _rotation(np.kron(_Z, _Z)),
    U.SWAP: np.eye(4)[[0, 2, 1, 3]],
    U.PHASE: lambda angle: np.array([[np.exp(1j * angle)]]),
}


@cache
def gate_matrix(unitary, angle):
    return MATRICES[unitary] if angle is None else MATRICES[unitary](angle)
