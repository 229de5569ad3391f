"""Assignment, which λQ# allows only of a whole variable.

x op= e ⇒ x := x op e                  x w/= i <- e ⇒ x := x w/ i <- e
(x, y) = e ⇒ let p = e; x := p.0; y := p.1
x[i][j] = e ⇒ x := x w/ i <- (x[i] w/ j <- e)
"""

from collections.abc import Callable

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.elaborate.derived import slices
from qsharp_core.elaborate.derived.build import done, local, prim, project
from qsharp_core.elaborate.derived.context import Lowering
from qsharp_core.elaborate.derived.operators import apply_operator
from qsharp_core.elaborate.scopes import LocalSymbol
from qsharp_core.elaborate.syntax import tree
from qsharp_core.source import Span
from qsharp_core.types import UNIT, Array, Type


def assign(cx: Lowering, node: tree.Assign, type_: Type) -> t.Command:
    if isinstance(node.target, tree.Index):
        return _assign_item(cx, node, node.target)
    if node.operator is None:
        return _store(cx, node.target, cx.expression(node.value), node.span)
    old = cx.expression(node.target)
    if isinstance(old.type, Array):
        # As in QDK, `a += e` appends to what `a` holds after `e` has run, and `e` may assign `a`.
        new: t.Expr = prim(Op.ADD, old.type, node.span, old, cx.expression(node.value))
    else:
        new = apply_operator(cx, node.operator, old, node.value, old.type, node.span)
    return _store(cx, node.target, new, node.span)


def assign_update(cx: Lowering, node: tree.AssignUpdate, type_: Type) -> t.Command:
    return _store(cx, node.target, slices.update(cx, node), node.span)


def _variable(cx: Lowering, target: tree.Expression) -> t.Var:
    symbol = cx.symbols[target]
    assert isinstance(symbol, LocalSymbol)
    return cx.variables[symbol]


def _store(cx: Lowering, target: tree.Expression, value: t.Expr, span: Span) -> t.Command:
    if isinstance(target, tree.Path):
        cx.assigned.append(var := _variable(cx, target))
        return t.Set(var, value, type=UNIT, span=span)
    if isinstance(target, tree.Index):  # Only classic Q# has an item inside a tuple of targets.
        return _store_item(cx, target, lambda _: value, span)
    if isinstance(target, tree.Tuple) and isinstance(value, t.Tuple):
        parts = [cx.named(item) for item in value.items]
    else:
        whole = cx.named(value)
        count = len(target.items) if isinstance(target, tree.Tuple) else 0
        parts = [project(whole, index, span) for index in range(count)]
    if isinstance(target, tree.Tuple):
        for item, part in zip(target.items, parts, strict=True):
            cx.run(_store(cx, item, part, span))
    return done(span)


def _assign_item(cx: Lowering, node: tree.Assign, target: tree.Index) -> t.Command:
    """`x[i][j] = e` and `x[i][j] op= e`."""
    if node.operator is None and isinstance(target.array, tree.Path):
        subscript, new = cx.operands((target.index, node.value))
        array = cx.expression(target.array)
        updated = slices.write(cx, array, subscript, target.index, new, target.span)
        return _store(cx, target.array, updated, node.span)

    def new_item(old: t.Expr) -> t.Expr:
        if node.operator is None:
            return cx.expression(node.value)
        return apply_operator(cx, node.operator, old, node.value, old.type, node.span)

    return _store_item(cx, target, new_item, node.span)


def _store_item(
    cx: Lowering, item: tree.Index, new_item: Callable[[t.Expr], t.Expr], span: Span
) -> t.Command:
    """Replace `x[i][j]` with `new_item` of it. Each subscript is evaluated once, before that."""
    levels: list[tree.Index] = []
    target: tree.Expression = item
    while isinstance(target, tree.Index):
        levels.insert(0, target)
        target = target.array
    arrays: list[t.Expr] = [local(_variable(cx, target), target.span)]
    subscripts = [cx.named(cx.expression(level.index)) for level in levels]
    for level, subscript in zip(levels, subscripts, strict=True):
        arrays.append(slices.read(cx, arrays[-1], subscript, level.index, level.span))
    new = new_item(arrays.pop())
    for level, array, subscript in reversed(list(zip(levels, arrays, subscripts, strict=True))):
        new = slices.write(cx, array, subscript, level.index, new, level.span)
    return _store(cx, target, new, span)
