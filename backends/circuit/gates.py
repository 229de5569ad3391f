"""The Qiskit operation for each gate and each intrinsic."""

from qiskit.circuit import Instruction, library

from qsharp_core.backends.circuit.errors import AngleNotKnown, IntrinsicValue
from qsharp_core.constants import Unitary as U
from qsharp_core.diagnostics import Rejected
from qsharp_core.partial.residual import Call, Gate, QubitId, Register
from qsharp_core.types import Base

_GATES = {
    U.I: library.IGate,
    U.X: library.XGate,
    U.Y: library.YGate,
    U.Z: library.ZGate,
    U.H: library.HGate,
    U.S: library.SGate,
    U.S_ADJ: library.SdgGate,
    U.T: library.TGate,
    U.T_ADJ: library.TdgGate,
    U.SX: library.SXGate,
    U.SX_ADJ: library.SXdgGate,
    U.RX: library.RXGate,
    U.RY: library.RYGate,
    U.RZ: library.RZGate,
    U.R1: library.PhaseGate,
    U.RXX: library.RXXGate,
    U.RYY: library.RYYGate,
    U.RZZ: library.RZZGate,
    U.SWAP: library.SwapGate,
    U.PHASE: library.GlobalPhaseGate,
}


def gate_operation(gate: Gate) -> Instruction:
    """It takes the controls first, and then the targets."""
    unitary, angle, controls = gate.unitary, gate.angle, len(gate.controls)
    if isinstance(angle, Register):
        raise Rejected(AngleNotKnown(angle.site.span, unitary.value))
    if unitary is U.PHASE and controls:
        unitary, controls = U.R1, controls - 1
    plain = _GATES[unitary]() if angle is None else _GATES[unitary](angle)
    return plain.control(controls, annotated=False) if controls else plain


def intrinsic_operation(call: Call) -> Instruction:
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
