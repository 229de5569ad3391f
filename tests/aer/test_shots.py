"""Shots that share work still have the exact distribution. Every test is seeded."""

import math
import random
from collections import Counter

import numpy as np
import pytest
from qiskit.circuit.library import CXGate, RXGate, RYGate, XGate
from qiskit.quantum_info import Statevector

from qsharp_core.backends.aer import Noise, shots, simulation
from qsharp_core.backends.aer.settings import Settings
from support.running import failure_of, run_text


def assert_follows(counts, exact):
    """Each count is within five standard deviations, and nothing impossible was seen."""
    total = sum(counts.values())
    assert set(counts) <= set(exact)
    for key, chance in exact.items():
        slack = 5 * math.sqrt(total * chance * max(0, 1 - chance)) + 2
        assert abs(counts.get(key, 0) - total * chance) <= slack, key


def _measured(state, qubit, reset):
    """Each outcome that can occur, with the state that it leaves, not normalised."""
    for bit in (0, 1):
        matrix = np.zeros((2, 2))
        matrix[0 if reset else bit, bit] = 1
        after = state.evolve(matrix, [qubit])
        if np.linalg.norm(after.data) > 1e-7:
            yield ("Zero", "One")[bit], after


def _random_program(rng):
    """A program on three qubits and a scratch one, and its exact distribution."""
    lines, paths = [], [((), Statevector.from_int(0, 16))]

    def apply(gate, qubits, when=lambda seen: True):
        paths[:] = [(seen, at.evolve(gate, qubits) if when(seen) else at) for seen, at in paths]

    def measure(qubit, *, reset, kept=True):
        paths[:] = [
            ((*seen, result) if kept else seen, after)
            for seen, state in paths
            for result, after in _measured(state, qubit, reset)
        ]

    kinds = ["turn"] * 6 + ["cnot"] * 4 + ["m", "m", "mreset", "reset", "if", "if", "scratch"]
    for kind in ["turn", "turn", "m", *rng.sample(kinds, len(kinds)), "m", "mreset"]:
        (a, b), angle = rng.sample(range(3), 2), round(rng.uniform(0.5, 2.6), 2)
        if kind == "turn":
            name, gate = rng.choice([("Rx", RXGate), ("Ry", RYGate)])
            lines.append(f"{name}({angle}, qs[{a}]);")
            apply(gate(angle), [a])
        elif kind == "cnot":
            lines.append(f"CNOT(qs[{a}], qs[{b}]);")
            apply(CXGate(), [a, b])
        elif kind == "if":
            which = rng.randrange(len(paths[0][0]))
            lines.append(f"if seen[{which}] == One {{ X(qs[{a}]); }}")
            apply(XGate(), [a], lambda seen, which=which: seen[which] == "One")
        elif kind == "scratch":
            lines.append(
                f"{{ use s = Qubit(); Ry({angle}, s); CNOT(qs[{a}], s); seen += [M(s)]; }}"
            )
            apply(RYGate(angle), [3])
            apply(CXGate(), [a, 3])
            measure(3, reset=True)
        elif kind == "reset":
            lines.append(f"Reset(qs[{a}]);")
            measure(a, reset=True, kept=False)
        else:
            lines.append(f"seen += [{'M' if kind == 'm' else 'MResetZ'}(qs[{a}])];")
            measure(a, reset=kind == "mreset")
    exact = Counter()
    for seen, state in paths:
        exact[f"[{', '.join(seen)}]"] += np.linalg.norm(state.data) ** 2
    body = f"use qs = Qubit[3]; mutable seen = []; {' '.join(lines)} ResetAll(qs); seen"
    return f"operation Main() : Result[] {{ {body} }}", exact


@pytest.mark.parametrize("seed", range(12))
def test_random_adaptive_programs(seed, monkeypatch):
    text, exact = _random_program(random.Random(seed))
    counts = run_text(text, shots=100_000, seed=seed).counts
    assert sum(counts.values()) == 100_000
    assert_follows(counts, exact)
    if seed < 4:
        method = "matrix_product_state"
        assert_follows(run_text(text, shots=3000, seed=seed, method=method).counts, exact)
        monkeypatch.setattr(shots, "_SNAPSHOT_SHARE", 2**60)
        assert run_text(text, shots=100_000, seed=seed).counts == counts


@pytest.mark.parametrize("row_cost", [1, 4], ids=["sparse", "outgrown"])
@pytest.mark.parametrize("seed", range(6))
def test_random_adaptive_programs_as_if_they_were_wide(seed, row_cost, monkeypatch):
    monkeypatch.setattr(simulation, "_SMALL", 0)
    monkeypatch.setattr(simulation, "_ROW_COST", row_cost)
    text, exact = _random_program(random.Random(seed))
    assert_follows(run_text(text, shots=20_000, seed=seed).counts, exact)


def test_shots_that_run_alone_have_the_same_distribution():
    text, exact = _random_program(random.Random(0))
    parted = text.replace("use qs", "let _ = Std.Random.DrawRandomDouble(0.0, 1.0); use qs")
    assert_follows(run_text(parted, shots=1500).counts, exact)


def test_fair_coins_part_the_shots_only_by_outcome():
    progress = []
    text = "operation Main() : Bool { Std.Random.DrawRandomBool(0.5) }"
    outcome = run_text(text, shots=2000, on_progress=lambda *done: progress.append(done))
    assert len(progress) == 2
    assert_follows(outcome.counts, {"true": 0.5, "false": 0.5})


def test_a_loop_that_ends_on_a_measurement():
    text = """operation Main() : Int {
        mutable tries = 0;
        repeat { use q = Qubit(); Ry(1.0, q); tries += 1; let r = MResetZ(q); } until r == One;
        tries
    }"""
    chance = math.sin(0.5) ** 2
    exact = {str(n): (1 - chance) ** (n - 1) * chance for n in range(1, 100)}
    assert_follows(run_text(text, shots=100_000).counts, exact)


def test_draws_are_independent_of_each_other_and_of_measurements():
    text = """import Std.Random.*;
    operation Main() : (Bool, Bool, Int, Result, Bool) {
        use qs = Qubit[3];
        ApplyToEach(H, qs);
        let (a, b) = (M(qs[0]) == One, M(qs[1]) == One);
        (a, b, DrawRandomInt(1, 3), M(qs[2]), DrawRandomDouble(0.0, 2.0) < 1.0)
    }"""
    counts = run_text(text, shots=2400).counts
    assert len(counts) == 48
    assert_follows(counts, dict.fromkeys(counts, 1 / 48))


@pytest.mark.parametrize(("trials", "chance"), [(1, 0.3), (10, 0.9), (200, 0.4), (10**9, 1e-3)])
def test_shots_are_shared_out_binomially(trials, chance):
    group = shots.Shots(trials, random.Random(0), Settings.checked("auto", None))
    drawn = np.array([group.share_out([("hit", chance)], "miss")[0][1] for _ in range(4000)])
    variance = trials * chance * (1 - chance)
    assert abs(drawn.mean() - trials * chance) < 4 * math.sqrt(variance / 4000)
    assert drawn.var() == pytest.approx(variance, rel=0.1)


COINS = """operation Main() : Result[] {
    use qs = Qubit[6];
    ApplyToEach(H, qs);
    let results = MeasureEachZ(qs);
    ResetAll(qs);
    %s
    results
}"""


def test_results_that_are_only_returned_take_one_run():
    progress = []
    outcome = run_text(COINS % "", shots=5000, on_progress=lambda *done: progress.append(done))
    assert progress == [(5000, 5000)]
    assert len(outcome.counts) == 64
    assert_follows(outcome.counts, dict.fromkeys(outcome.counts, 1 / 64))


def test_a_seed_repeats_a_run():
    text = COINS % 'Message($"{results} {Std.Random.DrawRandomInt(0, 1)}");'
    first, again, other = (run_text(text, shots=60, seed=seed) for seed in (5, 5, 6))
    assert first == again
    assert first.counts != other.counts


def test_the_messages_are_those_of_one_fair_shot():
    text = """operation Main() : Unit {
        Message("start");
        use q = Qubit();
        Ry(1.0, q);
        Message($"{M(q)}");
    }"""
    said = Counter(run_text(text, shots=50, seed=seed).messages for seed in range(150))
    chance = math.sin(0.5) ** 2
    assert_follows(said, {("start", "One"): chance, ("start", "Zero"): 1 - chance})


def test_one_failing_shot_fails_the_run():
    text = COINS % 'if results == [One, size = 6] { fail "rare"; }'
    assert failure_of(text, shots=2000).message == "program failed: rare"


def test_a_qubit_must_be_clean_in_every_shot():
    body = "use (a, b) = (Qubit(), Qubit()); H(a); CNOT(a, b); let r = MResetZ(a); %s r"
    text = f"operation Main() : Result {{ {body} }}"
    assert len(run_text(text % "if r == One { X(b); }", shots=100).counts) == 2
    assert "released while not in |0⟩" in failure_of(text % "", shots=100).message


@pytest.mark.parametrize(
    ("noise", "gates", "chance"),
    [
        # An error after X and one before the measurement cancel.
        (Noise.bit_flip(0.1), "X(q);", 0.9**2 + 0.1**2),
        (Noise.phase_flip(0.2), "X(q);", 1.0),
        (Noise.phase_flip(0.2), "H(q); H(q);", 0.2),
        (Noise.depolarizing(0.3), "", 0.2),
        (None, "Std.Diagnostics.ConfigurePauliNoise(0.0, 0.25, 0.0);", 0.25),
        (Noise.bit_flip(0.1), "Std.Diagnostics.ApplyIdleNoise(q);", 2 * 0.1 * 0.9),
        (Noise.bit_flip(0.1), "use c = Qubit(); CNOT(q, c);", 2 * 0.1 * 0.9),
    ],
)
def test_noise(noise, gates, chance):
    text = f"operation Main() : Result {{ use q = Qubit(); {gates} M(q) }}"
    counts = run_text(text, shots=50_000, noise=noise).counts
    assert_follows(counts, {"One": chance, "Zero": 1 - chance})
