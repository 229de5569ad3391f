"""Whole programs give the values that QDK gives."""

from pathlib import Path

import pytest

from support.running import run_text, shown

CASES = sorted((Path(__file__).parents[1] / "cases" / "semantics").glob("*.qs"))


def test_there_are_cases():
    assert len(CASES) >= 30


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_case(case):
    text = case.read_text(encoding="utf-8")
    expected = text.split("// expect-value: ")[1].splitlines()[0]
    assert run_text(text, shots=20).counts == {expected: 20}


def test_a_generic_wraps_an_int_and_not_a_bigint():
    twice = "function Twice<'T : Add>(x : 'T) : 'T { x + x }"
    assert shown("(Twice(1 <<< 62), Twice(1L <<< 62))", twice) == f"({-(2**63)}, {2**63})"


def test_a_generic_multiplies_complex_numbers():
    square = "function Square<'T : Mul>(x : 'T) : 'T { x * x }"
    assert shown("Square(Std.Math.Complex(1.0, 2.0))", square) == "(-3.0, 4.0)"


def test_classic_new_fills_an_array_of_any_type():
    text = """namespace N {
        function Fresh<'T>(like : 'T) : 'T[] { return new 'T[1]; }
        @EntryPoint()
        function Main() : ((Int, Double, Pauli)[], Bool[][], Result[]) {
            return (Fresh((1, 1.0, PauliX)), Fresh([true]), Fresh(One));
        }
    }"""
    assert list(run_text(text).counts) == ["([(0, 0.0, PauliI)], [[]], [Zero])"]


def test_a_tuple_can_be_passed_whole_or_item_by_item():
    declarations = """
        function Whole(pair : (Int, Int)) : (Int, Int) { pair }
        function Apart(a : Int, b : Int) : Int { a - b }
        function Apply<'A, 'B>(f : 'A -> 'B, x : 'A) : 'B { f(x) }"""
    expression = "(Apart(Whole(5, 3)), Apply(Apart, Apply(Whole, (7, 1))), Apply(() -> 4, ()))"
    assert shown(expression, declarations) == "(2, 6, 4)"


def test_jumps_release_the_qubits_whose_scope_they_leave():
    text = """
        operation Leave() : Int {
            use a = Qubit();
            for i in 0..3 {
                use b = Qubit[2];
                if i == 0 { continue; }
                for j in 0..3 { use c = Qubit(); if j == 1 { break; } }
                if i == 2 { return i; }
            }
            0
        }
        operation Main() : String { let n = Leave(); use qs = Qubit[5]; $"{n} {qs}" }"""
    assert list(run_text(text).counts) == ["2 [Qubit0, Qubit1, Qubit2, Qubit3, Qubit4]"]


def test_calls_and_qubits_are_counted():
    text = """
        import Std.Diagnostics.*;
        operation Step<'T>(x : 'T) : Unit is Adj { use qs = Qubit[2]; }
        operation Main() : (Int, Int, Int) {
            let step : (Int => Unit is Adj) = Step;
            Step(0);
            StartCountingOperation(step);
            StartCountingOperation(Adjoint step);
            StartCountingQubits();
            use q = Qubit();
            Step(1);
            Step("at another type");
            Adjoint step(2);
            H(q);
            if MResetZ(q) == One { Step(3); } else { step(4); }
            (StopCountingOperation(step), StopCountingOperation(Adjoint step), StopCountingQubits())
        }"""
    assert run_text(text, shots=30).counts == {"(3, 1, 3)": 30}
