"""The reference interpreter itself, on programs whose meaning can be worked out by hand."""

from math import cos, sin

import pytest

from support.programs import compile_text
from support.reference import CLONED, FAILED, RELEASED, TooLong, distribution, explore

ESCAPED = "let t = { use t = Qubit(); t };"


def endings_of(body, result="Unit", **options):
    text = f"operation Main() : {result} {{ use (a, b) = (Qubit(), Qubit()); {body} }}"
    return explore(compile_text(text).entry.value, **options)


@pytest.mark.parametrize(
    ("body", "result", "expected"),
    [
        ("H(a); CNOT(a, b); [M(a), M(b)]", "Result[]", {"[Zero, Zero]": 0.5, "[One, One]": 0.5}),
        ("Ry(1.0, a); M(a)", "Result", {"Zero": cos(0.5) ** 2, "One": sin(0.5) ** 2}),
        ("H(a); CNOT(a, b); Reset(a); M(b)", "Result", {"Zero": 0.5, "One": 0.5}),
        ("X(a); [MResetZ(a), M(a)]", "Result[]", {"[One, Zero]": 1}),
        ("H(a); Controlled Rz([a], (2.0 * Std.Math.PI(), b)); MResetX(a)", "Result", {"One": 1}),
        (
            "mutable n = 0; repeat { H(a); n += 1; } until MResetZ(a) == One or n == 3; n",
            "Int",
            {"1": 0.5, "2": 0.25, "3": 0.25},
        ),
        ("(-7 / 2, -7 % 2, (1 <<< 63) - 1)", "(Int, Int, Int)", {f"(-3, -1, {2**63 - 1})": 1}),
        ("H(a); if M(a) == One { CNOT(a, a); }", "Unit", {"()": 0.5, CLONED: 0.5}),
    ],
)
def test_distribution(body, result, expected):
    assert distribution(endings_of(body, result)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("body", "outcome"),
    [
        ("let c = a; CNOT(a, c);", CLONED),
        ("SWAP(a, a);", CLONED),
        ("Controlled X([a, a], b);", CLONED),
        ("Controlled Controlled X([a], ([a], b));", CLONED),
        ("Controlled ApplyToEachC([a], (X, [a][...-1]));", "()"),
        ("let skip = q => (); Controlled skip([a], a);", CLONED),
        ("let flip = CNOT(a, _); Controlled flip([a], b);", CLONED),
        ("let _ = Measure([PauliZ, PauliZ], [a, a]);", CLONED),
        (ESCAPED, "()"),
        (ESCAPED + "I(t);", RELEASED),
        (ESCAPED + "let _ = M(t);", RELEASED),
        (ESCAPED + "use fresh = Qubit(); Reset(t);", RELEASED),
        ("mutable t = a; for _ in 0..1 { use c = Qubit(); t = c; break; } I(t);", RELEASED),
        ("X(a);", FAILED),
        ("borrow c = Qubit(); X(c); return ();", "()"),
        ("X(a); return ();", FAILED),
        ("X(a); let _ = M(a);", "()"),
        ("let _ = M(a); X(a);", FAILED),
        ("CNOT([a][1], a);", FAILED),
        ('fail "first"; CNOT(a, a);', FAILED),
    ],
)
def test_outcome(body, outcome):
    assert [ending.outcome for ending in endings_of(body)] == [outcome]


def test_an_endless_run_is_given_up():
    with pytest.raises(TooLong):
        endings_of("while true { }", transitions=1000)
