"""Every fast path gives the exact distribution, also where one hands over to another.

The programs have five qubits, so each regime lowers the thresholds that they would never reach.
"""

import math
from collections import Counter
from random import Random

import pytest

from qsharp_core.backends import aer
from qsharp_core.backends.aer import Noise, choice, memo, shots, simulation, traces
from qsharp_core.backends.aer.states import columns, small, sparse, vector
from support.exact_programs import FAMILIES, assert_follows, exact_program
from support.running import failure_of, run_text

NOT_SMALL = {(small, "WIDEST"): 0}
HANDING_OVER = {(small, "WIDEST"): 2, (choice, "_FEW_ROWS"): 4}
NO_VECTOR = {(choice, "_vector_bytes"): lambda width: math.inf}
SHORT_JOURNAL = {(simulation, "_GATES_BETWEEN_CHECKS"): 3, (simulation, "_LONGEST_JOURNAL"): 0}
REGIMES = {
    "as it is": {},
    "sparse": NOT_SMALL | {(columns, "_MOST_PHASES"): 1},
    "sparse arrays": NOT_SMALL | {(sparse, "_MOST_DICT_ROWS"): 3},
    "handing over by replay": HANDING_OVER,
    "handing over amplitudes": HANDING_OVER | {(choice, "_QUICK_REPLAY"): 0},
    "to a vector and back": HANDING_OVER
    | {(choice, "_ROW_COST"): 2, (choice, "_SPARSE_AGAIN"): 2, (choice, "_FEW_ROWS"): 1}
    | {(vector, "_GATES_BETWEEN_COUNTS"): 2, (vector, "_WORK_BETWEEN_COUNTS"): 0},
    "to a matrix product state": HANDING_OVER | NO_VECTOR | SHORT_JOURNAL,
    "short journal": HANDING_OVER | SHORT_JOURNAL | {(simulation, "_ROWS_PER_STEP"): 100},
    "interning": HANDING_OVER | {(memo, "_MISSES_BEFORE_INTERNING"): 0},
    "full memo": {(memo, "_CAPACITY"): 60, (memo, "_MISSES_BEFORE_INTERNING"): 0},
    "tracing": {(traces, "_FIRST_PAUSE"): 0},
    "tracing with little credit": {(traces, "_FIRST_PAUSE"): 1, (traces, "_FIRST_CREDIT"): 150}
    | {(traces, "_MOST_NODES"): 200},
    "no snapshots": HANDING_OVER | {(shots, "_SNAPSHOT_SHARE"): 2**60},
}
NOISE = 0.01, 0.02, 0.03


@pytest.fixture(params=REGIMES)
def regime(request, monkeypatch):
    # A trace would hide the paths below it from shots that run alone.
    untraced = {(traces, "_FIRST_PAUSE"): math.inf} if REGIMES[request.param] else {}
    for (module, name), value in (untraced | REGIMES[request.param]).items():
        monkeypatch.setattr(module, name, value)
    return list(REGIMES).index(request.param)


@pytest.mark.parametrize("family", FAMILIES)
def test_shots_that_share_work(family, regime):
    entry, exact = exact_program(family, regime % 3)
    total = 2000 if "matrix" in list(REGIMES)[regime] else 100_000
    counts = aer.run(entry, shots=total, seed=regime).counts
    assert sum(counts.values()) == total
    assert_follows(counts, exact)


def _alone(entry, total, seed, **options):
    simulator = aer.Simulator(random=Random(seed), **options)
    closure = simulator.closure(entry)
    results = (simulator.call(closure) for _ in range(total))
    return Counter(f"[{', '.join(each.value for each in seen)}]" for seen in results)


def _assert_marginals_follow(counts, exact):
    """With few shots, single results and pairs of neighbours show a bias that whole lists hide."""
    assert set(counts) <= set(exact)
    for start in range(next(iter(exact)).count(",")):
        seen, expected = Counter(), Counter()
        for total, each in ((seen, counts), (expected, exact)):
            for key, amount in each.items():
                total[tuple(key[1:-1].split(", ")[start : start + 2])] += amount
        assert_follows(seen, expected)


def test_shots_that_run_alone(regime):
    entry, exact = exact_program(FAMILIES[regime % 4], regime % 3)
    _assert_marginals_follow(_alone(entry, 400, regime), exact)


def test_under_noise(regime):
    entry, exact = exact_program(FAMILIES[-1 - regime % 4], 0, NOISE)
    outcome = aer.run(entry, shots=300, seed=regime, noise=Noise(*NOISE))
    _assert_marginals_follow(outcome.counts, exact)


@pytest.mark.parametrize("method", ["statevector", "matrix_product_state", "stabilizer"])
def test_a_method_that_is_asked_for(method, made):
    family = "clifford" if method == "stabilizer" else "general"
    entry, exact = exact_program(family, 1)
    assert_follows(aer.run(entry, shots=3000, seed=1, method=method).counts, exact)
    entry, exact = exact_program(family, 0, NOISE)
    _assert_marginals_follow(_alone(entry, 200, 1, method=method, noise=Noise(*NOISE)), exact)
    assert [name.lower()[:5] for name in made] == [method[:5]]


DIRTY = """operation Main() : Unit {
    use qs = Qubit[3];
    ApplyToEach(H, qs);
    for round in 1..12 {
        use s = Qubit();
        %s
        if round == %d { %s }
    }
    ResetAll(qs);
}"""


@pytest.mark.parametrize("gate", ["CNOT(qs[1], s);", "CCNOT(qs[0], qs[1], s);"])
def test_a_dirty_release_is_caught_after_many_clean_ones(gate, regime):
    clean = f"within {{ {gate} }} apply {{ CNOT(s, qs[2]); CZ(qs[0], qs[2]); }}"
    assert run_text(DIRTY % (clean, 0, gate)).counts == {"()": 1}
    assert "released while not in |0⟩" in failure_of(DIRTY % (clean, 12, gate), shots=3).message


def test_a_qubit_that_lives_through_many_measurements_of_another(regime):
    """Each round swaps the two halves of a Bell pair by teleportation, so the states recur."""
    text = """operation Main() : Int {
        use (a, b, c, d) = (Qubit(), Qubit(), Qubit(), Qubit());
        Ry(1.0, a);
        CNOT(a, d);
        mutable ones = 0;
        for _ in 1..150 {
            H(b); CNOT(b, c); CNOT(a, b); H(a);
            if MResetZ(a) == One { Z(c); ones += 1; }
            if MResetZ(b) == One { X(c); }
            SWAP(a, c);
        }
        CNOT(a, d);
        Ry(-1.0, a);
        ones
    }"""
    (ones,) = run_text(text, seed=regime).values.values()
    assert_follows({0: 150 - ones, 1: ones}, {0: 0.5, 1: 0.5})
