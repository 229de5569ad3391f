"""The tables of cases under tests/library/cases."""

import re
from itertools import product
from pathlib import Path

CASES = Path(__file__).parent.parent / "library" / "cases"

_NAMESPACES = """
    Arithmetic ArithmeticTestUtils Arrays Convert Diagnostics Logical Math Random Range
    ResourceEstimation StatePreparation TableLookup
"""
IMPORTS = "".join(f"import Std.{name}.*;" for name in _NAMESPACES.split())

# `<a|b>`. The operators of Q# are told from it by the space or `=` after `<`, and by `->` and `=>`.
_CHOICE = re.compile(r"<([^<=\s][^<]*?\|[^<]*?)(?<![=-])>")


def lines_of(name):
    """The lines of a table, without its comments."""
    lines = (CASES / name).read_text(encoding="utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def expand(line):
    """One case for each way to make the choices `<a|b>` of a line."""
    parts = _CHOICE.split(line)
    options = [part.split("|") if i % 2 else [part] for i, part in enumerate(parts)]
    return ["".join(chosen) for chosen in product(*options)]


def brief(line):
    """A line as the name of a test."""
    return re.sub(r"\W+", "-", line).strip("-")[:60]
