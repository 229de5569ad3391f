"""Every unitary of λQ#, as gates of one target and any number of controls."""

from collections.abc import Callable, Iterator
from math import pi
from typing import NamedTuple, TypeAlias

from qsharp_core.constants import Unitary


class U(NamedTuple):
    """exp(iγ)·U(θ, φ, λ), with U as OpenQASM and Aer have it. It is diagonal if θ is 0."""

    theta: float
    phi: float
    lam: float
    gamma: float = 0.0


def phase(angle: float) -> U:
    return U(0.0, 0.0, angle)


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
    Unitary.RZ.name: lambda angle: U(0.0, 0.0, angle, -angle / 2),
    Unitary.R1.name: phase,
}

Applied: TypeAlias = tuple[U, int, tuple[int, ...]]
"""A gate, its target and its controls."""

_TO_Z_AND_BACK = {Unitary.RXX: (H, H), Unitary.RYY: (_SX, _SX_ADJ)}


def on_two_qubits(
    unitary: Unitary, angle: float, first: int, second: int, controls: tuple[int, ...]
) -> Iterator[Applied]:
    """Each is a conjugation, so only the gate in the middle needs the controls."""
    change = _TO_Z_AND_BACK.get(unitary)
    if change:
        yield from ((change[0], qubit, ()) for qubit in (first, second))
    yield X, second, (first,)
    if unitary is Unitary.SWAP:
        yield X, first, (*controls, second)
    else:
        yield ROTATIONS[Unitary.RZ.name](angle), second, controls
    yield X, second, (first,)
    if change:
        yield from ((change[1], qubit, ()) for qubit in (first, second))
