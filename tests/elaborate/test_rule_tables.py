"""No kind of syntax node is forgotten by a pass that looks its rule up in a table."""

from typing import get_args

from attrs import fields

from qsharp_core.elaborate import derived, inference, walk
from qsharp_core.elaborate.syntax import tree

KINDS = {*get_args(tree.Expression), *get_args(tree.Statement)}


def test_inference_has_a_rule_for_each_expression_and_statement():
    assert KINDS - inference._RULES.keys() == set()


def test_lowering_has_a_rule_for_all_but_holes():
    """A hole is lowered with the call or the assignment that it stands in."""
    assert KINDS - derived._RULES.expressions.keys() - derived._RULES.commands.keys() == {tree.Hole}


def test_a_walk_enters_each_node_that_holds_an_expression_or_a_block():
    for kind in KINDS:
        holds = any(word in each.type for each in fields(kind) for word in ("Expression", "Block"))
        assert not holds or kind in walk._CHILDREN, kind
