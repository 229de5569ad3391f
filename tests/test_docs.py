"""The README and the manual say what is so."""

import os
import re
import shlex
import shutil
from pathlib import Path

import pytest
from attrs import fields

from qsharp_core.limits import Limits, flag_of
from qsharp_core.qsc.catalogue import codes
from support.project import ROOT, SAMPLES

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", (ROOT / page).read_text("utf-8"))


def command_lines(page):
    lines = [line for block in blocks(page, "sh") for line in block.splitlines()]
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("qsc ")]


@pytest.fixture
def with_samples(qsc):
    shutil.copytree(SAMPLES, "samples")
    return qsc


@pytest.mark.parametrize("page", ["README.md", "docs/qir.md"])
def test_the_commands_of_a_page_succeed(with_samples, page):
    statuses = [with_samples(*line).status for line in command_lines(page)]
    assert set(statuses) == {0}


def test_the_commands_of_the_demo_succeed(with_samples):
    recipe = re.search(r"(?m)^demo:.*\n((?:\t.*\n)+)", (ROOT / "Makefile").read_text())[1]
    lines = re.findall(r"\$\(BIN\)/qsc (.*)", recipe)
    assert {with_samples(*line.split()).status for line in lines} == {0}


def test_the_readme_shows_what_is_printed(with_samples):
    (transcript,) = blocks("README.md", "console")
    line, _, shown = transcript.partition("\n")
    outcome = with_samples(*line.split()[2:])
    assert outcome.err + outcome.out == shown


def test_getting_started(qsc, write):
    (program,) = blocks("docs/getting-started.md", "qsharp")
    assert qsc("check", write("Ring.qs", program), "--format", "json").codes == ["qubit-clone"]
    write("Ring.qs", program.replace("DrawRandomInt(1, 4)", "3"))
    assert {qsc(*line).status for line in command_lines("docs/getting-started.md")} == {0}


def test_the_python_example(with_samples):
    (example,) = blocks("docs/python.md", "python")
    names = {}
    exec(example, names)
    assert not names["report"].ok


def test_the_table_of_codes_is_that_of_the_source():
    """`UPDATE_EXPECTED=1` writes it anew."""
    page = ROOT / "docs/diagnostics.md"
    heading = "| Code | Severity | Meaning |\n|---|---|---|\n"
    rows = [f"| `{code.name}` | {code.severity} | {code.meaning} |\n" for code in codes().values()]
    expected = page.read_text("utf-8").partition(heading)[0] + heading + "".join(rows)
    if os.environ.get("UPDATE_EXPECTED"):
        page.write_text(expected, "utf-8")
    assert page.read_text("utf-8") == expected


def test_the_limits_are_documented():
    page = (ROOT / "docs/command.md").read_text("utf-8")
    for limit in fields(Limits):
        assert f"| `{flag_of(limit.name)}` | {limit.default:,} |" in page


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\((?!http)([\w./-]+\.(?:md|png|svg))", page.read_text("utf-8")):
        assert Path(page.parent, target).exists()
    assert page.parent == ROOT or f"(docs/{page.name})" in (ROOT / "README.md").read_text("utf-8")


def test_the_worked_examples_of_the_checker(qsc, write):
    safe, faulty = blocks("docs/checker.md", "qsharp")
    library = faulty.partition("operation Main")[0]
    texts = safe, faulty, faulty.replace("Ring(qs, 4)", "Ring(qs, 1)"), library
    codes = [qsc("check", write("a.qs", text), "--format", "json").codes for text in texts]
    assert codes == [[], ["qubit-clone"], [], ["qubit-precondition"]]
