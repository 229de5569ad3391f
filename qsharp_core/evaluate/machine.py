"""What the evaluator asks of whatever it runs on: a simulator, or a recorder of gates."""

from collections.abc import Sequence
from typing import Protocol

from qsharp_core.evaluate.values import Value
from qsharp_core.gates import Unitary
from qsharp_core.terms import Extern


class Machine(Protocol):
    """Qubits are the ids that `allocate` gave. Those of one gate are alive and all differ.

    Any method may raise a `Fault`, which the evaluator reports at the Q# that called it. A list
    among the operands may change once the method has returned, so a machine copies what it keeps.
    """

    def allocate(self, count: int) -> Sequence[int]:
        """The ids of `count` qubits in |0⟩."""

    def release(self, qubit: int) -> None: ...

    def gate(
        self,
        unitary: Unitary,
        angle: float | None,
        targets: tuple[int, ...],
        controls: tuple[int, ...],
    ) -> None: ...

    def measure(self, qubit: int, reset: bool) -> Value:
        """A `Result`, `LOSS`, or a stand-in: the evaluator only moves, compares and shows it."""

    def reset(self, qubit: int) -> None: ...

    def intrinsic(self, name: str, operands: tuple[Value, ...]) -> Value:
        """A `Host` operation, or a `Builtin` that is not pure, such as `Message`."""

    def extern(self, term: Extern, operands: tuple[Value, ...]) -> Value:
        """A user's intrinsic, unless the evaluator runs its simulation instead."""
