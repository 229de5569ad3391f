"""The signatures of the constants of λQ#."""

from collections.abc import Sequence

from qsharp_core.constants import Constant, Op, Pauli, Result
from qsharp_core.types import (
    BIGINT,
    BOOL,
    DOUBLE,
    INT,
    PAULI,
    RANGE,
    RESULT,
    STRING,
    Array,
    Type,
    TypeVar,
)

_LITERALS: dict[type, tuple[Type, ...]] = {
    bool: (BOOL,),
    int: (INT, BIGINT),
    float: (DOUBLE,),
    str: (STRING,),
    Result: (RESULT,),
    Pauli: (PAULI,),
}


def literal_types(value: Constant) -> tuple[Type, ...]:
    return _LITERALS.get(type(value), ())


def signature(op: Op, first: Type, result: Type) -> tuple[Sequence[Type], Type] | None:
    """The instance of `op` for this first operand and claimed result, if there is one.

    Inference has checked the class constraints of a type variable, so it passes for any operand.
    """
    integral = first in (INT, BIGINT) or isinstance(first, TypeVar)
    numeric = integral or first is DOUBLE
    match op:
        case Op.ADD if isinstance(result, Array) or result is STRING:
            return (result, result), result
        case Op.ADD | Op.SUB | Op.MUL | Op.DIV | Op.MOD if numeric:
            return (first, first), first
        case Op.NEG if numeric:
            return (first,), first
        case Op.POW if numeric:
            return (first, INT if first is BIGINT else first), first
        case Op.BIT_NOT if integral:
            return (first,), first
        case Op.BIT_AND | Op.BIT_OR | Op.BIT_XOR if integral:
            return (first, first), first
        case Op.SHL | Op.SHR if integral:
            return (first, INT), first
        case Op.NOT:
            return (BOOL,), BOOL
        case Op.EQ | Op.NE:
            return (first, first), BOOL
        case Op.LT | Op.LE | Op.GT | Op.GE if numeric:
            return (first, first), BOOL
        case Op.SHOW:
            return (first,), STRING
        case Op.RANGE:
            return (INT, INT, INT), RANGE
        case Op.RANGE_START | Op.RANGE_STEP | Op.RANGE_END:
            return (RANGE,), INT
        case Op.REPEAT:
            return (first, INT), Array(first)
        case Op.LENGTH if isinstance(first, Array):
            return (first,), INT
        case Op.INDEX if isinstance(first, Array):
            return (first, INT), first.item
        case Op.SLICE if isinstance(first, Array):
            return (first, RANGE), first
        case Op.UPDATE if isinstance(result, Array):
            return (result, INT, result.item), result
        case Op.UPDATE_SLICE if isinstance(result, Array):
            return (result, RANGE, result), result
        case Op.DEFAULT:
            return (), result
        case _:
            return None
