"""What each `Op` means on symbolic values.

On known numbers it is the evaluator's meaning, so that an `Int` wraps round as it does in a run. On
unknown ones it is arithmetic over the unbounded integers.
"""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from qsharp_core import types
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.values import OPAQUE, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Formula, Int, Term, Truth
from qsharp_core.borrow.run import arrays
from qsharp_core.borrow.run.flow import Flow, Stop
from qsharp_core.constants import Constant, Op, Pauli, Result
from qsharp_core.evaluate import operators as evaluator
from qsharp_core.evaluate.errors import Fault
from qsharp_core.evaluate.numbers import wrap
from qsharp_core.terms import Prim

if TYPE_CHECKING:
    from qsharp_core.borrow.run.interpreter import Interpreter

_MAX_EXPANDED_POWER = 4
_BITS_A_STEP = 256
_LARGE = 2**40
_GROWING = Op.MUL, Op.POW, Op.SHL

_ENCODED: dict[Constant, Value] = {
    Result.ZERO: False,
    Result.ONE: True,
    **{pauli: number for number, pauli in enumerate(Pauli)},
}


def literal(constant: Constant) -> Value:
    return _ENCODED[constant] if isinstance(constant, Result | Pauli) else constant


def watched(run: "Interpreter", value: Value) -> Value:
    if type(value) is int and abs(value) >= _LARGE:
        run.session.may_overflow = True
    return value


def default(type_: types.Type) -> Value:
    match type_:
        case types.QREF:
            return v.qubit(v.INVALID)
        case types.Arrow():
            return v.Closure(v.Stranger.INVALID)
        case types.Array():
            return v.Items(())
        case types.Product(items):
            return tuple(map(default, items))
        case types.RANGE:
            return v.Range(1, 1, 0)
        case types.TypeVar():
            return OPAQUE
    return literal(evaluator.default(type_))


def is_known(operands: Sequence[Value]) -> bool:
    return all(isinstance(operand, int | float) for operand in operands)


def compute(flow: Flow, meaning: Callable[..., Value], operands: Sequence[Value]) -> Value:
    """Apply one of the evaluator's functions to known numbers."""
    try:
        value = meaning(*operands)
    except Fault:
        raise Stop from None
    if isinstance(value, int):
        flow.spend((value.bit_length() // _BITS_A_STEP) ** 2)
    return value


def operate(run: "Interpreter", term: Prim, operands: Sequence[Value]) -> Value:
    op = term.op
    if structural := _STRUCTURAL.get(op):
        return structural(run, *operands)
    if op is Op.DEFAULT:
        return default(run.frame.resolve(term.type))
    if is_known(operands):
        return watched(run, compute(run, run.session.meaning(term, run.frame.types), operands))
    if isinstance(operands[0], v.Array):
        return arrays.concatenate(run, *operands)
    if op is Op.NOT:
        return f.negate(operands[0])
    if not all(isinstance(operand, int | Term) for operand in operands):
        return run.unknown(term.type)
    if op in _GROWING or (op is Op.ADD and operands[0] is operands[1]):
        run.session.may_overflow = True
    value = _ARITHMETIC[op](run, *operands)
    if type(value) is int and run.frame.resolve(term.type) is types.INT:
        return wrap(value)
    return value


def _equal(run: "Interpreter", a: Value, b: Value) -> Truth:
    if a is OPAQUE or b is OPAQUE or a is v.NOTHING or b is v.NOTHING:
        return run.unknown_truth()
    match a:
        case bool() | Formula():
            return f.select(a, b, f.negate(b))
        case int() | Term():
            return f.equal(a, b)
        case tuple():
            return f.every([_equal(run, x, y) for x, y in zip(a, b, strict=True)])
        case v.Range():
            return _equal(run, (a.start, a.step, a.end), (b.start, b.step, b.end))
        case v.Qubit():
            same = run.ledger.same(a, b)
            return run.unknown_truth() if same is None else same
        case v.Array():
            return _equal_arrays(run, a, b)
        case float() | str():
            return bool(a == b)
    return run.unknown_truth()


def _equal_arrays(run: "Interpreter", a: v.Array, b: v.Array) -> Truth:
    alike = f.equal(a.length, b.length)
    if alike is False:
        return False
    for one, other in (a, b), (b, a):
        if items := arrays.listed(run, one):
            pairs = enumerate(items.values)
            return f.both(alike, *[_equal(run, item, other.at(at)) for at, item in pairs])
    return f.both(alike, run.unknown_truth())


def _truncating(euclidean: Callable[[Int, Int], Int]) -> Callable[[Flow, Int, Int], Int]:
    """Q# divides towards zero, which is Euclid's way for a dividend that is not negative."""

    def divide(flow: Flow, a: Int, b: Int) -> Int:
        flow.assume(f.negate(f.is_zero(b)))
        mirrored = f.subtract(0, euclidean(f.subtract(0, a), b))
        return flow.likely(f.nonnegative(a), euclidean(a, b), mirrored)

    return divide


def _power(flow: Flow, base: Int, exponent: Int) -> Int:
    flow.assume(f.nonnegative(exponent))
    if isinstance(base, int) and base > 0 and base.bit_count() == 1:
        return f.power(f.multiply(base.bit_length() - 1, exponent))
    value: Int = 1
    if isinstance(exponent, int) and exponent <= _MAX_EXPANDED_POWER:
        for _ in range(exponent):
            value = f.multiply(value, base)
        return value
    result: Int = flow.unknown(types.INT)
    flow.assume(f.implies(f.less(0, base), f.less(0, result)))
    flow.assume(f.implies(f.less(1, base), f.less(exponent, result)))
    return result


def _shift(flow: Flow, value: Int, places: Int, *, left: bool) -> Int:
    """A shift by a negative number of places goes the other way."""
    forwards, backwards = (f.multiply, f.quotient) if left else (f.quotient, f.multiply)
    usual = forwards(value, f.power(places))
    reverse = backwards(value, f.power(f.subtract(0, places)))
    return flow.likely(f.nonnegative(places), usual, reverse)


_STRUCTURAL: dict[Op, Callable[..., Value]] = {
    Op.EQ: _equal,
    Op.NE: lambda run, a, b: f.negate(_equal(run, a, b)),
    Op.SHOW: lambda _, value: OPAQUE,
    Op.RANGE: lambda _, *parts: v.Range(*parts),
    Op.RANGE_START: lambda _, range_: range_.start,
    Op.RANGE_STEP: lambda _, range_: range_.step,
    Op.RANGE_END: lambda _, range_: range_.end,
    Op.LENGTH: lambda _, array: array.length,
    Op.REPEAT: arrays.repeat,
    Op.INDEX: arrays.index,
    Op.SLICE: arrays.slice_,
    Op.UPDATE: arrays.update,
    Op.UPDATE_SLICE: arrays.update_slice,
}

_ARITHMETIC: dict[Op, Callable[..., Int | Truth]] = {
    Op.NEG: lambda _, a: f.subtract(0, a),
    Op.ADD: lambda _, a, b: f.add(a, b),
    Op.SUB: lambda _, a, b: f.subtract(a, b),
    Op.MUL: lambda _, a, b: f.multiply(a, b),
    Op.DIV: _truncating(f.quotient),
    Op.MOD: _truncating(f.remainder),
    Op.POW: _power,
    Op.BIT_NOT: lambda _, a: f.subtract(-1, a),
    Op.BIT_AND: lambda _, a, b: f.bits(a, b),
    Op.BIT_OR: lambda _, a, b: f.add(f.add(a, b), f.bits(a, b), -1),
    Op.BIT_XOR: lambda _, a, b: f.add(f.add(a, b), f.bits(a, b), -2),
    Op.SHL: lambda flow, a, b: _shift(flow, a, b, left=True),
    Op.SHR: lambda flow, a, b: _shift(flow, a, b, left=False),
    Op.LT: lambda _, a, b: f.less(a, b),
    Op.LE: lambda _, a, b: f.at_most(a, b),
    Op.GT: lambda _, a, b: f.less(b, a),
    Op.GE: lambda _, a, b: f.at_most(b, a),
}
