"""Circuits for residuals that are built directly: gates by matrix, control flow by running it."""

from itertools import product
from random import Random

import numpy as np
import pytest
from attrs import evolve
from qiskit.quantum_info import Operator

from qsharp_core.backends.circuit import expressions, to_circuit
from qsharp_core.gates import Unitary
from qsharp_core.partial.residual import Gate, Group, Primitive
from support import circuits
from support.effort import tries
from support.qir_tools import FAILED
from support.residuals import MEANINGS, RandomControl, distribution, matrix, program


@pytest.mark.parametrize("controls", range(4))
@pytest.mark.parametrize("unitary", Unitary)
def test_gate_has_its_matrix_with_its_phase(unitary, controls):
    wires = tuple(reversed(range(controls + unitary.width)))
    gate = Gate(unitary, 0.7 if unitary.takes_angle else None, wires[controls:], wires[:controls])
    qubits = max(1, len(wires))
    circuit = to_circuit(program([gate], qubits))
    assert np.allclose(Operator(circuit).reverse_qargs().data, matrix([gate], qubits))


@pytest.mark.parametrize("seed", tries(20))
def test_control_flow_keeps_the_distribution(seed):
    residual = RandomControl(Random(seed), doubles=False).residual()
    residual = evolve(residual, output=Group(True, residual.output.items[-3:]))
    circuit = to_circuit(residual)
    registers = {each.name: each for each in circuit.cregs}

    def show(memory):
        if any(memory.get(bit) for bit in registers.get("failed", ())):
            return FAILED
        return f"[{', '.join('One' if memory[bit] else 'Zero' for bit in registers['c'][-3:])}]"

    assert circuits.distribution(circuit, show) == pytest.approx(distribution(residual), abs=1e-9)


@pytest.mark.parametrize(
    "name", ["ADD", "SUB", "MUL", "DIV", "MOD", "SHR", "LT", "GE", "TO_DOUBLE"]
)
def test_unsigned_words_do_signed_arithmetic(name):
    primitive = Primitive[name]
    rights = (0, 1, 63) if primitive is Primitive.SHR else (-(2**63), -7, -1, 2, 2**63 - 1)
    for operands in product((-(2**63), -7, -1, 0, 6, 2**63 - 1), rights):
        operands = operands[: 1 if primitive is Primitive.TO_DOUBLE else 2]
        built = expressions.apply(primitive, list(map(expressions.constant, operands)))
        wanted = MEANINGS[primitive](*operands)
        assert circuits.evaluate(built, {}) == (wanted % 2**64 if type(wanted) is int else wanted)
