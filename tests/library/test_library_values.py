"""Std gives the values that QDK's gives, and fails where it fails."""

import re

import pytest

from qsharp_core.backends import aer
from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate.errors import RUN_FAILED
from support.library_cases import IMPORTS, brief, expand, lines_of
from support.oracle import qsharp
from support.programs import compile_text

FAILS = "fails"
DOUBLE = re.compile(r"(-?\d+\.\d+)")


def declarations(cases):
    return IMPORTS + "".join(
        f'operation Case{i}() : String {{ let value = {case}; $"{{value}}" }}\n'
        for i, case in enumerate(cases)
    )


def ours(definition, simulator):
    try:
        (value,) = simulator.run(definition, seed=1).values.values()
    except Rejected as rejected:
        assert rejected.diagnostics[0].code is RUN_FAILED
        return FAILS
    return value


def theirs(name):
    try:
        return qsharp.eval(f"{name}()")
    except qsharp.QSharpError:
        return FAILS


def pieces(text):
    """The text around the `Double`s, and their values."""
    return DOUBLE.sub("#", text), [float(each) for each in DOUBLE.findall(text)]


@pytest.fixture(scope="module", autouse=True)
def _fresh_oracle():
    qsharp.init()


@pytest.mark.parametrize("line", lines_of("functions.txt"), ids=brief)
def test_value_is_that_of_qdk(line):
    cases = expand(line)
    source = declarations(cases)
    qsharp.eval(source)
    definitions = {each.name: each for each in compile_text(source).definitions}
    simulator = aer.Simulator()  # one for all, which then translates each callable once
    for i, case in enumerate(cases):
        text, doubles = pieces(ours(definitions[f"Case{i}"], simulator))
        expected_text, expected_doubles = pieces(theirs(f"Case{i}"))
        assert text == expected_text, case
        assert doubles == pytest.approx(expected_doubles, rel=1e-9, abs=1e-12), case


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("Binom(60, 30)", "118264581564861424"),
        ("ApproximateFactorial(22) == 1124000727777607680000.0", "true"),
        ("TestArithmeticOp(r => ApplyIfLessL(X, -2L, r[0], r[1][0]), [2, 1], [0L, 0L])", "[0, 1]"),
        ("TestArithmeticOp(r => Adjoint Select([[true]], [], r[0]), [1], [0L])", "[1]"),
        ("DrawRandomBool(2.0)", FAILS),
    ],
)
def test_documented_difference_from_qdk(case, expected):
    assert ours(compile_text(declarations([case])).definitions[0], aer.Simulator()) == expected
