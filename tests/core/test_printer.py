"""What `--emit core` prints. Each program in printed/ stands beside its expected text."""

from pathlib import Path

import pytest

from qsharp_core import terms as t
from qsharp_core.printer import show_definitions, show_type
from qsharp_core.traverse import walk
from qsharp_core.types import INT, QREF, QUBITS, UNIT, Array, Arrow, Cmd, Functors, Product
from support.programs import compile_text

PROGRAMS = sorted((Path(__file__).parent / "printed").glob("*.qs"))


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_program(path):
    printed = show_definitions(compile_text(path.read_text("utf-8")).definitions)
    assert printed == path.with_suffix(".txt").read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("S", "{ S† (qubit) }"),
        ("Rzz", "Controlled Rzz[neg(theta)] (controls#2, qubit0, qubit1)"),
        ("M", "{ measure qubit }"),
        ("MResetZ", "{ measure_reset target }"),
        ("Reset", "{ reset qubit }"),
        ("Measure", "Std.Intrinsic.RequireDistinct(qubits);"),
        ("Std.Random.DrawRandomInt", "{ host DrawRandomInt(min, max) }"),
        ("Message", "{ ret builtin Message(msg) }"),
    ],
)
def test_constant_of_the_library(name, command):
    [user] = compile_text(f"function F() : Unit {{ let _ = {name}; }}").definitions
    [used] = [node.definition for node in walk(user.value) if isinstance(node, t.Global)]
    assert command in show_definitions([used])


def test_lifetimes_stand_on_the_variables_that_have_them():
    [main] = compile_text("operation F() : Unit { use a = Qubit(); let b = [a]; }").definitions
    a, b = (node.var for node in walk(main.value) if isinstance(node, t.Dcl | t.Let))
    printed = show_definitions([main], {a: "κ1", b: "κ2"})
    assert "dcl a′ in let a : qref[κ1] be &a′ in\n    let b : qref[κ2][] be [a] in" in printed


@pytest.mark.parametrize(
    ("type_", "text"),
    [
        (Array(Product((INT, QUBITS))), "(int × qref[κ][])[]"),
        (Arrow(Arrow(INT, INT), Arrow(INT, INT)), "(int → int) → (int → int)"),
        (Arrow(QREF, Cmd(UNIT), Functors.BOTH), "qref → unit cmd is Adj + Ctl"),
        (Arrow(UNIT, Cmd(Product((INT,)))), "unit → (int ×) cmd"),
    ],
)
def test_type(type_, text):
    assert show_type(type_, "κ") == text
