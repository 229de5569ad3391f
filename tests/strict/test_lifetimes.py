"""The lifetimes in the printed core."""

import pytest

from qsharp_core.strict.lifetimes import lifetimes
from support.programs import compile_text


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("use a = Qubit(); let b = a; let c = b;", {"a": "κ3", "b": "κ4 ⊑ κ3", "c": "κ5 ⊑ κ4"}),
        ("let a = [q] + qs;", {"a": "κ3 ⊑ κ1 ⊓ κ2"}),
        ("let a = qs[Length([q])]; let n = 1;", {"a": "κ3 ⊑ κ2"}),
        ("for a in qs { }", {"a": "κ3 ⊑ κ2"}),
        ("mutable a = [q]; a += qs;", {"a": "κ3 ⊑ κ1 ⊓ κ2"}),
        ("let f = () -> q; let a = f();", {"a": "κ3 ⊑ κ1"}),
        ("let a = { H(q); let b = q; b };", {"a": "κ3 ⊑ κ1", "b": "κ4 ⊑ κ1"}),
    ],
)
def test_an_alias_lives_within_its_lenders(body, expected):
    program = compile_text(f"operation Work(q : Qubit, qs : Qubit[]) : Unit {{ {body} }}")
    shown = {var.name: text for var, text in lifetimes(program.definitions).items()}
    assert shown == {"q": "κ1", "qs": "κ2", **expected}
