"""The state that each method reaches, global phase included, is that of `qiskit.quantum_info`."""

import random
import subprocess
import sys

import numpy as np
import pytest
from qiskit.circuit import library
from qiskit.quantum_info import Statevector, random_unitary

from qsharp_core.backends.aer import basis, clifford, gates
from qsharp_core.backends.aer.gates import H, OneQubitGate, S, X, Y, Z
from qsharp_core.backends.aer.machine import AerMachine
from qsharp_core.backends.aer.settings import AerSettings, Noise
from qsharp_core.backends.aer.shots import Shots
from qsharp_core.backends.aer.states import columns, sparse
from qsharp_core.backends.aer.states.matrix_product import MatrixProduct
from qsharp_core.backends.aer.states.small import Small
from qsharp_core.backends.aer.states.sparse import Sparse
from qsharp_core.backends.aer.states.stabilizer import Stabilizer
from qsharp_core.backends.aer.states.vector import StateVector
from qsharp_core.backends.aer.steps import Matrix, preparation_of
from qsharp_core.gates import Unitary
from support.matrices import gate_matrix

WIDTH = 5


def _evolved(state, matrix, targets, controls):
    """`state` after `matrix` on `targets`, where every one of `controls` is 1."""
    moved = state.evolve(matrix, targets).data if targets else state.data * matrix[0, 0]
    mask = sum(1 << control for control in controls)
    return Statevector(np.where(np.arange(2**WIDTH) & mask == mask, moved, state.data))


@pytest.mark.parametrize("method", ["auto", "statevector"])
@pytest.mark.parametrize("seed", range(10))
def test_every_unitary_under_any_controls(seed, method):
    rng = random.Random(seed)
    machine = AerMachine(Shots(rng, AerSettings.checked(method, None)), Noise())
    machine.allocate(WIDTH)
    expected = Statevector.from_int(0, 2**WIDTH)
    for unitary in rng.choices(list(Unitary), k=30) + rng.sample(list(Unitary), len(Unitary)):
        angle = rng.uniform(-7, 7) if unitary.takes_angle else None
        qubits = tuple(rng.sample(range(WIDTH), unitary.width + rng.choice([0, 0, 0, 1, 2, 3])))
        targets, controls = qubits[: unitary.width], qubits[unitary.width :]
        machine.gate(unitary, angle, targets, controls)
        matrix = gate_matrix(unitary, angle)
        expected = _evolved(expected, matrix, list(reversed(targets)), controls)
    amplitudes = basis.product(machine.register.factors(range(WIDTH - 1, -1, -1)))
    assert np.allclose([amplitudes.get(index, 0) for index in range(2**WIDTH)], expected.data)


def _after(state, gate, target, controls):
    theta, phi, lam, gamma = gate.angles
    matrix = np.exp(1j * gamma) * library.UGate(theta, phi, lam).to_matrix()
    return _evolved(state, matrix, [target], controls)


def _collapse(state, expected, slot, rng):
    bit = int(rng.random() < expected.probabilities([slot])[1])
    state.collapse(slot, bit)
    expected = expected.evolve(np.array([[1 - bit, bit], [0, 0]]), [slot])
    return expected / np.linalg.norm(expected.data)


def _amplitudes(state):
    return {row: each for row, each in enumerate(state.data) if abs(each) > 1e-9}


def _assert_measures_as(state, expected, rng):
    for slot in range(WIDTH):
        assert state.probability_of_one(slot) == pytest.approx(expected.probabilities([slot])[1])
    for shots in (200, 2000):
        counts = state.sample(shots, rng)
        seen = np.array([counts.get(row, 0) for row in range(2**WIDTH)])
        mean = expected.probabilities() * shots
        assert seen.sum() == shots
        assert np.all(np.abs(seen - mean) <= 5 * np.sqrt(mean) + 2 * (mean > 1e-9))


KINDS = {
    "small": lambda: Small(WIDTH),
    "sparse": lambda: Sparse(WIDTH, lambda width: 8 * 2**width),
    "vector": lambda: StateVector(WIDTH, {}),
    "matrix product": lambda: MatrixProduct(WIDTH, [(X, 0, (1, 2, 3, 4))], {}, print),
}


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", KINDS)
def test_a_state_takes_every_kind_of_step_and_is_sampled(kind, seed):
    rng, state = random.Random(seed), KINDS[kind]()
    start = np.zeros(2**WIDTH, complex)
    start[rng.sample(range(2**WIDTH), 7)] = random_unitary(7, seed=seed).data[0]
    expected = Statevector(start)
    state.prepare(_amplitudes(expected))
    for step in range(1, 31):
        target, *controls = rng.sample(range(WIDTH), rng.choice([1, 1, 2, 3, 4, 5]))
        if step % 15 == 7:
            expected = _collapse(state, expected, target, rng)
        elif step % 15 == 11 and kind != "small":
            slots = rng.sample(range(WIDTH), 3)
            matrix = random_unitary(8, seed=seed).data
            state.apply_matrix(Matrix(matrix.tolist()), slots)
            expected = expected.evolve(matrix, slots)
        else:
            gate = rng.choice([X, H, S, OneQubitGate(*(rng.uniform(-3, 3) for _ in range(4)))])
            state.apply(gate, target, tuple(controls))
            expected = _after(expected, gate, target, controls)
    _assert_measures_as(state, expected, rng)


@pytest.mark.parametrize("seed", range(24))
def test_a_sparse_state_keeps_its_phase_as_tables_join_part_and_are_transposed(seed, monkeypatch):
    monkeypatch.setattr(sparse, "_MOST_DICT_ROWS", [512, 4][seed % 2])
    rng = random.Random(seed)
    width = rng.choice([WIDTH, 70, 200])
    slots = rng.sample(range(width), WIDTH)
    state, expected = Sparse(width, lambda _: 2**WIDTH), Statevector.from_int(0, 2**WIDTH)
    mixing = [H, Y, OneQubitGate(1.1, 0.2, 0.3, 0.4)]
    others = [X] * 8 + [OneQubitGate(0, 0, 0.4), OneQubitGate(0, 0, 0.6, -0.3)]
    circuit = [
        (rng.choice(choices), rng.sample(range(WIDTH), rng.choice(sizes)))
        for choices, sizes, count in [
            (mixing, [1], 3),
            (others, [1, 2, 2, 3], 16),
            (mixing, [2], 1),
        ]
        for _ in range(count)
    ]
    inverse = [
        (X if gate is X else OneQubitGate(-theta, -lam, -phi, -gamma), qubits)
        for gate, qubits in circuit
        for theta, phi, lam, gamma in [gate.angles]
    ]
    for gate, (target, *controls) in circuit + inverse[::-1] + circuit:
        state.apply(gate, slots[target], tuple(slots[each] for each in controls))
        expected = _after(expected, gate, target, controls)
        # Listing the amplitudes undoes the transposition, which must not reach the original.
        found = basis.product(state.copy().factors(2**WIDTH * 2))
        assert {row: each for row, each in found.items() if abs(each) > 1e-9} == pytest.approx(
            {basis.scattered(row, slots): each for row, each in _amplitudes(expected).items()}
        )


@pytest.mark.parametrize("seed", range(12))
def test_a_slot_is_erased_by_h_and_a_measurement(seed, monkeypatch):
    monkeypatch.setattr(columns, "_MOST_PHASES", [256, 0][seed % 2])
    rng = random.Random(seed)
    state, expected = Sparse(WIDTH, lambda _: 2**WIDTH), Statevector.from_int(0, 2**WIDTH)

    def apply(gate, target, *controls):
        nonlocal expected
        state.apply(gate, target, controls)
        expected = _after(expected, gate, target, controls)

    for slot in range(3):
        apply(OneQubitGate(1.0 + slot, 0.3, 0), slot)
    for _ in range(6):
        for _ in range(8):
            apply(X, *rng.sample(range(4), rng.choice([1, 2, 3])))
        apply(X, 4, *rng.sample(range(4), 2))
        erased = rng.choice([4, 4, 4, 0])
        apply(H, erased)
        apply(rng.choice([X, OneQubitGate(0, 0, 0.6, -0.3)]), *rng.sample(range(WIDTH), 2))
        assert state.probability_of_one(erased) == pytest.approx(
            expected.probabilities([erased])[1]
        )
        expected = _collapse(state, expected, erased, rng)
        found = basis.product(state.copy().factors(2**WIDTH * 2))
        assert found == pytest.approx(_amplitudes(expected))


QUARTER = np.pi / 2
CLIFFORD = [H, H, H, X, Y, Z]
CLIFFORD += [gates.FIXED[Unitary[name]] for name in ("H", "S", "S_ADJ", "SX", "SX_ADJ")]
CLIFFORD += [rotate(turns * QUARTER) for rotate in gates.ROTATIONS.values() for turns in (-1, 1, 2)]
CONTROLLED = [X, X, Y, Z, *(rotate(2 * QUARTER) for rotate in gates.ROTATIONS.values())]


def _assert_prepares(steps, expected):
    state = Small(WIDTH)
    state.take(steps)
    (found,) = state.factors(2**WIDTH)
    overlap = sum(each.conjugate() * expected.data[row] for row, each in found.items())
    assert abs(overlap) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(16))
def test_a_stabilizer_state_is_measured_and_written_as_a_circuit(seed):
    rng, state, expected = random.Random(seed), Stabilizer(WIDTH), Statevector.from_int(0, 2**WIDTH)
    for step in range(1, 56):
        target, *controls = rng.sample(range(WIDTH), rng.choice([1, 2]))
        if step % 12:
            gate = rng.choice(CONTROLLED if controls else CLIFFORD)
            assert state.take([(gate, target, tuple(controls))]) == 1
            expected = _after(expected, gate, target, controls)
        else:
            expected = _collapse(state, expected, target, rng)
    _assert_measures_as(state, expected, rng)
    _assert_prepares(state.preparation(100), expected)
    _assert_prepares(clifford.of_state(_amplitudes(expected)), expected)


@pytest.mark.parametrize(
    "step",
    [
        (gates.FIXED[Unitary.T], 0, ()),
        (OneQubitGate(QUARTER + 1e-9, 0, 0), 0, ()),
        (H, 0, (1,)),
        (S, 0, (1,)),
        (X, 0, (1, 2)),
        (OneQubitGate(0, 0, 0, 0.3), 0, (1,)),
        *preparation_of([{0: 0.6, 1: 0.8}, dict.fromkeys([1, 2, 4], 3**-0.5)]),
        *preparation_of([{0: 0.5, 1: 0.5, 2: 0.5, 3: 0.5j}, dict.fromkeys([0, 1, 2, 4], 0.5)]),
        *preparation_of([{row: 8**-0.5 * (-1) ** (row == 7) for row in range(8)}]),
    ],
)
def test_a_stabilizer_state_declines_what_is_not_clifford(step):
    assert not clifford.is_clifford([step])
    assert Stabilizer(3).take([(Z, 0, ()), step]) == 1


def test_only_what_a_run_needs_is_imported_and_the_host_can_still_import_aer():
    script = """
import sys
from qsharp_core.backends import aer
from qsharp_core.elaborate import Package, SourceFile, elaborate
from qsharp_core.source import Source

def run(body, method):
    text = "operation Main() : Result[] { use qs = Qubit[8]; %s MResetEachZ(qs) }" % body
    entry = elaborate(Package([SourceFile(Source("Main.qs", text), "Main")])).entry
    aer.run(entry, shots=3, method=method)
    print([name for name in sys.modules if name == "numpy" or name.startswith("qiskit")])

run("H(qs[0]); CNOT(qs[0], qs[1]); Std.Diagnostics.DumpMachine();", "auto")
run("ApplyToEach(H, qs);", "statevector")
import qiskit_aer
print(qiskit_aer.backends.controller_wrappers.AerStateWrapper().num_of_qubits())
print(qiskit_aer.AerSimulator().name)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.splitlines() == ["[]", "[]", "0", "aer_simulator"]
