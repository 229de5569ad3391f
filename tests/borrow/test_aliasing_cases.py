"""Every program of tests/cases/aliasing, whole and as a library without its driver."""

import re
from pathlib import Path

import pytest

from support.borrowing import verdict_of

CASES = sorted((Path(__file__).parents[1] / "cases" / "aliasing").glob("*.qs"))
DRIVER = "\n// driver\n"
LIBRARIES = [case for case in CASES if DRIVER in case.read_text("utf-8")]


def expected_of(text):
    return re.search(r"// expect: (.*)", text).group(1)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_a_whole_program_gets_its_code_at_a_marked_line(case):
    text = case.read_text("utf-8")
    diagnostics = verdict_of(text).diagnostics
    assert {each.code.name for each in diagnostics} == {expected_of(text)} - {"ok"}
    marked = {n for n, line in enumerate(text.splitlines(), 1) if line.endswith("// here")}
    assert {each.span.line for each in diagnostics} <= marked


@pytest.mark.parametrize("case", LIBRARIES, ids=lambda case: case.stem)
def test_a_library_is_proved_for_every_size_or_shown_to_need_something(case):
    text = case.read_text("utf-8")
    found = [each.code.name for each in verdict_of(text.partition(DRIVER)[0]).diagnostics]
    allowed = [[]] if expected_of(text) == "ok" else [["qubit-clone"], ["qubit-precondition"]]
    assert found in allowed
