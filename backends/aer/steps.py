"""What can happen to a quantum state. Its qubits are called slots, and are numbered from 0."""

from collections.abc import Sequence
from typing import TypeAlias

from attrs import frozen

from qsharp_core.backends.aer.basis import Amplitudes
from qsharp_core.backends.aer.gates import OneQubitGate


@frozen(eq=False)
class Collapse:
    """Keep the part of the state in which the target is `bit`, and then set the target to |0⟩."""

    bit: int


@frozen(eq=False)
class Matrix:
    """A unitary on all the slots of its step. The target is the lowest bit of a row's number."""

    rows: Sequence[Sequence[complex]]


@frozen(eq=False)
class Prepare:
    """Give these amplitudes to slots that are all |0⟩. The rows say which slots those are."""

    amplitudes: Amplitudes


Step: TypeAlias = tuple[OneQubitGate | Collapse | Matrix | Prepare, int, tuple[int, ...]]
"""An action, its target, and its other slots, which for a gate are the controls.

It is a plain tuple because one is made, and often hashed, for every gate of a run.
"""

COLLAPSES = Collapse(0), Collapse(1)


def preparation_of(factors: Sequence[Amplitudes]) -> list[Step]:
    """The steps that make a product state out of |0…0⟩."""
    return [(Prepare(factor), 0, ()) for factor in factors]
