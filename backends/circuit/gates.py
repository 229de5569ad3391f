"""The Qiskit operation for each gate and each intrinsic."""

from qiskit.circuit import Instruction, QuantumCircuit, library

from qsharp_core.backends.circuit.errors import AngleNotKnown, IntrinsicValue
from qsharp_core.diagnostics import Rejected
from qsharp_core.gates import GATES, Unitary
from qsharp_core.partial.residual import ExternCall, Gate, QubitId, Register
from qsharp_core.types import Base


def gate_operation(gate: Gate) -> Instruction:
    """It takes the controls first, and then the targets."""
    unitary, angle, controls = gate.unitary, gate.angle, len(gate.controls)
    if isinstance(angle, Register):
        raise Rejected(AngleNotKnown(angle.site.span, unitary.value))
    return _controlled(unitary, angle, controls)


def _controlled(unitary: Unitary, angle: float | None, controls: int) -> Instruction:
    if unitary is Unitary.PHASE and controls:
        unitary, controls = Unitary.R1, controls - 1
    angles = [] if angle is None else [angle]
    name = GATES[unitary].qiskit
    plain = getattr(library, name)(*angles) if name else _box(unitary, angle)
    return plain.control(controls, annotated=False) if controls else plain


def _box(unitary: Unitary, angle: float | None) -> Instruction:
    """A gate that Qiskit lacks, defined by its decomposition."""
    row = GATES[unitary]
    assert row.decomposition
    label = unitary.value if angle is None else f"{unitary.value}({angle:.4g})"
    circuit = QuantumCircuit(row.width, name=label)
    for part in row.decomposition.on(tuple(range(row.width)), ()):
        operation = _controlled(part.unitary, part.angle_given(angle), len(part.controls))
        circuit.append(operation, part.controls + part.targets)
    return circuit.to_gate(label=label)


def intrinsic_operation(call: ExternCall) -> Instruction:
    """An opaque box, with the call's numbers as its parameters."""
    for result in call.results:
        if result.type is not Base.RESULT:
            raise Rejected(IntrinsicValue((result.site.caller or result.site).span, call.name))
    numbers = [each for each in call.arguments if not isinstance(each, QubitId)]
    for number in numbers:
        if isinstance(number, Register):
            raise Rejected(AngleNotKnown(number.site.span, call.name))
    qubits = len(call.arguments) - len(numbers)
    return Instruction(call.name, qubits, len(call.results), numbers, label=call.name)
