"""Small programs, each with its verdict and the lines that must be shown."""

import re
from pathlib import Path

import pytest

from support.strictness import strict_verdict

IMPORTS = "import Std.Arrays.*, Std.Math.*, Std.Random.*;\n"
MAIN = "operation Main() : Unit {{ use (q, r, qs) = (Qubit(), Qubit(), Qubit[6]);\n{}}}\n"
HELPERS = {
    "Wire": "struct Wire { From : Qubit, To : Qubit }",
    "Twice": "function Twice(q : Qubit) : (Qubit, Qubit) { (q, q) }",
    "Alike": "function Alike(a : Qubit, b : Qubit) : Bool { a == b }",
    "Coin": "operation Coin() : Bool { use c = Qubit(); H(c); MResetZ(c) == One }",
    "Each": "operation Each(a : Qubit, b : Qubit) : Unit is Ctl { H(a); H(b); }",
    "Ignore": "operation Ignore(q : Qubit) : Unit is Ctl { }",
    "Prepared": "operation Prepared(q : Qubit) : Qubit { H(q); q }",
    "Registers": "operation Registers(xs : Qubit[], ys : Qubit[]) : Unit { }",
}


def cases():
    for path in sorted(Path(__file__).parent.glob("*.txt")):
        for case in path.read_text("utf-8").split("\n== ")[1:]:
            heading, body = case.split("\n", 1)
            verdict, name = heading.split(" ", 1)
            program = body + "\n" if "operation " in body else MAIN.format(body + "\n")
            used = [text for word, text in HELPERS.items() if re.search(rf"\b{word}\b", body)]
            yield pytest.param(verdict, IMPORTS + program + "\n".join(used), id=name)


@pytest.mark.parametrize(("verdict", "text"), list(cases()))
def test_case(verdict, text):
    diagnostics = strict_verdict(text).diagnostics
    expected = [] if verdict == "ok" else [f"qubit-{verdict}"]
    assert [each.code.name for each in diagnostics] == expected
    marked = {n for n, line in enumerate(text.splitlines(), 1) if line.endswith("// here")}
    assert marked <= {place.span.line for each in diagnostics for place in (each, *each.labels)}
