"""Each program here stands beside what the command on its first line prints about it.

After changing a message on purpose, run the tests with `UPDATE_EXPECTED=1` and read the diff.
"""

import os
from pathlib import Path

import pytest

PROGRAMS = sorted(Path(__file__).parent.glob("*.qs"))


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.stem)
def test_the_printed_diagnostics(qsc, write, program):
    text = program.read_text("utf-8")
    command, *flags = text.splitlines()[0].removeprefix("//").split()
    printed = qsc(command, write(program.name, text), *flags).err
    expected = program.with_suffix(".txt")
    if os.environ.get("UPDATE_EXPECTED"):
        expected.write_text(printed, "utf-8")
    assert printed == expected.read_text("utf-8") != ""
