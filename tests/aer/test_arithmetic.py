"""What only a simulator can do for arithmetic: `Adjoint AND` and `ApplyClassicalFunction`."""

import pytest

from support.exact_programs import assert_follows
from support.running import failure_of, run_text

METHODS = ["auto", "statevector", "matrix_product_state"]


def _main(kind, body):
    return f"import Std.ArithmeticTestUtils.*; operation Main() : {kind} {{ {body} }}"


@pytest.mark.parametrize("method", METHODS)
def test_undoing_a_clean_and_keeps_coherence_and_splits_no_shots(method):
    body = """use (a, b, t) = (Qubit(), Qubit(), Qubit());
        within { H(a); H(b); AND(a, b, t); } apply { Z(t); }
        CZ(a, b);
        [MResetX(a), MResetX(b)]"""
    runs = []
    outcome = run_text(
        _main("Result[]", body),
        shots=50,
        method=method,
        on_progress=lambda *done: runs.append(done),
    )
    assert (outcome.counts, runs) == ({"[Zero, Zero]": 50}, [(50, 50)])


@pytest.mark.parametrize("method", METHODS)
def test_undoing_an_and_that_was_never_done_measures_in_the_x_basis(method):
    """Half of the shots get a CZ, which under a control that is |1⟩ turns |+⟩ into |−⟩."""
    body = """use (a, b, t) = (Qubit(), Qubit(), Qubit());
        H(a); X(b);
        Adjoint AND(a, b, t);
        Reset(b);
        MResetX(a)"""
    counts = run_text(_main("Result", body), shots=2000, method=method).counts
    assert_follows(counts, {"Zero": 0.5, "One": 0.5})


@pytest.mark.parametrize("method", METHODS)
def test_a_classical_function_moves_amplitudes_with_their_phases(method):
    body = """use (xs, other) = (Qubit[4], Qubit());
        H(other); H(xs[0]); Z(xs[0]); X(xs[2]);
        if M(other) == One { X(xs[3]); }
        // Of 4, 5, 12 and 13 this is one to one, and takes the low bit to the second place.
        ApplyClassicalFunction(x -> (x &&& 1L) * 2L + (x &&& 8L) + 16L, xs);
        H(xs[1]);
        MeasureInteger(xs)"""
    counts = run_text(_main("Int", body), shots=300, method=method).counts
    assert_follows(counts, {"2": 0.5, "10": 0.5})


def test_a_classical_function_on_a_wide_entangled_register():
    body = """use (xs, copy, idle) = (Qubit[50], Qubit(), Qubit[40]);
        ApplyToEach(H, xs[0..1] + idle);
        CNOT(xs[0], copy);
        Controlled ApplyClassicalFunction([copy], (x -> x * 1000003L + 2L^45, xs));
        ResetAll(idle);
        (MResetZ(copy), MeasureInteger(xs))"""
    keys = ["(Zero, 0)", "(Zero, 2)", *(f"(One, {x * 1000003 + 2**45})" for x in (1, 3))]
    assert_follows(
        run_text(_main("(Result, Int)", body), shots=400).counts, dict.fromkeys(keys, 0.25)
    )


def test_a_classical_function_on_a_wide_number_is_called_once():
    body = """use xs = Qubit[60];
        ApplyXorInPlace(2^59 + 1, xs);
        ApplyClassicalFunction(x -> { Message($"{x}"); x * 3L }, xs);
        MeasureInteger(xs)"""
    outcome = run_text(_main("Int", body))
    assert (outcome.messages, outcome.counts) == ((str(2**59 + 1),), {str(2**59 + 3): 1})


def test_values_may_collide_only_where_other_qubits_tell_the_states_apart():
    body = """use (x, y) = (Qubit(), Qubit());
        H(x); %s ApplyClassicalFunction(_ -> 1L, [x]); Reset(y); M(x)"""
    assert run_text(_main("Result", body % "CNOT(x, y);"), shots=9).counts == {"One": 9}
    assert "not one to one" in failure_of(_main("Result", body % "")).message


def test_a_negative_image_is_refused():
    body = "use x = Qubit(); ApplyClassicalFunction(x -> x - 1L, [x]);"
    assert "must not be negative, and gave -1" in failure_of(_main("Unit", body)).message
