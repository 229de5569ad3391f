"""Circuits for Q# programs: what they do on Aer, how they are drawn, and what they refuse."""

from collections import Counter
from pathlib import Path

import pytest
from qiskit import transpile
from qiskit_aer import AerSimulator

from qsharp_core.backends import circuit
from qsharp_core.backends.circuit import errors
from qsharp_core.diagnostics import Rejected
from support.building import circuit_of
from support.effort import tries
from support.entangled_programs import entangled_program
from support.qir_tools import assert_alike
from support.running import run_text

SAMPLES = Path(__file__).parents[2] / "samples"
TELEPORTATION = (SAMPLES / "Teleportation.qs").read_text(encoding="utf-8")


@pytest.mark.parametrize("seed", tries(6))
def test_qiskit_runs_the_circuit_as_we_run_the_source(seed):
    text = entangled_program(seed, numbers=False)
    built, simulator = circuit_of(text), AerSimulator()
    ready = transpile(built, simulator, optimization_level=0)
    counts = Counter()
    for bits, shots in (
        simulator.run(ready, shots=200, seed_simulator=1).result().get_counts().items()
    ):
        last = reversed(bits.split()[-1][:3])
        counts[f"[{', '.join('One' if bit == '1' else 'Zero' for bit in last)}]"] += shots
    assert_alike(counts, run_text(text, shots=200).counts)
    assert circuit.draw(built, "text").decode().count("q_2:") >= 1


def test_a_branch_on_one_measurement_tests_its_bit():
    built = circuit_of(TELEPORTATION)
    tests = [step.operation.condition for step in built.data if step.name == "if_else"]
    assert len(tests) == 2
    assert all(bit in built.cregs[0] and wanted for bit, wanted in tests)


def test_repeat_until_is_a_loop_with_no_flag():
    built = circuit_of(
        "operation Main() : Unit { use q = Qubit(); repeat { H(q); } until MResetZ(q) == One; }"
    )
    assert [step.name for step in built.data] == ["while_loop"]
    assert [each.name for each in built.cregs] == ["c"]


def test_an_intrinsic_is_a_box():
    built = circuit_of(
        """operation Pulse(width : Double, q : Qubit) : Unit { body intrinsic; }
        @Measurement() operation Peek(q : Qubit) : Result { body intrinsic; }
        operation Main() : Result { use q = Qubit(); Pulse(0.5, q); Peek(q) }"""
    )
    found = [(step.name, step.params, len(step.clbits)) for step in built.data]
    assert found == [("Pulse", [0.5], 0), ("Peek", [], 1)]
    assert "Pulse(0.5)" in circuit.draw(built, "text").decode()


@pytest.mark.parametrize(
    ("body", "error"),
    [
        ("Rx(x, q);", errors.AngleNotKnown),
        ("Pulse(x, q);", errors.AngleNotKnown),
        ("if Clock() > 1 { X(q); }", errors.IntrinsicValue),
        ("if Std.Math.Truncate(x) > 1 { X(q); }", errors.NoSuchOperation),
    ],
)
def test_what_qiskit_cannot_hold(body, error):
    text = f"""operation Pulse(width : Double, q : Qubit) : Unit {{ body intrinsic; }}
        operation Clock() : Int {{ body intrinsic; }}
        operation Main() : Unit {{
            use q = Qubit(); mutable x = 1.0; while M(q) == One {{ x *= 2.0; H(q); }} {body}
        }}"""
    with pytest.raises(Rejected) as caught:
        circuit_of(text)
    assert isinstance(caught.value.diagnostics[0], error)


@pytest.mark.parametrize(
    ("format", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
def test_images_repeat_exactly(format, start):
    first, second = (circuit.draw(circuit_of(TELEPORTATION), format) for _ in range(2))
    assert first.startswith(start)
    assert first == second


def test_a_large_circuit_is_drawn_only_as_text():
    built = circuit_of("operation Main() : Unit { use q = Qubit(); for _ in 0..3001 { H(q); } }")
    assert circuit.draw(built, "text").count(b"H") == 3002
    with pytest.raises(circuit.CannotDraw, match="3,002 operations"):
        circuit.draw(built, "png")
