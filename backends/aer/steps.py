"""What can happen to a quantum state, and the interface of the engines that hold one.

Qubits here are slots, numbered from 0, and bit i of a basis state belongs to slot i.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypeAlias

from qsharp_core.backends.aer.gates import Applied, Rows, U


class Collapse(NamedTuple):
    slot: int
    bit: int


class Matrix(NamedTuple):
    rows: Rows
    slots: Sequence[int]


Step: TypeAlias = Applied | Collapse | Matrix


def slots_of(step: Step) -> Sequence[int]:
    if isinstance(step, Collapse):
        return (step.slot,)
    return step.slots if isinstance(step, Matrix) else (step[1], *step[2])


class Engine(ABC):
    def take(self, steps: Sequence[Step]) -> None:
        apply = self.apply
        for step in steps:
            if len(step) == 3:
                apply(*step)
            elif isinstance(step, Collapse):
                self.collapse(*step)
            else:
                self.apply_matrix(*step)

    @abstractmethod
    def apply(self, gate: U, target: int, controls: Sequence[int]) -> None: ...

    @abstractmethod
    def apply_matrix(self, matrix: Rows, slots: Sequence[int]) -> None:
        """The first of `slots` is the lowest bit of a row's number."""

    @abstractmethod
    def collapse(self, slot: int, bit: int) -> None:
        """Keep the part of the state in which `slot` is `bit`, and then clear the slot."""

    @abstractmethod
    def probability_of_one(self, slot: int) -> float: ...

    @abstractmethod
    def sample(self, shots: int, seed: int) -> Mapping[int, int]:
        """How many of `shots` measurements of every slot give each outcome. Nothing collapses."""
