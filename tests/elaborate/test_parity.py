"""Whole programs on which the command must do what QDK, or classic QDK, does.

The comments at the top of a case say what it expects: an `expect` of `ok` or an error's code, the
`expect-value` of every shot, or an `expect-qir` pattern. `command` and `flags` change the command.
"""

import re

import pytest

from support.project import ROOT

CASES = sorted((ROOT / "tests/cases/parity").iterdir())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_case(case, qsc):
    header = dict(re.findall(r"^(?://|;) ([a-z-]+): (.*)$", case.read_text("utf-8"), re.MULTILINE))
    flags = header.get("flags", "").split()
    if "expect-value" in header:
        outcome = qsc("run", case, "--shots", 20, "--format", "json", *flags)
        assert outcome.json["counts"] == {header["expect-value"]: 20}
    elif "expect-qir" in header:
        assert re.search(header["expect-qir"], qsc("build", case, "-o", "-", *flags).out)
    else:
        command = header.get("command", "verify" if case.suffix == ".ll" else "check")
        outcome = qsc(command, case, "--format", "json", *flags)
        expected = (0, []) if header["expect"] == "ok" else (1, [header["expect"]])
        assert (outcome.status, outcome.codes) == expected
