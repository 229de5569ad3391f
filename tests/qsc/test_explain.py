"""Every code can be explained, and its two examples do what the explanation says."""

import re

import pytest

from qsharp_core.qsc.catalogue import codes
from qsharp_core.qsc.options import ALLOWABLE
from support.project import ROOT


def test_the_catalogue_has_every_declared_code():
    declared = {
        name
        for layer in ("qsharp_core", "elaborate", "backends", "qsc")
        for path in (ROOT / layer).rglob("*.py")
        for name in re.findall(r'= Code\(\s*"([\w-]+)"', path.read_text("utf-8"))
    }
    assert set(codes()) == declared >= set(ALLOWABLE)


@pytest.mark.parametrize("name", [code.name for code in codes().values() if code.command])
def test_the_examples_fail_and_pass(qsc, write, name):
    code = codes()[name]
    command, *flags = code.command.split()
    file = "Main.ll" if command == "verify" else "Main.qs"
    failing = qsc(command, write(file, code.failing), *flags, "--format", "json")
    mended = qsc(command, write(file, code.mended), *flags, "--format", "json")
    assert set(failing.codes) == {code.name}
    assert (mended.status, mended.codes) == (0, [])


def test_explain(qsc):
    listed = re.findall(r"^\S+", qsc("explain").out, re.MULTILINE)
    assert listed == list(codes())
    assert "CNOT" in qsc("explain", "qubit-clone").out
    assert "did you mean `qubit-clone`?" in qsc("explain", "qubit-clones").err
    (described,) = qsc("explain", "qubit-clone", "--format", "json").json["codes"]
    assert described["failing"] == codes()["qubit-clone"].failing
