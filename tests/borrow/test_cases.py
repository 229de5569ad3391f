"""The programs and projects of tests/cases that say in their first lines what the command finds.

`expect` is `ok` or the code of an error, and `expect-warning` the code of a warning that passes.
`command` and `flags` replace a plain `check`. A safe program with a `// driver` is checked without
it too.
"""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1] / "cases"
FOLDERS = "truth", "libraries", "effort", "corners"
CASES = [case for folder in FOLDERS for case in sorted((ROOT / folder).iterdir())]
DRIVER = "\n// driver\n"


def text_of(case):
    return (case if case.is_file() else case / "case.txt").read_text("utf-8")


def header(text, name):
    found = re.search(rf"^(?://|;) {name}: (.*)", text, re.MULTILINE)
    return found and found.group(1)


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.parent.name}/{case.stem}")
def test_a_case_gets_what_it_expects(qsc, write, case):
    text = text_of(case)
    command = "verify" if case.suffix == ".ll" else header(text, "command") or "check"
    flags = (header(text, "flags") or "").split() + ["-o", "out.ll"] * (command == "build")
    error, warning = header(text, "expect"), header(text, "expect-warning")
    paths = [case]
    if error == "ok" and DRIVER in text:
        paths.append(write("library.qs", text.partition(DRIVER)[0]))
    for path in paths:
        outcome = qsc(command, path, *flags, "--format", "json")
        if error == "ok":
            assert (outcome.status, outcome.codes) == (0, [])
        else:
            assert outcome.status == (0 if warning else 1)
            assert (warning or error) in outcome.codes
