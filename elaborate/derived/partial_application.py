"""Partial application. The callee and the given arguments are evaluated at once.

    f(e, _)  ⇒  let g = f; let a = e; x => g(a, x)

The lambda supports the functors that `f` does.
"""

from collections.abc import Callable

from qsharp_core import terms as t
from qsharp_core.elaborate.derived.build import apply, local, project, tuple_of
from qsharp_core.elaborate.derived.context import Lowering, temporary
from qsharp_core.elaborate.derived.specializations import Form, from_body
from qsharp_core.elaborate.syntax import tree
from qsharp_core.elaborate.walk import has_hole
from qsharp_core.types import Arrow


def partial_application(cx: Lowering, node: tree.Call) -> t.Expr:
    arrow = cx.type_of(node)
    assert isinstance(arrow, Arrow)
    callee = cx.named(cx.expression(node.callee))
    rest = temporary("rest", arrow.param, node.argument.span)
    argument = _filled(cx, node.argument, lambda hole: local(rest, hole.span))
    body = Form(None, apply(callee, argument, node.span))
    return from_body(cx, (rest,), body, arrow, node.span)


def _filled(cx: Lowering, node: tree.Expression, source: Callable[[tree.Node], t.Expr]) -> t.Expr:
    """`node` with its holes filled from `source`, which is a tuple if several items have holes."""
    if not has_hole(node):
        return cx.named(cx.expression(node))
    if not isinstance(node, tree.Tuple):
        return source(node)
    waiting = [item for item in node.items if has_hole(item)]

    def part(item: tree.Expression) -> Callable[[tree.Node], t.Expr]:
        if len(waiting) == 1:
            return source
        return lambda hole: project(source(hole), waiting.index(item), hole.span)

    return tuple_of([_filled(cx, item, part(item)) for item in node.items], node.span)
