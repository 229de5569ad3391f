"""`--strict` as a user meets it, beside the borrow checker."""

import re

import pytest

from qsharp_core import qsc
from support.project import ROOT, SAMPLES

LENT = "operation Main() : Unit { use q = Qubit(); let a = q; H(q); Reset(a); }"


def codes(report):
    return [each.code for each in report.diagnostics]


def test_the_discipline_is_optional():
    assert codes(qsc.check(source=LENT)) == []
    report = qsc.check(source=LENT, strict=True)
    assert (codes(report), report.obligations.refuted) == (["qubit-loan"], 1)


def test_the_samples_keep_to_it():
    assert codes(qsc.check(sorted(SAMPLES.glob("*.qs")), strict=True)) == []


def test_a_doubt_is_counted():
    drawn = "qs[Std.Math.Floor(Std.Random.DrawRandomDouble(0.0, 0.5))]"
    text = f"operation Main() : Unit {{ use qs = Qubit[2]; let a = {drawn}; H(qs[1]); H(a); }}"
    report = qsc.check(source=text, strict=True)
    assert (codes(report), report.obligations.unproven) == (["qubit-unproven"], 1)


def test_to_allow_a_loan_does_not_hide_a_measurement():
    text = """
        operation Look(a : Qubit, b : Qubit) : Unit { M(a); }
        operation Main() : Unit { use q = Qubit(); Look(q, q); H(q); }"""
    assert codes(qsc.check(source=text, strict=True, allow=["qubit-loan"])) == ["qubit-consumed"]


@pytest.mark.parametrize("strict", [False, True])
def test_the_core_shows_lifetimes(strict):
    text = LENT.replace("H(q);", "")
    assert (
        "let a : qref[κ2 ⊑ κ1] be q in" in qsc.build(source=text, emit="core", strict=strict).text
    )


def test_the_manual_marks_the_lines_that_are_blamed():
    examples = re.findall(
        r"```qsharp\n(.*?)```", (ROOT / "docs/strict.md").read_text("utf-8"), re.S
    )
    assert examples
    for text in examples:
        lines = enumerate(text.splitlines(), 1)
        marked = [(n, code) for n, line in lines for code in re.findall(r"// (qubit-\w+)", line)]
        found = qsc.check(source=text, strict=True).diagnostics
        assert [(each.place.line, each.code) for each in found] == marked


def test_a_doubt_that_both_checks_have_is_voiced_once():
    drawn = "qs[Std.Math.Floor(Std.Random.DrawRandomDouble(0.0, 0.5))]"
    text = f"operation Main() : Unit {{ use qs = Qubit[2]; CNOT(qs[1], {drawn}); }}"
    report = qsc.check(source=text, strict=True)
    assert (codes(report), report.obligations.unproven) == (["qubit-unproven"], 1)
