"""The gate table as the simulator needs it: gates of one target and any number of controls."""

from cmath import phase as argument
from cmath import rect
from collections.abc import Callable
from functools import lru_cache
from math import atan2, cos, sin
from typing import TypeAlias

from qsharp_core.gates import GATES, EulerAngles, SubGate, Unitary

# A rotation by the same angle is the same object, so that the memo recognises a repeated circuit.
_remembered = lru_cache(maxsize=2**14)


class OneQubitGate:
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
def preparing(zero: complex, one: complex) -> OneQubitGate:
    """A gate that takes |0⟩ to the state with these amplitudes, once they are normalised."""
    if (zero, one) == H.matrix[::2]:
        return H
    gamma = argument(zero)
    return OneQubitGate(2 * atan2(abs(one), abs(zero)), argument(one) - gamma, 0.0, gamma)


def _rotation(euler: Callable[[float], EulerAngles]) -> Callable[[float], OneQubitGate]:
    return _remembered(lambda angle: OneQubitGate(*euler(angle)))


ROTATIONS = {unitary: _rotation(row.euler) for unitary, row in GATES.items() if callable(row.euler)}
phase = ROTATIONS[Unitary.R1]
"""diag(1, exp(i·angle))."""


def _fixed(theta: float, phi: float, lam: float, gamma: float) -> OneQubitGate:
    """Z is the same object as `phase(pi)`, and likewise S and T."""
    return OneQubitGate(theta, phi, lam, gamma) if theta or phi or gamma else phase(lam)


FIXED = {each: _fixed(*row.euler) for each, row in GATES.items() if isinstance(row.euler, tuple)}
X, Y, Z, H, S = (FIXED[Unitary[name]] for name in "XYZHS")

Applied: TypeAlias = tuple[OneQubitGate, int, tuple[int, ...]]
"""A gate, its target and its controls."""


@lru_cache(maxsize=2**12)
def decomposed(
    unitary: Unitary, targets: tuple[int, ...], controls: tuple[int, ...]
) -> tuple[SubGate, ...]:
    """The decomposition of a gate that is neither in `FIXED` nor in `ROTATIONS`."""
    decomposition = GATES[unitary].decomposition
    assert decomposition is not None
    return tuple(decomposition.on(targets, controls))
