"""Blocks, which become sequences, and the jumps out of them.

    { s₁; s₂; e }  ⇒  bnd(s₁; _. bnd(s₂; _. e))

Whatever follows a statement that diverges is dropped.
"""

from qsharp_core import terms as t
from qsharp_core.elaborate.derived.build import done, integer
from qsharp_core.elaborate.derived.context import Lowering
from qsharp_core.elaborate.syntax import tree
from qsharp_core.elaborate.walk import yielding_part
from qsharp_core.types import Type


def block(cx: Lowering, node: tree.Block, type_: Type) -> t.Command:
    outer = cx.begin()
    return cx.end(outer, contents(cx, node, type_), node.span)


def contents(cx: Lowering, node: tree.Block, type_: Type) -> t.Command:
    """The last command of a block whose other steps join the present sequence."""
    final = yielding_part(node)
    for each in node.statements:
        if each is final or each in cx.typing.diverging:
            return cx.last(each, type_)
        cx.perform(each)
    if final is None:
        return done(node.span)
    outer = cx.begin()
    return cx.end_statement(outer, cx.last(final, type_), final.span)


def statement(cx: Lowering, node: tree.ExpressionStatement, type_: Type) -> t.Command:
    """A statement that diverges, and so stands last."""
    return cx.command(node.expression, type_)


def item(cx: Lowering, node: tree.Item, type_: Type) -> t.Command:
    """A nested callable is a definition of its own, and leaves nothing where it stood."""
    return done(node.span)


def parallel(cx: Lowering, node: tree.Parallel, type_: Type) -> t.Command:
    """With no limit written, the limit is the largest `Int`."""
    limit = cx.named(cx.expression(node.limit)) if node.limit else integer(2**63 - 1, node.span)
    body = cx.closed(node.body, type_)
    return t.Seq((), body, limit, type=body.type, span=node.span)


def return_(cx: Lowering, node: tree.Return, type_: Type) -> t.Command:
    return t.Return(cx.expression(node.value), type=type_, span=node.span)


def fail(cx: Lowering, node: tree.Fail, type_: Type) -> t.Command:
    return t.Fail(cx.expression(node.message), type=type_, span=node.span)
