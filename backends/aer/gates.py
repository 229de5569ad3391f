"""Every unitary of λQ#, as gates of one target and any number of controls."""

from cmath import rect
from collections.abc import Callable, Sequence
from math import cos, pi, sin
from typing import NamedTuple, TypeAlias

from qsharp_core.constants import Unitary

Rows: TypeAlias = Sequence[Sequence[complex]]


class U(NamedTuple):
    """exp(iγ)·U(θ, φ, λ), with U as OpenQASM and Aer have it. It is diagonal if θ is 0."""

    theta: float
    phi: float
    lam: float
    gamma: float = 0.0

    def matrix(self) -> Rows:
        theta, phi, lam, gamma = self
        stay, turn = cos(theta / 2), sin(theta / 2)
        return (
            (rect(stay, gamma), rect(-turn, gamma + lam)),
            (rect(turn, gamma + phi), rect(stay, gamma + phi + lam)),
        )


def phase(angle: float) -> U:
    return U(0.0, 0.0, angle)


def _rz(angle: float) -> U:
    return U(0.0, 0.0, angle, -angle / 2)


X = U(pi, 0.0, pi)
Y = U(pi, pi / 2, pi / 2)
Z = phase(pi)
H = U(pi / 2, 0.0, pi)
_SX = U(pi / 2, -pi / 2, pi / 2, pi / 4)
_SX_ADJ = U(-pi / 2, -pi / 2, pi / 2, -pi / 4)

# Keyed by name, because hashing a member of an enum is a call into Python.
FIXED: dict[str, U] = {
    Unitary.X.name: X,
    Unitary.Y.name: Y,
    Unitary.Z.name: Z,
    Unitary.H.name: H,
    Unitary.S.name: phase(pi / 2),
    Unitary.S_ADJ.name: phase(-pi / 2),
    Unitary.T.name: phase(pi / 4),
    Unitary.T_ADJ.name: phase(-pi / 4),
    Unitary.SX.name: _SX,
    Unitary.SX_ADJ.name: _SX_ADJ,
}
ROTATIONS: dict[str, Callable[[float], U]] = {
    Unitary.RX.name: lambda angle: U(angle, -pi / 2, pi / 2),
    Unitary.RY.name: lambda angle: U(angle, 0.0, 0.0),
    Unitary.RZ.name: _rz,
    Unitary.R1.name: phase,
}

Applied: TypeAlias = tuple[U, int, tuple[int, ...]]
"""A gate, its target and its controls."""

_TO_Z_AND_BACK = {Unitary.RXX.name: (H, H), Unitary.RYY.name: (_SX, _SX_ADJ)}


def on_two_qubits(
    name: str, angle: float | None, first: int, second: int, controls: tuple[int, ...]
) -> list[Applied]:
    """A rotation, or with no angle a swap. Only the gate in the middle needs the controls."""
    cnot = X, second, (first,)
    if angle is None:
        return [cnot, (X, first, (*controls, second)), cnot]
    about_z = [cnot, (_rz(angle), second, controls), cnot]
    if name not in _TO_Z_AND_BACK:
        return about_z
    to, back = _TO_Z_AND_BACK[name]
    return [(to, first, ()), (to, second, ()), *about_z, (back, first, ()), (back, second, ())]
