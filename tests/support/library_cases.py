"""The library's text, and the tables of cases under tests/library/cases."""

import re
from itertools import product
from pathlib import Path

from qsharp_core import elaborate

LIBRARY = Path(elaborate.__file__).parent / "library"
CASES = Path(__file__).parent.parent / "library" / "cases"

_NAMESPACES = """
    Arithmetic ArithmeticTestUtils Arrays Convert Diagnostics Logical Math Random Range
    ResourceEstimation StatePreparation TableLookup
"""
IMPORTS = "".join(f"import Std.{name}.*;" for name in _NAMESPACES.split())

# `<a|b>`. The operators of Q# are told from it by the space or `=` after `<`, and by `->` and `=>`.
_CHOICE = re.compile(r"<([^<=\s][^<]*?\|[^<]*?)(?<![=-])>")


_HEAD = re.compile(r"^(function|operation) (\w+)(<.*?>)?(\([^{]*)\{", re.MULTILINE)


def text_of(namespace):
    """All the files of a namespace of `Std` or `QIR`."""
    root, name = namespace.split(".")
    return "".join(path.read_text("utf-8") for path in (LIBRARY / root.lower() / name).glob("*.qs"))


def public_heads(namespace):
    """Each callable's name, the head of a `Wrapper` with its signature, and a call from there."""
    for kind, name, generics, signature in _HEAD.findall(text_of(namespace)):
        arguments = ", ".join(re.findall(r"(\w+) :", signature))
        yield name, f"{kind} Wrapper{generics}{signature}", f"{namespace}.{name}({arguments})"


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
