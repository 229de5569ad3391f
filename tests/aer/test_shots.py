"""Shots that share work still have the exact distribution. Every test is seeded."""

import math
import random
from collections import Counter

import numpy as np
import pytest

from qsharp_core.backends import aer
from qsharp_core.backends.aer import Noise, pilot
from qsharp_core.backends.aer.sampling import Distribution, Independent, binomial
from support.exact_programs import assert_follows
from support.programs import compile_text
from support.running import failure_of, run_text


def test_fair_coins_part_the_shots_only_by_outcome():
    progress = []
    text = "operation Main() : Bool { Std.Random.DrawRandomBool(0.5) }"
    outcome = run_text(text, shots=2000, on_progress=lambda *done: progress.append(done))
    assert len(progress) == 2
    assert_follows(outcome.counts, {"true": 0.5, "false": 0.5})


TOSSES = """operation Main() : Int {
    mutable ones = 0;
    for _ in 1..%d { use q = Qubit(); Ry(%f, q); if MResetZ(q) == One { ones += 1; } }
    ones
}"""


@pytest.mark.parametrize(("angle", "alone"), [(1.2, True), (0.1, False)])
def test_shots_run_alone_only_if_they_would_soon_part(angle, alone):
    runs = []
    outcome = run_text(TOSSES % (40, angle), shots=600, on_progress=lambda *done: runs.append(done))
    p = math.sin(angle / 2) ** 2
    exact = {str(k): math.comb(40, k) * p**k * (1 - p) ** (40 - k) for k in range(41)}
    assert_follows(outcome.counts, exact)
    assert runs[-1] == (600, 600)
    assert len(runs) == 600 if alone else len(runs) < 100


def test_the_choice_to_run_alone_brings_no_bias(monkeypatch):
    """Keeping the waiting groups only when the first did not part would favour equal values."""
    monkeypatch.setattr(pilot, "_FEWEST_SHOTS", 2)
    monkeypatch.setattr(pilot, "_FEWEST_MEASUREMENTS", 2)
    text = """operation Main() : Bool {
        use q = Qubit();
        H(q);
        let heads = MResetZ(q) == One;
        for _ in 1..5 { Reset(q); }
        heads
    }"""
    simulator, entry = aer.Simulator(random=random.Random(0)), compile_text(text).entry
    agreeing = Counter(len(simulator.run(entry, shots=2).counts) for _ in range(600))
    assert_follows(agreeing, {1: 0.5, 2: 0.5})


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
    rng = random.Random(0)
    drawn = np.array([binomial(trials, chance, rng) for _ in range(4000)])
    variance = trials * chance * (1 - chance)
    assert abs(drawn.mean() - trials * chance) < 4 * math.sqrt(variance / 4000)
    assert drawn.var() == pytest.approx(variance, rel=0.1)


@pytest.mark.parametrize("shots", [1, 5, 300, 10**9])
def test_independent_parts_are_sampled_together(shots):
    parts = [
        Distribution([0, 1, 3], [1, 0, 3]),
        Distribution([8], [2]),
        Distribution([0, 6], [1, 4]),
    ]
    rng, counts = random.Random(0), Counter()
    while counts.total() < 3000:
        counts.update(Independent(parts, shots).sample(shots, rng))
    assert counts.total() == max(shots, 3000)
    assert_follows(counts, {8: 0.05, 11: 0.15, 14: 0.2, 13: 0.6})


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


def test_entangled_and_lone_results_are_returned_together():
    text = """operation Main() : (Result, Result[], Result) {
        use qs = Qubit[3];
        ApplyToEach(Ry(1.0, _), qs[0..1]);
        CNOT(qs[1], qs[2]);
        let coin = M(qs[0]);
        (coin, MResetEachZ(qs[1...]), MResetZ(qs[0]))
    }"""
    chance = {"Zero": math.cos(0.5) ** 2, "One": math.sin(0.5) ** 2}
    exact = {f"({a}, [{b}, {b}], {a})": chance[a] * chance[b] for a in chance for b in chance}
    assert_follows(run_text(text, shots=50_000).counts, exact)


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
