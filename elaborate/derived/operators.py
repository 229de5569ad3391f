"""Operators. Most are primitives, and the rest are derived:

a and b ⇒ a ? b | false        a or b ⇒ a ? true | b        +a ⇒ a
a * b, on Complex ⇒ TimesC(a, b), and so on
"""

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.elaborate.derived.build import argument_of, boolean, prim, ret, tuple_of
from qsharp_core.elaborate.derived.conditionals import branch
from qsharp_core.elaborate.derived.context import Lowering
from qsharp_core.elaborate.inference.operators import is_complex_literal
from qsharp_core.elaborate.syntax import tree
from qsharp_core.source import Span
from qsharp_core.types import BOOL, DOUBLE, INT, Product, Type

_OPS = {op.value: op for op in Op}
_ON_COMPLEX = {
    Op.NEG: "NegationC",
    Op.ADD: "PlusC",
    Op.SUB: "MinusC",
    Op.MUL: "TimesC",
    Op.DIV: "DividedByC",
    Op.POW: "PowC",
}
_SMALLEST_INT = -(2**63)


def unary(cx: Lowering, node: tree.Unary) -> t.Expr:
    operand = cx.expression(node.operand)
    if node.operator == "+":
        return operand
    if node.operator == "-":
        return _negated(cx, operand, node.span)
    return prim(_OPS[node.operator], operand.type, node.span, operand)


def _negated(cx: Lowering, operand: t.Expr, span: Span) -> t.Expr:
    if isinstance(operand, t.Lit) and isinstance(value := operand.value, int | float):
        wraps = operand.type is INT and value == _SMALLEST_INT
        return t.Lit(value if wraps else -value, type=operand.type, span=span)
    return _operation(cx, Op.NEG, operand.type, span, [operand])


def binary(cx: Lowering, node: tree.Binary) -> t.Expr:
    if is_complex_literal(node):
        return _complex_literal(node)
    left = cx.expression(node.left)
    return apply_operator(cx, node.operator, left, node.right, cx.type_of(node), node.span)


def apply_operator(
    cx: Lowering, operator: str, left: t.Expr, right: tree.Node, type_: Type, span: Span
) -> t.Expr:
    if operator not in ("and", "or"):
        return _operation(cx, _OPS[operator], type_, span, cx.operands((right,), left))
    rest, settled = cx.closed(right, BOOL), ret(boolean(operator == "or", span))
    then, otherwise = (rest, settled) if operator == "and" else (settled, rest)
    return cx.value_of(branch(left, then, otherwise, BOOL, span))


def _operation(cx: Lowering, op: Op, type_: Type, span: Span, operands: list[t.Expr]) -> t.Expr:
    if not isinstance(type_, Product):  # Complex is the only tuple that has arithmetic
        return t.Prim(op, tuple(operands), type=type_, span=span)
    definition = cx.program.definition(cx.program.signatures.library[_ON_COMPLEX[op]])
    callee = t.Global(definition, type=definition.type, span=span)
    return t.Ap(callee, argument_of(operands, span), type=type_, span=span)


# x - yi  ⇒  (x, -y)
def _complex_literal(node: tree.Binary) -> t.Expr:
    left = node.left
    terms = [(left.operator, left.operand) if isinstance(left, tree.Unary) else ("+", left)]
    terms.append((node.operator, node.right))
    parts: dict[bool, t.Expr] = {}
    for sign, literal in terms:
        assert isinstance(literal, tree.Literal)
        value = -float(literal.value) if sign == "-" else literal.value
        parts[literal.kind is tree.LiteralKind.IMAGINARY] = t.Lit(
            value, type=DOUBLE, span=node.span
        )
    return tuple_of([parts[False], parts[True]], node.span)
