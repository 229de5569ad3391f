"""Each decomposition against the matrix of its gate."""

import numpy as np
import pytest

from qsharp_core.backends.qir.decompose import NATIVE
from qsharp_core.backends.qir.lower import lower
from qsharp_core.gates import Unitary
from qsharp_core.partial.residual import Gate, If
from qsharp_core.types import Base
from support.residuals import SITE, matrix, program, register


def lowered(gates, qubits):
    """Under an `If`, where swaps have to be real."""
    residual = lower(program([If(register(Base.BOOL), gates, [], SITE)], qubits))
    return residual.body[0].then, residual.qubits


def gate_with(unitary, controls):
    wires = tuple(reversed(range(controls + unitary.width)))
    angle = 0.7345 if unitary.takes_angle else None
    return Gate(unitary, angle, wires[controls:], wires[:controls]), max(1, len(wires))


@pytest.mark.parametrize("controls", range(5))
@pytest.mark.parametrize("unitary", Unitary)
def test_equals_the_gate_and_leaves_ancillas_clean(unitary, controls):
    gate, qubits = gate_with(unitary, controls)
    native, width = lowered([gate], qubits)
    assert all((each.unitary, len(each.controls)) in NATIVE for each in native)
    clean = 2 ** (width - qubits)
    got, wanted = matrix(native, width)[::clean, ::clean], matrix([gate], qubits)
    phase = np.vdot(wanted, got) / len(wanted)
    assert abs(phase) == pytest.approx(1)
    assert np.allclose(got, phase * wanted)


@pytest.mark.parametrize(
    ("name", "controls", "most"),
    [("Y", 1, 1), ("H", 1, 1), ("R1", 1, 1), ("RXX", 0, 1), ("X", 6, 9), ("RY", 4, 7)],
)
def test_gates_on_several_qubits_are_few(name, controls, most):
    gate, qubits = gate_with(Unitary[name], controls)
    native, _ = lowered([gate], qubits)
    assert sum(len(each.controls + each.targets) > 1 for each in native) == most


def swap(first, second):
    return Gate(Unitary.SWAP, None, (first, second), ())


def test_a_swap_outside_control_flow_only_relabels():
    residual = lower(program([swap(0, 1), Gate(Unitary.X, None, (0,), (2,))], 3))
    assert residual.body == [Gate(Unitary.X, None, (1,), (2,))]


def test_swaps_under_control_flow_are_merged():
    gates = [swap(0, 1), swap(1, 2), Gate(Unitary.H, None, (1,), ()), swap(2, 3), swap(2, 3)]
    native, _ = lowered(gates, 4)
    assert len(native) == 1 + 2 * 3
    assert np.allclose(matrix(native, 4), matrix(gates, 4))
