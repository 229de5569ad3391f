"""Each file in errors/ stands beside what a user is told about it."""

from pathlib import Path

import pytest

from qsharp_core.diagnostics import Rejected
from support.syntax import expression, file

FILES = sorted(Path(__file__).with_name("errors").glob("*.qs"))


def report(text):
    lines = []
    for error in file(text).diagnostics:
        line, column = error.span.source.position(error.span.start)
        lines.append(f"{line}:{column} {error.code.name}: {error.message}")
        lines += [f"    line {label.span.line}: {label.message}" for label in error.labels]
        if error.help_text:
            lines.append(f"    help: {error.help_text}")
    return "".join(f"{line}\n" for line in lines)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_report(path):
    expected = path.with_suffix(".txt").read_text(encoding="utf-8")
    assert report(path.read_text(encoding="utf-8")) == expected


def test_openqasm_is_one_error():
    assert report("OPENQASM 3.0;\nqubit q;\nh q;\n") == "1:1 syntax: this is OpenQASM, not Q#\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "expected an expression, found the end of the text"),
        ("F(1", "expected `,` or `\\)`, found the end of the text"),
        ("F(1) G", "expected nothing more, found `G`"),
        ("F(“some more words”)", "unexpected character `“`"),
        ("{ a b }", "expected `;`, found `b`"),
    ],
)
def test_an_entry_expression_is_refused(text, message):
    with pytest.raises(Rejected, match=message):
        expression(text)
