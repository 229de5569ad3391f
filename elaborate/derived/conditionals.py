"""Branches. One whose arms are both pure is an expression, and any other a command.

if a { A } elif b { B }  ⇒  if a A (if b B (ret triv))
"""

from qsharp_core import terms as t
from qsharp_core.elaborate.derived.build import done, ret
from qsharp_core.elaborate.derived.context import Lowering
from qsharp_core.elaborate.syntax import tree
from qsharp_core.source import Span
from qsharp_core.types import Type


def branch(
    test: t.Expr, then: t.Command, otherwise: t.Command, type_: Type, span: Span
) -> t.Command:
    if isinstance(then, t.Ret) and isinstance(otherwise, t.Ret):
        return ret(t.Cond(test, then.value, otherwise.value, type=type_, span=span))
    return t.If(test, then, otherwise, type=type_, span=span)


def conditional(cx: Lowering, node: tree.Conditional, type_: Type) -> t.Command:
    test = cx.expression(node.condition)
    then, otherwise = cx.closed(node.then, type_), cx.closed(node.otherwise, type_)
    return branch(test, then, otherwise, type_, node.span)


def if_(cx: Lowering, node: tree.If, type_: Type) -> t.Command:
    """The steps of a later condition belong to the `else` of the branch before it."""
    arms: list[tuple[t.Expr, t.Command, Span, list[t.Step]]] = []
    for condition, body in node.branches:
        test, then = cx.expression(condition), cx.closed(body, type_)
        span = condition.span.to(node.span) if arms else node.span
        arms.append((test, then, span, cx.begin()))
    rest = cx.closed(node.otherwise, type_) if node.otherwise else done(node.span)
    for test, then, span, outer in reversed(arms):
        rest = branch(test, then, cx.end(outer, rest, span), type_, span)
    return rest
