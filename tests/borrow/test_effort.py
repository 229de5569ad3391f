"""How much the checker does, counted in its own steps, and that large programs are proved."""

import pytest

from qsharp_core import borrow
from qsharp_core.borrow.logic import smt
from qsharp_core.borrow.run.flow import Flow
from qsharp_core.limits import Limits
from support.borrowing import IMPORTS, codes_of
from support.programs import compile_text

CIRCUITS = {
    "chain": "ApplyToEachCA(CNOT, Zipped(Most(qs), Rest(qs)));",
    "fourier": """
        for i in IndexRange(qs) {
            for j in i + 1..Length(qs) - 1 { Controlled R1Frac([qs[j]], (1, j - i, qs[i])); }
        }
        SwapReverseRegister(qs);""",
    "library": "ApplyQFT(qs); ApplyCNOTChain(qs);",
}


def steps_to_prove(text):
    """Those of all the runs that the check makes."""
    runs, start = [], Flow.__init__
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Flow, "__init__", lambda run, *args: (runs.append(run), start(run, *args))[1])
        assert borrow.check(compile_text(IMPORTS + text), Limits()).diagnostics == ()
    return sum(run.steps for run in runs)


@pytest.fixture
def no_z3(monkeypatch):
    monkeypatch.setattr(smt, "Z3", lambda *_: pytest.fail("Z3 was asked"))


@pytest.mark.parametrize("circuit", CIRCUITS)
def test_five_million_qubits_take_no_more_steps_than_five(circuit, no_z3):
    body = CIRCUITS[circuit]
    few, many = (
        steps_to_prove(f"operation Main() : Unit {{ use qs = Qubit[{size}]; {body} }}")
        for size in (5, 5_000_000)
    )
    assert many <= 1.2 * few


def test_steps_grow_with_the_text_and_not_with_the_tree_of_calls(no_z3):
    def steps(depth):
        stages = "".join(
            f"operation S{k + 1}(qs : Qubit[]) : Unit {{ S{k}(Rest(qs)); S{k}(Most(qs)); }}"
            for k in range(depth)
        )
        first = "operation S0(qs : Qubit[]) : Unit { CNOT(qs[0], qs[1]); }"
        main = f"operation Main() : Unit {{ use qs = Qubit[500]; S{depth}(qs); }}"
        return steps_to_prove(first + stages + main)

    assert steps(200) < 12 * steps(20)


def nested(opening, closing):
    return (
        "".join(opening.replace("#", str(k)) for k in range(20))
        + "CNOT(qs[0], qs[c]);"
        + closing * 20
    )


LARGE = {
    "statements": "".join(f"CNOT(qs[{k}], qs[{k + 1}]);" for k in range(2_000)),
    "elifs": "if n == 0 {}" + "".join(f"elif n == {k} {{ c = n; }}" for k in range(1, 300)),
    "for": nested("for i# in 0..1 { c += 1;", "}"),
    "billions of turns": "for i in 0..99999 { for j in 0..99999 { for k in 0..3 {"
    "c += 1; CNOT(qs[0], qs[c]); } } }",
    "while": nested("mutable i# = 0; while i# < n { i# += 1; c += i#;", "}"),
    "repeat": nested("repeat { c += 1;", "} until M(qs[0]) == One;"),
}


@pytest.mark.parametrize("body", LARGE)
def test_long_and_deep_bodies_are_proved(body):
    start = "operation F(qs : Qubit[], n : Int) : Unit { mutable c = 1;"
    assert codes_of(start + LARGE[body] + "CNOT(qs[0], qs[c]); }") == []


def test_a_recursion_that_never_ends_is_no_hang():
    text = """
        function Up(n : Int) : Int { Up(n + 1) + 1 }
        operation Main() : Unit { use qs = Qubit[2]; CNOT(qs[0], qs[Up(0)]); }"""
    assert codes_of(text) in ([], ["qubit-unproven"])
