"""The interface of every way to hold a quantum state."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from random import Random
from typing import Self

from qsharp_core.backends.aer.basis import Amplitudes
from qsharp_core.backends.aer.gates import OneQubitGate
from qsharp_core.backends.aer.sampling import Distribution, Samples
from qsharp_core.backends.aer.steps import Collapse, Matrix, Prepare, Step, preparation_of


class Unsuited(Exception):
    """A state declines a step, and is as it was before that step."""


class QuantumState(ABC):
    """It starts as |0…0⟩. When it declines a step or a width, another kind takes over from it."""

    width: int
    """The number of slots."""

    def take(self, steps: Sequence[Step]) -> int:
        """Take `steps` as far as this kind of state can, and say how many that was."""
        apply = self.apply
        for taken, (action, target, others) in enumerate(steps):
            try:
                if isinstance(action, OneQubitGate):
                    apply(action, target, others)
                elif isinstance(action, Collapse):
                    self.collapse(target, action.bit)
                elif isinstance(action, Prepare):
                    self.prepare(action.amplitudes)
                else:
                    self.apply_matrix(action, (target, *others))
            except Unsuited:
                return taken
        return len(steps)

    @abstractmethod
    def apply(self, gate: OneQubitGate, target: int, controls: tuple[int, ...]) -> None: ...

    @abstractmethod
    def collapse(self, slot: int, bit: int) -> None: ...

    @abstractmethod
    def prepare(self, amplitudes: Amplitudes) -> None: ...

    def apply_matrix(self, matrix: Matrix, slots: Sequence[int]) -> None:
        raise Unsuited

    @abstractmethod
    def widen(self, width: int) -> bool:
        """Add slots in |0⟩, and say whether that could be done."""

    @abstractmethod
    def probability_of_one(self, slot: int) -> float: ...

    @abstractmethod
    def sample(self, shots: int, random: Random) -> Samples:
        """What `shots` measurements of every slot give. Nothing collapses."""

    @property
    def samples_quickly(self) -> bool:
        """Whether sampling every slot costs about as much as measuring one."""
        return True

    def distribution(self) -> Distribution | None:
        """What `sample` draws from, if this kind can list it. Only a narrow state is asked."""
        return None

    def factors(self, most_rows: int) -> list[Amplitudes] | None:
        """The state as a product, if this kind has amplitudes and they are few enough in all."""
        return None

    def preparation(self, most_rows: int) -> list[Step] | None:
        """Steps that make this state out of |0…0⟩, if it can be written so briefly."""
        factors = self.factors(most_rows)
        return None if factors is None else preparation_of(factors)

    @property
    def size(self) -> int | None:
        """Roughly the bytes that a copy takes, or None if there can be no copy."""
        return None

    def copy(self) -> Self:
        raise NotImplementedError
