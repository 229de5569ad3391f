"""The state that Aer reaches, global phase included, is that of `qiskit.quantum_info`."""

import random
import subprocess
import sys

import numpy as np
import pytest
from qiskit.circuit import library
from qiskit.quantum_info import Statevector, random_unitary

from qsharp_core.backends.aer.engines import MatrixProduct, StateVector
from qsharp_core.backends.aer.gates import H, U, X, Y
from qsharp_core.backends.aer.machine import AerMachine
from qsharp_core.backends.aer.settings import Noise, Settings
from qsharp_core.backends.aer.shots import Shots
from qsharp_core.backends.aer.sparse import Sparse
from qsharp_core.constants import Unitary

WIDTH = 5
QISKIT = {
    unitary: getattr(library, f"{name}Gate")
    for unitary, name in {
        **{unitary: unitary.name for unitary in Unitary},
        Unitary.S_ADJ: "Sdg",
        Unitary.T_ADJ: "Tdg",
        Unitary.SX_ADJ: "SXdg",
        Unitary.R1: "Phase",
        Unitary.SWAP: "Swap",
        Unitary.PHASE: "GlobalPhase",
    }.items()
}


def _evolved(state, matrix, targets, controls):
    """`state` after `matrix` on `targets`, where every one of `controls` is 1."""
    moved = state.evolve(matrix, targets).data if targets else state.data * matrix[0, 0]
    mask = sum(1 << control for control in controls)
    return Statevector(np.where(np.arange(2**WIDTH) & mask == mask, moved, state.data))


@pytest.mark.parametrize("seed", range(25))
def test_every_unitary_under_any_controls(seed):
    rng = random.Random(seed)
    machine = AerMachine(Shots(1, rng, Settings.checked("statevector", None)), Noise(), print)
    machine.restart()
    machine.allocate(WIDTH)
    expected = Statevector.from_int(0, 2**WIDTH)
    for unitary in rng.choices(list(Unitary), k=30) + rng.sample(list(Unitary), len(Unitary)):
        angle = rng.uniform(-7, 7) if unitary.takes_angle else None
        qubits = tuple(rng.sample(range(WIDTH), unitary.width + rng.choice([0, 0, 0, 1, 2, 3])))
        targets, controls = qubits[: unitary.width], qubits[unitary.width :]
        machine.gate(unitary, angle, targets, controls)
        matrix = (QISKIT[unitary]() if angle is None else QISKIT[unitary](angle)).to_matrix()
        expected = _evolved(expected, matrix, list(targets), controls)
    amplitudes = machine.register.amplitudes(range(WIDTH - 1, -1, -1))
    assert np.allclose([amplitudes.get(index, 0) for index in range(2**WIDTH)], expected.data)


def _state_vector():
    engine = StateVector({})
    engine.load(WIDTH)
    return engine


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(
    "make",
    [_state_vector, lambda: MatrixProduct(WIDTH, {}, WIDTH - 1), lambda: Sparse(2**WIDTH)],
    ids=["vector", "product", "sparse"],
)
def test_an_engine_applies_collapses_and_samples(make, seed):
    rng = random.Random(seed)
    engine, expected = make(), Statevector.from_int(0, 2**WIDTH)
    for step in range(1, 46):
        target, *controls = rng.sample(range(WIDTH), rng.choice([1, 1, 2, 3, 4, 5]))
        if step % 15 == 7:
            bit = int(rng.random() < expected.probabilities([target])[1])
            engine.collapse(target, bit)
            expected = expected.evolve(np.array([[1 - bit, bit], [0, 0]]), [target])
            expected /= np.linalg.norm(expected.data)
        elif step % 15 == 11:
            slots = rng.sample(range(WIDTH), 3)
            matrix = random_unitary(8, seed=seed).data
            engine.apply_matrix(matrix, slots)
            expected = expected.evolve(matrix, slots)
        else:
            gate = rng.choice([X, H, U(*(rng.uniform(-3, 3) for _ in range(4)))])
            engine.apply(gate, target, controls)
            matrix = np.exp(1j * gate.gamma) * library.UGate(*gate[:3]).to_matrix()
            expected = _evolved(expected, matrix, [target], controls)
    for slot in range(WIDTH):
        assert engine.probability_of_one(slot) == pytest.approx(expected.probabilities([slot])[1])
    for shots in (200, 2000):
        counts = engine.sample(shots, seed)
        seen = np.array([counts.get(row, 0) for row in range(2**WIDTH)])
        mean = expected.probabilities() * shots
        assert seen.sum() == shots
        assert np.all(np.abs(seen - mean) <= 5 * np.sqrt(mean) + 2)


@pytest.mark.parametrize("seed", range(30))
def test_a_sparse_state_keeps_its_phase_as_tables_join_and_part(seed):
    rng = random.Random(seed)
    slots = rng.sample(range(rng.choice([WIDTH, 70, 200])), WIDTH)
    engine, expected = Sparse(2**WIDTH), Statevector.from_int(0, 2**WIDTH)
    choices = [X, X, H, Y, U(0, 0, 0.4), U(0, 0, 0.6, -0.3), U(1.1, 0.2, 0.3, 0.4)]
    circuit = [
        (rng.choice(choices), rng.sample(range(WIDTH), rng.choice([1, 1, 2, 2, 3])))
        for _ in range(14)
    ]
    inverse = [(X if u is X else U(-u.theta, -u.lam, -u.phi, -u.gamma), qs) for u, qs in circuit]
    for gate, (target, *controls) in circuit + inverse[::-1] + circuit:
        before = engine
        amplitudes_before, engine = before.amplitudes(0), before.copy()
        engine.apply(gate, slots[target], [slots[each] for each in controls])
        assert before.amplitudes(0) == amplitudes_before
        matrix = np.exp(1j * gate.gamma) * library.UGate(*gate[:3]).to_matrix()
        expected = _evolved(expected, matrix, [target], controls)
        assert engine.amplitudes(1e-9) == pytest.approx(
            {
                sum((index >> bit & 1) << slot for bit, slot in enumerate(slots)): amplitude
                for index, amplitude in enumerate(expected.data)
                if abs(amplitude) > 1e-9
            }
        )


def test_only_what_a_run_needs_is_imported():
    script = """
import sys
from qsharp_core.backends import aer
from qsharp_core.elaborate import Package, SourceFile, elaborate
from qsharp_core.source import Source

def loaded(body):
    source = Source("Main.qs", "operation Main() : Unit { %s }" % body)
    aer.run(elaborate(Package([SourceFile(source, "Main")])).entry, shots=3)
    print([name for name in ("numpy", "qiskit", "qiskit_aer") if name in sys.modules])

loaded("Std.Diagnostics.DumpMachine(); let _ = Std.Random.DrawRandomInt(0, 9);")
loaded("use q = Qubit(); H(q); H(q);")
import qiskit_aer
print(qiskit_aer.AerSimulator().name)
"""
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.splitlines() == ["[]", "['numpy']", "aer_simulator"]
