"""Loops.

    while c { B }                     ⇒  while true { if c { B } else { break } }    if c acts
    repeat { B } until c fixup { F }  ⇒  while true { B; if c { break } else { F } }

In `repeat`, a `continue` goes on to the condition. So a body that has one becomes a loop of a
single turn, and a flag tells whether it was left by `break`.
"""

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.elaborate.derived.blocks import contents
from qsharp_core.elaborate.derived.build import boolean, done, integer, local, prim
from qsharp_core.elaborate.derived.context import Lowering, temporary
from qsharp_core.elaborate.derived.patterns import unpack, variable
from qsharp_core.elaborate.syntax import tree
from qsharp_core.source import Span
from qsharp_core.types import BOOL, INT, RANGE, UNIT, Type


def _body(cx: Lowering, node: tree.Block, broke: t.Var | None = None) -> t.Command:
    outer, cx.broke = cx.broke, broke
    body = cx.command(node, UNIT)
    cx.broke = outer
    return body


def for_(cx: Lowering, node: tree.For, type_: Type) -> t.Command:
    items, var = cx.expression(node.iterable), variable(cx, node.pattern)
    outer = cx.begin()
    unpack(cx, node.pattern, var)
    body = cx.end(outer, _body(cx, node.body), node.body.span)
    return t.For(var, items, body, type=UNIT, span=node.span)


def while_(cx: Lowering, node: tree.While, type_: Type) -> t.Command:
    span, outer = node.span, cx.begin()
    test, body = cx.expression(node.condition), _body(cx, node.body)
    if cx.steps:
        body = t.If(test, body, _break(span), type=UNIT, span=span)
        test = boolean(True, span)
    return t.While(test, cx.end(outer, body, span), type=UNIT, span=span)


def repeat(cx: Lowering, node: tree.Repeat, type_: Type) -> t.Command:
    span, outer = node.span, cx.begin()
    if node in cx.typing.continued:
        _single_turn(cx, node.body)
    elif cx.classic and node.body not in cx.typing.diverging:  # its bindings last to the end
        cx.run(contents(cx, node.body, UNIT))
    else:
        cx.run(_body(cx, node.body))
    until = cx.expression(node.until)
    fixup = cx.command(node.fixup, UNIT) if node.fixup else done(span)
    turn = cx.end(outer, t.If(until, _break(node.until.span), fixup, type=UNIT, span=span), span)
    return t.While(boolean(True, span), turn, type=UNIT, span=span)


def _single_turn(cx: Lowering, body: tree.Block) -> None:
    span = body.span
    broke = temporary("broke", BOOL, span, assignable=True)
    once = prim(Op.RANGE, RANGE, span, *[integer(1, span)] * 3)
    cx.steps.append(t.Let(broke, boolean(False, span)))
    cx.run(t.For(temporary("turn", INT, span), once, _body(cx, body, broke), type=UNIT, span=span))
    cx.run(t.If(local(broke, span), _break(span), done(span), type=UNIT, span=span))


def _break(span: Span) -> t.Break:
    return t.Break(type=UNIT, span=span)


def break_(cx: Lowering, node: tree.Break, type_: Type) -> t.Command:
    if cx.broke:
        cx.run(t.Set(cx.broke, boolean(True, node.span), type=UNIT, span=node.span))
    return t.Break(type=type_, span=node.span)


def continue_(cx: Lowering, node: tree.Continue, type_: Type) -> t.Command:
    return t.Continue(type=type_, span=node.span)
