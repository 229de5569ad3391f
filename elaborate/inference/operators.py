"""The types of unary and binary operators. No operand is ever converted to another type."""

from qsharp_core.diagnostics import Label
from qsharp_core.elaborate.inference import classes
from qsharp_core.elaborate.inference.context import Context
from qsharp_core.elaborate.inference.types import Type
from qsharp_core.elaborate.inference.values import common
from qsharp_core.elaborate.syntax import tree
from qsharp_core.types import BOOL, INT

_CLASSES = {
    "+": "Add",
    "-": "Sub",
    "*": "Mul",
    "/": "Div",
    "%": "Mod",
    **dict.fromkeys(("&&&", "|||", "^^^"), "Integral"),
    **dict.fromkeys(("==", "!="), "Eq"),
    **dict.fromkeys(("<", "<=", ">", ">="), "Ord"),
}
_REASON = "the other operand has this type"


def unary(cx: Context, node: tree.Unary) -> Type:
    if node.operator == "not":
        cx.check(node.operand, BOOL)
        return BOOL
    operand = cx.infer(node.operand)
    classes.require(cx, "Integral" if node.operator == "~~~" else "Signed", operand, node.span)
    return operand


def binary(cx: Context, node: tree.Binary) -> Type:
    if parts := complex_literal(node):
        cx.infer(node.left)
        cx.infer(node.right)
        return cx.types[parts[1]]
    return apply_operator(cx, node.operator, node.left, node.right)


def apply_operator(cx: Context, operator: str, left: tree.Node, right: tree.Node) -> Type:
    if operator in ("and", "or"):
        cx.check(left, BOOL)
        cx.expect(BOOL, cx.aside(right)[0], right.span)
        return BOOL
    type_ = cx.infer(left)
    if operator == "^":
        cx.check(right, classes.exponent(cx, type_, left.span), Label(left.span, "the base"))
    elif operator in ("<<<", ">>>"):
        classes.require(cx, "Integral", type_, left.span)
        cx.check(right, INT)
    else:
        name = _CLASSES[operator]
        if (other := cx.infer(right)) is not type_:
            type_ = common(cx, [(type_, left.span), (other, right.span)], _REASON)
        classes.require(cx, name, type_, left.span)
        if name in ("Eq", "Ord"):
            return BOOL
    return type_


def complex_literal(node: tree.Binary) -> tuple[tree.Expression, tree.Expression] | None:
    """The real and imaginary operands of a literal like `-1.0 + 2.0i`, if `node` is one."""
    left, right = node.left, node.right
    if not (isinstance(right, tree.Literal) and node.operator in ("+", "-")):
        return None
    bare = left.operand if isinstance(left, tree.Unary) and left.operator in ("+", "-") else left
    if not isinstance(bare, tree.Literal):
        return None
    if {bare.kind, right.kind} != {tree.LiteralKind.DOUBLE, tree.LiteralKind.IMAGINARY}:
        return None
    return (left, right) if right.kind is tree.LiteralKind.IMAGINARY else (right, left)
