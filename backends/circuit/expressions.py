"""Arithmetic on registers, as Qiskit's classical expressions.

Qiskit's integers are unsigned, so an `Int` is held as its 64 bits in two's complement. Sums and
products need nothing more; comparing, dividing and shifting right have to mind the sign.
"""

from qiskit.circuit.classical import expr, types

from qsharp_core.partial.residual import Primitive
from qsharp_core.types import Base

WORD = types.Uint(64)
TYPES = {Base.BOOL: types.Bool(), Base.INT: WORD, Base.DOUBLE: types.Float()}

_ON_BOOLS = {
    Primitive.NOT: expr.logic_not,
    Primitive.AND: expr.logic_and,
    Primitive.OR: expr.logic_or,
}
_ORDERS = {
    Primitive.LT: expr.less,
    Primitive.LE: expr.less_equal,
    Primitive.GT: expr.greater,
    Primitive.GE: expr.greater_equal,
}
_DIRECT = _ORDERS | {
    Primitive.NOT: expr.bit_not,
    Primitive.AND: expr.bit_and,
    Primitive.OR: expr.bit_or,
    Primitive.XOR: expr.bit_xor,
    Primitive.ADD: expr.add,
    Primitive.SUB: expr.sub,
    Primitive.MUL: expr.mul,
    Primitive.DIV: expr.div,
    Primitive.SHL: expr.shift_left,
    Primitive.EQ: expr.equal,
    Primitive.NE: expr.not_equal,
}


def constant(value: bool | int | float) -> expr.Expr:
    return expr.lift(value % 2**64, WORD) if type(value) is int else expr.lift(value)


def apply(primitive: Primitive, operands: list[expr.Expr]) -> expr.Expr | None:
    """None where Qiskit has no way to say it."""
    first = operands[0]
    if primitive is Primitive.READ:
        return first
    if first.type == TYPES[Base.BOOL] and primitive in _ON_BOOLS:
        return _ON_BOOLS[primitive](*operands)
    if first.type == WORD and (signed := _signed(primitive, operands)) is not None:
        return signed
    return _DIRECT[primitive](*operands) if primitive in _DIRECT else None


def _signed(primitive: Primitive, operands: list[expr.Expr]) -> expr.Expr | None:
    left, right = operands[0], operands[-1]
    if primitive in _ORDERS:
        return _ORDERS[primitive](*(expr.bit_xor(each, constant(2**63)) for each in operands))
    if primitive is Primitive.SHR:
        return expr.bit_xor(expr.shift_right(expr.bit_xor(left, _sign(left)), right), _sign(left))
    if primitive in (Primitive.DIV, Primitive.MOD):
        magnitude = expr.div(_negated(left, _sign(left)), _negated(right, _sign(right)))
        quotient = _negated(magnitude, _sign(expr.bit_xor(left, right)))
        return quotient if primitive is Primitive.DIV else expr.sub(left, expr.mul(quotient, right))
    if primitive is Primitive.TO_DOUBLE:
        negative = expr.cast(expr.shift_right(left, constant(63)), types.Float())
        magnitude = expr.cast(_negated(left, _sign(left)), types.Float())
        return expr.mul(magnitude, expr.sub(constant(1.0), expr.mul(constant(2.0), negative)))
    return None


def _sign(word: expr.Expr) -> expr.Expr:
    """All ones if `word` is negative, and zero if not."""
    return expr.sub(constant(0), expr.shift_right(word, constant(63)))


def _negated(word: expr.Expr, sign: expr.Expr) -> expr.Expr:
    """`word`, negated if `sign` is all ones."""
    return expr.sub(expr.bit_xor(word, sign), sign)
