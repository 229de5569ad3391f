"""Each column of each row of the gate table, against the matrix of the gate."""

import re

import numpy as np
import pytest
from qiskit.circuit import library
from qiskit.quantum_info import Operator

from qsharp_core import terms as t
from qsharp_core.elaborate import library_definitions
from qsharp_core.gates import GATES, Unitary
from qsharp_core.partial.residual import Gate
from qsharp_core.traverse import walk
from support.library_cases import LIBRARY
from support.matrices import gate_matrix
from support.residuals import matrix
from support.running import matrix_of

ANGLE = 0.7345


def angle_of(unitary):
    return ANGLE if unitary.takes_angle else None


def expected(unitary, controls=0):
    wires = tuple(range(controls + unitary.width))
    gate = Gate(unitary, angle_of(unitary), wires[controls:], wires[:controls])
    return matrix([gate], len(wires))


@pytest.mark.parametrize("unitary", Unitary)
def test_width_inverse_and_diagonal(unitary):
    row, own = GATES[unitary], gate_matrix(unitary, angle_of(unitary))
    assert own.shape == (2**row.width,) * 2
    assert row.is_diagonal == np.allclose(own, np.diag(own.diagonal()))
    inverse = gate_matrix(unitary.inverse, -ANGLE if row.takes_angle else None)
    assert np.allclose(inverse @ own, np.eye(len(own)))


@pytest.mark.parametrize("unitary", Unitary)
def test_decompositions_are_exact(unitary):
    row = GATES[unitary]
    assert (row.decomposition is None) == (unitary.name in ("X", "RZ", "R1", "PHASE"))
    for decomposition in filter(None, (row.decomposition, row.qir_decomposition)):
        parts = decomposition.on(tuple(range(1, row.width + 1)), (0,))
        gates = [
            Gate(part.unitary, part.angle_given(angle_of(unitary)), part.targets, part.controls)
            for part in parts
        ]
        assert np.allclose(matrix(gates, row.width + 1), expected(unitary, controls=1))


@pytest.mark.parametrize("unitary", [each for each, row in GATES.items() if row.euler])
def test_euler_angles(unitary):
    euler = GATES[unitary].euler
    *angles, gamma = euler(ANGLE) if unitary.takes_angle else euler
    assert np.allclose(np.exp(1j * gamma) * library.UGate(*angles).to_matrix(), expected(unitary))


@pytest.mark.parametrize("unitary", [each for each, row in GATES.items() if row.qiskit])
def test_qiskit_class(unitary):
    operation = getattr(library, GATES[unitary].qiskit)(*[ANGLE] * unitary.takes_angle)
    assert np.allclose(Operator(operation).reverse_qargs().data, expected(unitary))


def test_instructions_mean_what_the_library_says():
    """`QIR.Intrinsic` defines each instruction in Q#."""
    text = (LIBRARY / "qir/Intrinsic/Instructions.qs").read_text("utf-8")
    unseen = set(re.findall(r"operation __quantum__qis__(\w+)", text))
    for unitary, row in GATES.items():
        for controls, name in {**row.emitted, **row.not_emitted}.items():
            width = controls + row.width
            operands = [str(ANGLE)] * row.takes_angle + [f"q[{at}]" for at in range(width)]
            call = f"q => QIR.Intrinsic.__quantum__qis__{name}({', '.join(operands)})"
            assert np.allclose(matrix_of(call, width), expected(unitary, controls), atol=1e-4), name
            unseen.remove(name)
    assert unseen == {"m__body", "mresetz__body", "reset__body"}


def test_the_library_declares_each_gate_or_its_inverse():
    terms = (node for definition in library_definitions() for node in walk(definition.value))
    declared = {node.unitary for node in terms if isinstance(node, t.Gate)}
    assert declared | {each.inverse for each in declared} == set(Unitary)
