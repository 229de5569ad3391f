"""The values of the reference interpreter, and δ, the meaning of the primitive operators.

`triv` is the empty tuple, a product is a tuple, and an array is a list that nothing changes.
"""

import math
import operator
from decimal import Decimal
from enum import Enum
from fractions import Fraction

import numpy as np
from attrs import frozen

from qsharp_core.constants import Op
from qsharp_core.traverse import free_variables
from qsharp_core.types import INT


class Failure(Exception):
    """The run stops as the language says that it must: `fail`, an index out of range, and so on."""


@frozen(eq=False)
class QLoc:
    """`qloc[q]`. The object is its own symbol q."""


@frozen(eq=False)
class Closure:
    """`⟨ρ, λ⟩` under some functors."""

    term: object
    env: dict
    adjoint: bool = False
    controlled: int = 0


@frozen
class Range:
    start: int
    step: int
    end: int

    def items(self):
        require(self.step, "a range has the step 0")
        return range(self.start, self.end + (1 if self.step > 0 else -1), self.step)


def require(condition, reason):
    if not condition:
        raise Failure(reason)


def qubits_in(value):
    """The qubits that a value holds, those that a closure captured among them."""
    if isinstance(value, Closure):
        value = [value.env[var] for var in free_variables(value.term)]
    if isinstance(value, list | tuple):
        return [qubit for item in value for qubit in qubits_in(item)]
    return [value] if isinstance(value, QLoc) else []


def show(value):
    match value:
        case list():
            return f"[{', '.join(map(show, value))}]"
        case tuple():
            return f"({', '.join(map(show, value))}{',' * (len(value) == 1)})"
        case bool():
            return str(value).lower()
        case float() if math.isfinite(value):
            return f"{value:.1f}" if value.is_integer() else format(Decimal(repr(value)), "f")
        case float():
            return str(value).replace("nan", "NaN")
        case Range(start, step, end):
            return f"{start}..{end}" if step == 1 else f"{start}..{step}..{end}"
        case Enum():
            return value.value
        case _:
            return str(value)


def _ieee(function):
    def total(*operands):
        with np.errstate(all="ignore"):
            return float(function(*operands))

    return total


def _divide(a, b):
    if isinstance(a, float):
        return _ieee(np.divide)(a, b)
    require(b, "division by zero")
    return math.trunc(Fraction(a, b))


def _remainder(a, b):
    require(b, "division by zero")
    return _ieee(np.fmod)(a, b) if isinstance(a, float) else a - b * _divide(a, b)


def _power(base, exponent):
    if isinstance(base, float):
        return _ieee(operator.pow)(np.float64(base), exponent)
    require(exponent >= 0, "a negative exponent")
    return base**exponent


def _shift_left(value, places):
    return value << places if places >= 0 else value >> -places


def _repeat(item, size):
    require(size >= 0, "a negative size")
    return [item] * size


def _index(array, position):
    require(-len(array) <= position < len(array), "an index is out of range")
    return array[position]


def _update(array, position, item):
    require(0 <= position < len(array), "an index is out of range")
    return [*array[:position], item, *array[position + 1 :]]


def _update_slice(array, positions, items):
    for position, item in zip(positions.items(), items, strict=False):
        array = _update(array, position + len(array) if position < 0 else position, item)
    return array


_OPERATORS = {
    Op.NEG: operator.neg,
    Op.ADD: operator.add,
    Op.SUB: operator.sub,
    Op.MUL: operator.mul,
    Op.DIV: _divide,
    Op.MOD: _remainder,
    Op.POW: _power,
    Op.BIT_NOT: operator.invert,
    Op.BIT_AND: operator.and_,
    Op.BIT_OR: operator.or_,
    Op.BIT_XOR: operator.xor,
    Op.SHL: _shift_left,
    Op.SHR: lambda value, places: _shift_left(value, -places),
    Op.NOT: operator.not_,
    Op.EQ: operator.eq,
    Op.NE: operator.ne,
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
    Op.REPEAT: _repeat,
    Op.INDEX: _index,
    Op.SLICE: lambda array, positions: [_index(array, each) for each in positions.items()],
    Op.UPDATE: _update,
    Op.UPDATE_SLICE: _update_slice,
}

BUILTINS = {
    "Sin": math.sin,
    "Cos": math.cos,
    "ArcTan": math.atan,
    "Sqrt": _ieee(np.sqrt),
    "Truncate": math.trunc,
    "IntAsDouble": float,
    "IntAsBigInt": int,
}


def delta(op, operands, type_):
    """δ(op, operands), of type `type_`. An `int` is exact arithmetic cut down to 64 bits."""
    if type_ is not INT:
        return _OPERATORS[op](*operands)
    require(op not in (Op.SHL, Op.SHR) or abs(operands[1]) < 64, "a shift is too long")
    exact = _OPERATORS[op](*operands)
    wrapped = (exact + 2**63) % 2**64 - 2**63
    require(op is not Op.POW or wrapped == exact, "a power is too large")
    return wrapped
