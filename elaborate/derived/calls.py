"""Calls and functors. A call of an operation is a command, and that of a function an expression."""

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.elaborate.derived.build import apply, prim, ret
from qsharp_core.elaborate.derived.context import Lowering
from qsharp_core.elaborate.derived.partial_application import partial_application
from qsharp_core.elaborate.scopes import Item
from qsharp_core.elaborate.syntax import tree
from qsharp_core.elaborate.walk import has_hole
from qsharp_core.types import INT, Type, controlled


def call(cx: Lowering, node: tree.Call, type_: Type) -> t.Command:
    if has_hole(node.argument):
        return ret(partial_application(cx, node))
    if node in cx.typing.configured:
        return ret(t.Lit(cx.typing.configured[node], type=cx.type_of(node), span=node.span))
    if isinstance(symbol := cx.symbols.get(node.callee), Item):
        if symbol.is_type:
            return ret(cx.expression(node.argument))
        if symbol is cx.program.signatures.library["Length"]:
            return ret(prim(Op.LENGTH, INT, node.span, cx.expression(node.argument)))
    callee, argument = cx.operands((node.callee, node.argument))
    return apply(callee, argument, node.span)


def functor_application(cx: Lowering, node: tree.FunctorApplication) -> t.Expr:
    operation = cx.expression(node.operand)
    if node.functor is tree.Functor.ADJ:
        return t.Adjoint(operation, type=operation.type, span=node.span)
    return t.Controlled(operation, type=controlled(t.arrow_of(operation)), span=node.span)
