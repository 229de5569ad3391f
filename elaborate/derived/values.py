"""Literals, names, tuples and arrays, each of which has a direct counterpart in λQ#."""

from qsharp_core import terms as t
from qsharp_core.constants import Op, Pauli, Result
from qsharp_core.elaborate.derived import records
from qsharp_core.elaborate.derived.build import local, prim, tuple_of
from qsharp_core.elaborate.derived.context import Lowering
from qsharp_core.elaborate.scopes import Item, LocalSymbol
from qsharp_core.elaborate.syntax import tree
from qsharp_core.types import DOUBLE, PAULI, RESULT, Array


def literal(cx: Lowering, node: tree.Literal) -> t.Expr:
    type_, span = cx.type_of(node), node.span
    if node.kind is tree.LiteralKind.IMAGINARY:
        return tuple_of([t.Lit(part, type=DOUBLE, span=span) for part in (0.0, node.value)], span)
    if type_ is RESULT:
        return t.Lit(Result(node.value), type=type_, span=span)
    return t.Lit(Pauli(node.value) if type_ is PAULI else node.value, type=type_, span=span)


def path(cx: Lowering, node: tree.Path) -> t.Expr:
    """A variable with any fields after it, a constructor, or an instance of a definition."""
    symbol = cx.symbols[node]
    if isinstance(symbol, LocalSymbol):
        if len(node.parts) == 1:
            return local(cx.variables[symbol], node.span)
        value: t.Expr = local(cx.variables[symbol], node.parts[0].span)
        record = cx.typing.locals[symbol]
        for name in node.parts[1:]:
            value, record = records.select(value, record, name.text, node.span.to(name.span))
        return value
    assert isinstance(symbol, Item)
    if symbol.is_type:
        return records.constructor(cx.type_of(node), node.span)
    arguments = tuple(map(cx.erase, cx.typing.type_arguments.get(node, ())))
    definition = cx.program.definition(symbol)
    return t.Global(definition, arguments, type=cx.type_of(node), span=node.span)


def type_application(cx: Lowering, node: tree.TypeApplication) -> t.Expr:
    return path(cx, node.path)


def tuple_(cx: Lowering, node: tree.Tuple) -> t.Expr:
    return tuple_of(cx.operands(node.items), node.span)


def array(cx: Lowering, node: tree.Array) -> t.Expr:
    return t.ArrayOf(tuple(cx.operands(node.items)), type=cx.type_of(node), span=node.span)


def sized_array(cx: Lowering, node: tree.SizedArray) -> t.Expr:
    return prim(Op.REPEAT, cx.type_of(node), node.span, *cx.operands((node.value, node.size)))


# new T[n]  ⇒  [default, size = n]
def default_array(cx: Lowering, node: tree.DefaultArray) -> t.Expr:
    type_ = cx.type_of(node)
    assert isinstance(type_, Array)
    default = prim(Op.DEFAULT, type_.item, node.span)
    return prim(Op.REPEAT, type_, node.span, default, cx.expression(node.size))
