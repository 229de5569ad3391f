"""docs/lambda-qsharp.md says what the code does: the same examples, and the same rules."""

import re
from pathlib import Path

import pytest

from qsharp_core.printer import show_definitions
from support.programs import compile_text
from support.properties import PROGRAMS

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs/lambda-qsharp.md").read_text("utf-8")
EXAMPLES = re.findall(r"```qsharp\n(.*?)```\n\n```core\n(.*?)```", PAGE, re.DOTALL)


def test_every_example_has_its_core():
    assert len(EXAMPLES) == PAGE.count("```qsharp") > 0


@pytest.mark.parametrize(("source", "core"), EXAMPLES, ids=range(len(EXAMPLES)))
def test_example_is_what_the_printer_prints(source, core):
    assert show_definitions(compile_text(source, name="Example.qs").definitions) == core


@pytest.mark.parametrize(
    ("prefix", "path"),
    [("ty|cmd", "qsharp_core/typecheck/judgements.py"), ("trSm", "tests/support/reference.py")],
)
def test_the_page_and_the_code_have_the_same_rules(prefix, path):
    name = rf"\b((?:{prefix})-[A-Z]\w+)"
    in_code = set(re.findall(name, (ROOT / path).read_text("utf-8")))
    assert set(re.findall(rf"^\| {name}", PAGE, re.MULTILINE)) == in_code


def test_the_page_lists_the_properties():
    listed = re.findall(r"^\| `([a-z]+(?:_[a-z]+)+)` \|", PAGE, re.MULTILINE)
    assert listed == [each.__name__ for each in PROGRAMS]
