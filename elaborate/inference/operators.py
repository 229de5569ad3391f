"""The types of unary and binary operators. No operand is ever converted to another type."""

from qsharp_core.diagnostics import Label
from qsharp_core.elaborate.inference import classes
from qsharp_core.elaborate.inference.context import Inference
from qsharp_core.elaborate.inference.types import INVALID, Type
from qsharp_core.elaborate.inference.values import common
from qsharp_core.elaborate.syntax import tree
from qsharp_core.source import Span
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


def unary(cx: Inference, node: tree.Unary) -> Type:
    if node.operator == "not":
        cx.check(node.operand, BOOL)
        return BOOL
    operand = cx.infer(node.operand)
    classes.require(cx, "Integral" if node.operator == "~~~" else "Signed", operand, node.span)
    return operand


def binary(cx: Inference, node: tree.Binary) -> Type:
    if is_complex_literal(node):
        return cx.signatures.complex(node.span)
    return apply_operator(cx, node.operator, node.left, node.right)


def apply_operator(cx: Inference, operator: str, left: tree.Node, right: tree.Node) -> Type:
    if operator in ("and", "or"):
        cx.check(left, BOOL)
        cx.expect(BOOL, cx.infer_branch(right)[0], right.span)
        return BOOL
    type_ = cx.infer(left)
    if operator == "^":
        cx.check(right, classes.exponent(cx, type_, left.span), Label(left.span, "the base"))
    elif operator in ("<<<", ">>>"):
        classes.require(cx, "Integral", type_, left.span)
        cx.check(right, INT)
    else:
        return _on_equal_types(cx, _CLASSES[operator], (type_, left.span), right)
    return type_


def _on_equal_types(cx: Inference, name: str, left: tuple[Type, Span], right: tree.Node) -> Type:
    """Two operands of one type, which is in the class `name`. At most one error is reported."""
    (type_, span), other = left, cx.infer(right)
    before = cx.error_count
    if other is not type_:
        type_ = common(cx, [left, (other, right.span)], "the other operand has this type")
    if cx.error_count == before:
        classes.require(cx, name, type_, span)
    if name in ("Eq", "Ord"):
        return BOOL
    return type_ if cx.error_count == before else INVALID


def is_complex_literal(node: tree.Binary) -> bool:
    """Whether `node` is like `-1.0 + 2.0i`, the one place where a Double may meet a Complex."""
    left, right = node.left, node.right
    if not (isinstance(right, tree.Literal) and node.operator in ("+", "-")):
        return False
    if isinstance(left, tree.Unary) and left.operator in ("+", "-"):
        left = left.operand
    kinds = {tree.LiteralKind.DOUBLE, tree.LiteralKind.IMAGINARY}
    return isinstance(left, tree.Literal) and {left.kind, right.kind} == kinds
