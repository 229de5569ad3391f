"""What each `Op` means on known values.

`meaning` is the definition. The translator writes the commonest cases out in Python's own
operators, and a test holds the two equal.
"""

import operator
from collections.abc import Callable
from typing import TypeAlias

from qsharp_core import types
from qsharp_core.constants import Op, Pauli, Result
from qsharp_core.evaluate import arrays, numbers
from qsharp_core.evaluate.numbers import wrap
from qsharp_core.evaluate.values import (
    LOSS,
    Bindings,
    InvalidCallable,
    InvalidQubit,
    Range,
    Value,
    show,
)
from qsharp_core.terms import Prim
from qsharp_core.types import BIGINT, DOUBLE, INT, Array, Arrow, Product, Type

Function: TypeAlias = Callable[..., Value]


def equal(a: Value, b: Value) -> bool:
    """Python's `==` takes a NaN inside a list or a tuple to equal itself."""
    if isinstance(a, list | tuple):
        return len(a) == len(b) and all(map(_equal_items, a, b))
    return bool(a == b)


def _equal_items(a: Value, b: Value) -> bool:
    """As in QDK, comparing a lost result is no fault inside an array or a tuple."""
    return a is b if a is LOSS or b is LOSS else equal(a, b)


_ON_ANY_TYPE: dict[Op, Function] = {
    Op.NEG: operator.neg,
    Op.ADD: operator.add,
    Op.SUB: operator.sub,
    Op.MUL: operator.mul,
    Op.MOD: numbers.remainder,
    Op.BIT_NOT: operator.invert,
    Op.BIT_AND: operator.and_,
    Op.BIT_OR: operator.or_,
    Op.BIT_XOR: operator.xor,
    Op.NOT: operator.not_,
    Op.EQ: equal,
    Op.NE: lambda a, b: not equal(a, b),
    Op.LT: operator.lt,
    Op.LE: operator.le,
    Op.GT: operator.gt,
    Op.GE: operator.ge,
    Op.SHOW: show,
    Op.RANGE: Range,
    Op.RANGE_START: operator.attrgetter("start"),
    Op.RANGE_STEP: operator.attrgetter("step"),
    Op.RANGE_END: operator.attrgetter("end"),
    Op.LENGTH: len,
    Op.REPEAT: arrays.repeat,
    Op.INDEX: arrays.index,
    Op.SLICE: arrays.slice_,
    Op.UPDATE: arrays.update,
    Op.UPDATE_SLICE: arrays.update_slice,
}

_ON_NUMBERS: dict[tuple[Op, Type], Function] = {
    (Op.NEG, INT): lambda a: wrap(-a),
    (Op.ADD, INT): lambda a, b: wrap(a + b),
    (Op.SUB, INT): lambda a, b: wrap(a - b),
    (Op.MUL, INT): lambda a, b: wrap(a * b),
    (Op.DIV, INT): numbers.int_quotient,
    (Op.POW, INT): numbers.int_power,
    (Op.SHL, INT): numbers.int_shift_left,
    (Op.SHR, INT): numbers.int_shift_right,
    (Op.MUL, BIGINT): numbers.big_product,
    (Op.DIV, BIGINT): numbers.quotient,
    (Op.POW, BIGINT): numbers.big_power,
    (Op.SHL, BIGINT): numbers.big_shift_left,
    (Op.SHR, BIGINT): numbers.big_shift_right,
    (Op.DIV, DOUBLE): numbers.double_quotient,
    (Op.MOD, DOUBLE): numbers.double_remainder,
    (Op.POW, DOUBLE): numbers.double_power,
}

# A `Complex` is a pair of doubles. It meets an operator only in a generic with a class constraint.
_ON_COMPLEX: dict[Op, Function] = {
    Op.NEG: lambda a: (-a[0], -a[1]),
    Op.ADD: lambda a, b: (a[0] + b[0], a[1] + b[1]),
    Op.SUB: lambda a, b: (a[0] - b[0], a[1] - b[1]),
    Op.MUL: numbers.complex_product,
    Op.DIV: numbers.complex_quotient,
    Op.POW: numbers.complex_power,
}


def meaning(term: Prim, bindings: Bindings) -> Function:
    """The function from the values of `term`'s operands to its own. It may raise a `Fault`."""
    result = types.substitute(term.type, bindings)
    if term.op is Op.DEFAULT:
        return lambda: default(result)
    if term.op is Op.ADD and (result is types.STRING or isinstance(result, Array)):
        return arrays.concatenate
    if term.op in _ON_COMPLEX and isinstance(result, Product):
        return _ON_COMPLEX[term.op]
    return _ON_NUMBERS.get((term.op, result)) or _ON_ANY_TYPE[term.op]


_DEFAULTS: dict[Type, Value] = {
    types.UNIT: (),
    types.BOOL: False,
    INT: 0,
    BIGINT: 0,
    DOUBLE: 0.0,
    types.STRING: "",
    types.RESULT: Result.ZERO,
    types.PAULI: Pauli.I,
    types.RANGE: Range(1, 1, 0),
}


def default(type_: Type) -> Value:
    match type_:
        case Array():
            return []
        case Product(items):
            return tuple(map(default, items))
        case Arrow():
            return InvalidCallable()
        case types.QREF:
            return InvalidQubit()
        case _:
            return _DEFAULTS[type_]
