"""Patterns, which become projections.

let (a, b) = e;  ⇒  let x = e; let a = x.0; let b = x.1;
"""

from qsharp_core import terms as t
from qsharp_core.elaborate.derived.build import done, local, project
from qsharp_core.elaborate.derived.context import Lowering, temporary
from qsharp_core.elaborate.scopes import LocalSymbol
from qsharp_core.elaborate.syntax import tree
from qsharp_core.types import UNIT, Type


def variable(cx: Lowering, pattern: tree.Pattern) -> t.Var:
    """The variable for all that `pattern` matches. `unpack` binds the names inside a tuple."""
    type_, symbol = cx.type_of(pattern), cx.symbols.get(pattern)
    if not isinstance(symbol, LocalSymbol):
        return temporary(
            "tuple" if isinstance(pattern, tree.TuplePattern) else "unused", type_, pattern.span
        )
    cx.variables[symbol] = var = t.Var(symbol.name, type_, symbol.span, symbol.mutable)
    return var


def unpack(cx: Lowering, pattern: tree.Pattern, whole: t.Var) -> None:
    if isinstance(pattern, tree.TuplePattern):
        for index, item in enumerate(pattern.items):
            if not isinstance(item, tree.DiscardPattern):
                bind(cx, item, project(local(whole, item.span), index, item.span))


def bind(cx: Lowering, pattern: tree.Pattern, value: t.Expr) -> None:
    if isinstance(pattern, tree.TuplePattern) and isinstance(value, t.Tuple):
        for item, part in zip(pattern.items, value.items, strict=True):
            bind(cx, item, part)
        return
    var = variable(cx, pattern)
    cx.steps.append(t.Let(var, value))
    unpack(cx, pattern, var)


def let(cx: Lowering, node: tree.Let, type_: Type) -> t.Command:
    command = cx.command(node.value, cx.type_of(node.value))
    if isinstance(command, t.Ret) or node.mutable or command.type is UNIT:
        bind(cx, node.pattern, cx.value_of(command))
    else:
        var = variable(cx, node.pattern)
        cx.steps.append(t.Bnd(var, command))
        unpack(cx, node.pattern, var)
    return done(node.span)


def parameters(cx: Lowering, pattern: tree.Pattern) -> list[tuple[tree.Pattern, t.Var]]:
    """The parameters of a `Lam` that takes what `pattern` matches, each still to be unpacked."""
    if isinstance(pattern, tree.TuplePattern) and len(pattern.items) != 1:
        return [(item, variable(cx, item)) for item in pattern.items]
    return [(pattern, variable(cx, pattern))]
