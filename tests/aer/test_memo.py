"""What recurs is simulated once, and what does not recur takes bounded memory."""

import math
import tracemalloc

import pytest

from qsharp_core.backends import aer
from qsharp_core.backends.aer import gates, memo, simulation, traces
from qsharp_core.backends.aer.states.state import QuantumState
from support.programs import compile_text
from support.running import run_text


@pytest.fixture
def simulated(monkeypatch):
    """A list of the steps that any state takes."""
    taken = []

    def noting(state, steps, take=QuantumState.take):
        taken.extend(steps)
        return take(state, steps)

    monkeypatch.setattr(QuantumState, "take", noting)
    monkeypatch.setattr(traces, "_FIRST_PAUSE", math.inf)
    return taken


def _loop(turns, body, width=3, first=""):
    return f"""import Std.Convert.*; import Std.Diagnostics.*;
    operation Main() : Unit {{
        use qs = Qubit[{width}];
        {first}
        for turn in 1..{turns} {{ {body} }}
        ResetAll(qs);
    }}"""


@pytest.mark.parametrize("width", [3, 9])
def test_a_circuit_in_a_loop_is_simulated_once(width, simulated):
    circuit = "ApplyToEach(Ry(1.0, _), qs); ApplyCNOTChain(qs); let _ = MResetEachZ(qs);"
    run_text(_loop(300, circuit, width))
    assert len(simulated) < 20 * width


def test_the_memo_lasts_from_one_call_to_the_next(simulated):
    simulator = aer.Simulator()
    closure = simulator.closure(
        compile_text(_loop(1, "H(qs[0]); CNOT(qs[0], qs[1]); let _ = M(qs[1]);")).entry
    )
    for _ in range(20):
        simulator.call(closure)
    assert len(simulated) == 2


PARITY = "CNOT(qs[0], qs[2]); CNOT(qs[1], qs[2]); let _ = MResetZ(qs[2]);"
CLUSTER = "ApplyToEach(H, qs); for i in 1..Length(qs) - 1 { CZ(qs[i - 1], qs[i]); }"
PAIR = "Ry(1.0, qs[0]); CNOT(qs[0], qs[1]);"


def test_a_state_that_recurs_is_interned_whatever_its_global_phase(simulated):
    run_text(_loop(3000, f"{PARITY} Rzz(0.1, qs[0], qs[1]);", first=PAIR))
    assert len(simulated) < 8 * memo._MISSES_BEFORE_INTERNING


def test_interning_keeps_the_global_phase_and_small_rotations(monkeypatch):
    monkeypatch.setattr(memo, "_MISSES_BEFORE_INTERNING", 0)
    turn = f"{PARITY} Rzz(0.1, qs[0], qs[1]); if turn > 50 {{ Rz(1e-6, qs[0]); }}"
    text = _loop(450, f"{turn} if turn % 50 == 0 {{ DumpMachine(); }}", first=PAIR)
    assert run_text(text).messages == run_text(text, method="statevector").messages


def test_a_clifford_state_stays_one_through_interning(monkeypatch, made):
    monkeypatch.setattr(memo, "_MISSES_BEFORE_INTERNING", 0)
    spread = f"if turn == 9 {{ {CLUSTER} let _ = M(qs[5]); }}"
    run_text(_loop(9, PARITY + spread, 60, "H(qs[0]); S(qs[0]); CNOT(qs[0], qs[1]);"))
    assert made == ["Small", "Sparse", "Stabilizer"]


DRIFT = "Rx(0.001 * IntAsDouble(turn), qs[0]); CNOT(qs[0], qs[1]);"
NEVER_RECURS = {
    "short circuits": (f"{DRIFT} let _ = MResetEachZ(qs);", 3, ""),
    "one long circuit": (f"{DRIFT} H(qs[2]); CZ(qs[0], qs[2]); let _ = MResetX(qs[2]);", 3, ""),
    "arithmetic": (
        "CCNOT(qs[turn % 7], qs[7], qs[8 + turn % 11]);",
        20,
        "ApplyToEach(H, qs[0..7]);",
    ),
    "clifford": (
        "H(qs[turn % 10]); CNOT(qs[turn % 10], qs[10 + turn % 9]);",
        19,
        CLUSTER,
    ),
}


@pytest.mark.parametrize("shape", NEVER_RECURS)
def test_memory_does_not_grow_with_the_length_of_a_run(shape, monkeypatch):
    monkeypatch.setattr(memo, "_CAPACITY", 200)
    monkeypatch.setattr(traces, "_MOST_NODES", 20)
    monkeypatch.setattr(simulation, "_GATES_BETWEEN_CHECKS", 50)
    monkeypatch.setattr(simulation, "_LONGEST_JOURNAL", 100)
    for unitary, rotation in gates.ROTATIONS.items():
        monkeypatch.setitem(gates.ROTATIONS, unitary, rotation.__wrapped__)
    monkeypatch.setattr(gates, "preparing", gates.preparing.__wrapped__)

    def peak(turns):
        simulator = aer.Simulator()
        closure = simulator.closure(compile_text(_loop(turns, *NEVER_RECURS[shape])).entry)
        simulator.call(closure)
        tracemalloc.start()
        try:
            simulator.call(closure)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    # Each turn leaves over 100 bytes of steps, if they are kept.
    assert peak(1500) - peak(500) < 50_000
