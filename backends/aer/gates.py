"""Every unitary of λQ#, as gates of one target and any number of controls."""

from cmath import phase as argument
from cmath import rect
from collections.abc import Callable
from functools import lru_cache
from math import atan2, cos, pi, sin
from typing import TypeAlias

from qsharp_core.constants import Unitary

# A rotation by the same angle is the same object, so that the memo recognises a repeated circuit.
_remembered = lru_cache(maxsize=2**14)


class Gate:
    """exp(iγ)·U(θ, φ, λ), with U as OpenQASM and Aer have it. Gates compare by identity."""

    __slots__ = ("angles", "is_diagonal", "matrix")

    def __init__(self, theta: float, phi: float, lam: float, gamma: float = 0.0) -> None:
        stay, turn = cos(theta / 2), sin(theta / 2)
        self.angles = theta, phi, lam, gamma
        self.is_diagonal = not theta
        self.matrix = (
            rect(stay, gamma),
            rect(-turn, gamma + lam),
            rect(turn, gamma + phi),
            rect(stay, gamma + phi + lam),
        )
        """The four entries, row by row."""


@_remembered
def phase(angle: float) -> Gate:
    """diag(1, exp(i·angle))."""
    return Gate(0.0, 0.0, angle)


@_remembered
def preparing(zero: complex, one: complex) -> Gate:
    """A gate that takes |0⟩ to the state with these amplitudes, once they are normalised."""
    if (zero, one) == H.matrix[::2]:
        return H
    gamma = argument(zero)
    return Gate(2 * atan2(abs(one), abs(zero)), argument(one) - gamma, 0.0, gamma)


X = Gate(pi, 0.0, pi)
Y = Gate(pi, pi / 2, pi / 2)
Z = phase(pi)
H = Gate(pi / 2, 0.0, pi)
S = phase(pi / 2)

FIXED: dict[Unitary, Gate] = {
    Unitary.X: X,
    Unitary.Y: Y,
    Unitary.Z: Z,
    Unitary.H: H,
    Unitary.S: S,
    Unitary.S_ADJ: phase(-pi / 2),
    Unitary.T: phase(pi / 4),
    Unitary.T_ADJ: phase(-pi / 4),
    Unitary.SX: Gate(pi / 2, -pi / 2, pi / 2, pi / 4),
    Unitary.SX_ADJ: Gate(-pi / 2, -pi / 2, pi / 2, -pi / 4),
}
ROTATIONS: dict[Unitary, Callable[[float], Gate]] = {
    Unitary.RX: _remembered(lambda angle: Gate(angle, -pi / 2, pi / 2)),
    Unitary.RY: _remembered(lambda angle: Gate(angle, 0.0, 0.0)),
    Unitary.RZ: _remembered(lambda angle: Gate(0.0, 0.0, angle, -angle / 2)),
    Unitary.R1: phase,
}

Applied: TypeAlias = tuple[Gate, int, tuple[int, ...]]
"""A gate, its target and its controls."""

ON_ONE_QUBIT = {Unitary.RXX: Unitary.RX, Unitary.RYY: Unitary.RY, Unitary.RZZ: Unitary.RZ}


def on_two_qubits(
    unitary: Unitary, angle: float | None, first: int, second: int, controls: tuple[int, ...]
) -> list[Applied]:
    """A rotation, or with no angle a swap. Only the gate in the middle needs the controls."""
    if angle is None:
        cnot = X, second, (first,)
        return [cnot, (X, first, (*controls, second)), cnot]
    # Conjugation by a CNOT takes X⊗I to X⊗X and I⊗Z to Z⊗Z, and a controlled Y takes Y⊗I to Y⊗Y.
    spread = Y if unitary is Unitary.RYY else X, second, (first,)
    target = second if unitary is Unitary.RZZ else first
    return [spread, (ROTATIONS[ON_ONE_QUBIT[unitary]](angle), target, controls), spread]
