"""A circuit that a loop repeats is skipped, and nothing that the program can see changes."""

import math

import pytest

from qsharp_core.backends.aer import traces
from qsharp_core.backends.aer.machine import AerMachine
from support.exact_programs import assert_follows
from support.running import failure_of, run_text


@pytest.fixture
def told(monkeypatch):
    """A list of the gates that reach the machine."""
    gates = []

    def noting(machine, *operands, gate=AerMachine.gate):
        gates.append(operands)
        gate(machine, *operands)

    monkeypatch.setattr(traces, "_FIRST_PAUSE", 2)
    monkeypatch.setattr(AerMachine, "gate", noting)
    return gates


def _loop(body, turns=2000, last=""):
    return f"""import Std.Convert.*; import Std.Diagnostics.*;
    operation Main() : Int {{
        use (a, b) = (Qubit(), Qubit());
        mutable count = 0;
        for turn in 1..{turns} {{ {body} }}
        {last}
        ResetAll([a, b]);
        count
    }}"""


def _count(text):
    (count,) = run_text(text).values.values()
    return count


PAIR = "Ry(1.0, a); CNOT(a, b);"
ONE = math.sin(0.5) ** 2


@pytest.mark.parametrize(
    ("ending", "chance"),
    [
        ("if MResetZ(a) == One { count += 1; X(b); }", ONE),
        ("Reset(a); if MResetZ(b) == One { count += 1; }", ONE),
        ("use c = Qubit(); CNOT(b, c); if M(c) == One { count += 1; } ResetAll([a, b]);", ONE),
        ("if Std.Random.DrawRandomBool(0.5) { X(a); } if M(a) != M(b) { count += 1; X(a); }", 0.5),
    ],
)
def test_a_repeated_circuit_is_skipped(ending, chance, told):
    ones = _count(_loop(PAIR + ending + ("ResetAll([a, b]);" * ("Draw" in ending))))
    assert_follows({1: ones, 0: 2000 - ones}, {1: chance, 0: 1 - chance})
    assert len(told) < 100


def test_undoing_an_and_is_skipped_only_where_its_target_is_clean(told):
    body = """use t = Qubit();
        H(a); X(b);
        if turn <= 1000 { AND(a, b, t); }
        Adjoint AND(a, b, t);
        if turn == 1000 { Message($"{count}"); }
        if MResetX(a) == One { count += 1; }
        Reset(b);"""
    outcome = run_text(_loop(body, 1400))
    (ones,) = outcome.values.values()
    assert outcome.messages == ("0",)
    assert_follows({1: ones, 0: 400 - ones}, {1: 0.5, 0: 0.5})
    assert len(told) < 400 * 5


def test_a_late_turn_that_differs_finds_the_machine_as_it_should_be(told):
    late = 'if turn == 500 { Message($"{M(b) == first} {CheckZero(b) == (first == Zero)}"); }'
    text = _loop(f"{PAIR} let first = MResetZ(a); {late} Reset(b);", 600)
    assert run_text(text).messages == ("true true",)
    assert len(told) < 100


def test_a_late_dirty_release_is_caught(told):
    body = f"{PAIR} use c = Qubit(); if turn == 500 {{ CNOT(a, c); }} ResetAll([a, b]); H(c); H(c);"
    body += "if turn == 500 { H(c); }"
    assert "released while not in |0⟩" in failure_of(_loop(body)).message


def test_the_global_phase_is_kept(told):
    body = "H(a); CNOT(a, b); Z(a); CNOT(a, b); H(a); T(a); let _ = MResetZ(a);"
    text = _loop(body, 803, "DumpMachine();")
    assert run_text(text).messages == ("STATE:\n|00⟩: −0.7071+0.7071𝑖",)
    assert len(told) < 200


def test_noise_that_begins_late_is_applied(told):
    body = "if turn == 1001 { ConfigurePauliNoise(1.0, 0.0, 0.0); }"
    assert _count(_loop(f"{body} if MResetZ(a) == One {{ count += 1; }}")) == 1000


def test_a_loop_that_never_repeats_is_soon_left_alone(monkeypatch):
    made = []
    monkeypatch.setattr(traces, "_FIRST_CREDIT", 40)
    monkeypatch.setattr(
        traces, "partial", lambda *call: made.append(call) or (lambda: call[0](*call[1:]))
    )
    _count(_loop("Rx(IntAsDouble(turn), a); Reset(a);", 5000))
    assert 0 < len(made) < 200
