"""From the residual program to a Qiskit circuit, and from a circuit to a picture.

Gates keep their controls and are not decomposed, so that the circuit reads like the source.
Branches and loops on measurements become Qiskit's control flow.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from qsharp_core.backends.circuit.drawing import FORMATS, CannotDraw, draw
from qsharp_core.partial.residual import Capability, Residual, Target

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

__all__ = ["FORMATS", "TARGET", "CannotDraw", "draw", "to_circuit"]

_ABLE = (
    Capability.BRANCHING
    | Capability.INTEGERS
    | Capability.FLOATS
    | Capability.LOOPS
    | Capability.EXITS
)

# Aer has no arithmetic, so it could not run a loop that has a counter.
TARGET = Target("a Qiskit circuit", _ABLE, records_output=False, prefers_unrolled=True)
"""What to evaluate a program for, before `to_circuit`."""


def to_circuit(residual: Residual) -> QuantumCircuit:
    """Qubit `q[i]` is the residual's id i, and bit `c[k]` is its k-th measurement in the text.

    Computed `Bool`s are the bits of `b`. A program that can fail has one more bit, `failed`.
    """
    from qsharp_core.backends.circuit.builder import CircuitBuilder

    return CircuitBuilder(residual).build()
