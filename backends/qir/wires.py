"""Moving a program's qubits to other ids, which are called wires here."""

from collections.abc import Callable

from qsharp_core.partial.residual import ExternCall, Gate, Measure, Quantum, QubitId, Reset


def qubits_of(instruction: Quantum) -> tuple[int, ...]:
    if isinstance(instruction, Gate):
        return instruction.controls + instruction.targets
    if isinstance(instruction, ExternCall):
        return tuple(each.id for each in instruction.arguments if isinstance(each, QubitId))
    return (instruction.qubit,)


def rewired(instruction: Quantum, wire: Callable[[int], int]) -> Quantum:
    """`instruction`, on the wire of each of its qubits."""
    if isinstance(instruction, Gate):
        unitary, angle, targets, controls = instruction
        return Gate(unitary, angle, tuple(map(wire, targets)), tuple(map(wire, controls)))
    if isinstance(instruction, Measure | Reset):
        return instruction._replace(qubit=wire(instruction.qubit))
    arguments = tuple(
        QubitId(wire(each.id)) if isinstance(each, QubitId) else each
        for each in instruction.arguments
    )
    return instruction._replace(arguments=arguments)


class Wires(dict[int, int]):
    """The wire of each qubit, which is the qubit's own id until it is moved."""

    def __missing__(self, qubit: int) -> int:
        return qubit
