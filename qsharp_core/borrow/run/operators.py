"""What each `Op` means on symbolic values.

On known numbers it is the evaluator's meaning. On unknown ones it is arithmetic over the unbounded
integers, with a case for wrapping round wherever `overflow` finds that 64 bits may not be enough.
"""

from collections.abc import Callable

from qsharp_core import types
from qsharp_core.borrow import budgets
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.values import OPAQUE, Value, Values, as_array, as_int, as_range
from qsharp_core.borrow.logic import axioms, overflow
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Formula, Int, Kind, Node, Term, Truth
from qsharp_core.borrow.run import arrays, doubles
from qsharp_core.borrow.run.calls import Calls
from qsharp_core.borrow.run.flow import Flow, Stop
from qsharp_core.constants import Constant, Op, Pauli, Result
from qsharp_core.evaluate import operators as evaluator
from qsharp_core.evaluate.errors import Fault
from qsharp_core.evaluate.numbers import wrap
from qsharp_core.terms import Prim

_WRAPPING = Op.NEG, Op.ADD, Op.SUB, Op.MUL, Op.DIV, Op.SHL, Op.SHR

_ENCODED: dict[Constant, Value] = {
    Result.ZERO: False,
    Result.ONE: True,
    **{pauli: number for number, pauli in enumerate(Pauli)},
}


def literal(constant: Constant) -> Value:
    return _ENCODED[constant] if isinstance(constant, Result | Pauli) else constant


def default(type_: types.Type) -> Value:
    match type_:
        case types.QREF | types.TypeVar():
            return v.qubit(v.INVALID)
        case types.Arrow():
            return v.Closure(v.UnknownCode.INVALID)
        case types.Array():
            return v.Items(())
        case types.Product(items):
            return tuple(map(default, items))
        case types.RANGE:
            return v.Range(1, 1, 0)
    return () if type_ is types.UNIT else literal(evaluator.default(type_))


def are_numbers(operands: Values) -> bool:
    return all(isinstance(operand, int | float) for operand in operands)


def compute(flow: Flow, meaning: Callable[..., Value], operands: Values) -> Value:
    """Apply one of the evaluator's functions to known numbers."""
    try:
        value = meaning(*operands)
    except Fault:
        raise Stop from None
    if isinstance(value, int):
        flow.spend((value.bit_length() // budgets.BITS_A_STEP) ** 2)
    return value


def operate(run: Calls, term: Prim, operands: Values) -> Value:
    op = term.op
    if structural := _STRUCTURAL.get(op):
        return structural(run, operands)
    if op is Op.EQ or op is Op.NE:
        # An unbound 'T is taken for distinct qubits, and may as well be equal integers.
        is_generic = _is_generic(run.frame.resolve(term.operands[0].type))
        equal = run.unknown_truth() if is_generic else _equal(run, *operands)
        return equal if op is Op.EQ else f.negate(equal)
    if op is Op.DEFAULT:
        return default(run.frame.resolve(term.type))
    if are_numbers(operands):
        return compute(run, run.session.meaning(term, run.frame.types), operands)
    if isinstance(operands[0], v.Array):
        return arrays.concatenate(run, operands[0], as_array(operands[1]))
    if op is Op.NOT:
        return f.negate(v.as_truth(operands[0]))
    if op is Op.DIV and term.type is types.DOUBLE:
        return doubles.quotient(*operands)
    if not all(isinstance(operand, int | Term) for operand in operands):
        return run.unknown_result(term.type, operands)
    value = _ARITHMETIC[op](run, *operands)
    if isinstance(value, bool | Formula) or run.frame.resolve(term.type) is not types.INT:
        return value
    if isinstance(value, int):
        return wrap(value)
    if overflow.magnitude(value) < overflow.WIDE:
        return value
    if op is Op.POW:  # A power does not wrap: it fails.
        run.assume(overflow.fits(value))
    return _wrapped(run, value) if op in _WRAPPING else value


def _wrapped(flow: Flow, exact: Term) -> Int:
    """`exact` where that fits in 64 bits, and any `Int` where it does not."""
    if flow.tier is budgets.SEPARATION:
        return as_int(flow.unknown(types.INT))
    seen: set[Node] = set(axioms.atoms_in(exact, set()))
    nearby = [x for x in flow.path.facts() if not x.support.isdisjoint(exact.support)]
    # A bound such as `s < n` helps only if `n` is taken to be small.
    bounds = [x for fact in nearby for x in axioms.atoms_in(fact, seen)]
    presumed = [x for x in bounds if x.kind is Kind.APPLY and x.head.magnitude is None]
    are_small = f.every(f.within(f.add(x, overflow.SMALL), 2 * overflow.SMALL) for x in presumed)
    if flow.knows(f.implies(are_small, overflow.fits(exact))):
        return exact
    return f.ite(overflow.fits(exact), exact, as_int(flow.unknown(types.INT)))


def _is_generic(type_: types.Type) -> bool:
    match type_:
        case types.Product(items):
            return any(map(_is_generic, items))
        case types.Array(item):
            return _is_generic(item)
    return isinstance(type_, types.TypeVar)


def _equal(run: Calls, a: Value, b: Value) -> Truth:
    match a, b:
        case (bool() | Formula()) as left, (bool() | Formula()) as right:
            return f.select(left, right, f.negate(right))
        case (int() | Term()) as x, (int() | Term()) as y:
            return f.equal(x, y)
        case tuple() as xs, tuple() as ys:
            return f.every([_equal(run, x, y) for x, y in zip(xs, ys, strict=True)])
        case v.Range() as r, v.Range() as s:
            return _equal(run, (r.start, r.step, r.end), (s.start, s.step, s.end))
        case v.Qubit() as p, v.Qubit() as q:
            return run.log.same(p, q)
        case v.Array() as one, v.Array() as other:
            return _equal_arrays(run, one, other)
        case float() | str(), float() | str():
            return a == b
    return run.unknown_truth()


def _equal_arrays(run: Calls, a: v.Array, b: v.Array) -> Truth:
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
    if isinstance(exponent, int) and exponent <= budgets.EXPANDED_POWER:
        for _ in range(exponent):
            value = f.multiply(value, base)
        return value
    is_small = overflow.is_presumed(exponent) or (
        overflow.magnitude(base).bit_length() * overflow.magnitude(exponent) < 24
    )
    result = as_int(flow.unknown(types.INT, small=is_small))
    flow.assume(f.implies(f.less(0, base), f.less(0, result)))
    flow.assume(f.implies(f.less(1, base), f.less(exponent, result)))
    return result


def _shift(flow: Flow, value: Int, places: Int, *, left: bool) -> Int:
    """A shift by a negative number of places goes the other way."""
    forwards, backwards = (f.multiply, f.quotient) if left else (f.quotient, f.multiply)
    usual = forwards(value, f.power(places))
    reverse = backwards(value, f.power(f.subtract(0, places)))
    return flow.likely(f.nonnegative(places), usual, reverse)


_STRUCTURAL: dict[Op, Callable[[Flow, Values], Value]] = {
    Op.SHOW: lambda _, x: OPAQUE,
    Op.RANGE: lambda _, x: v.Range(as_int(x[0]), as_int(x[1]), as_int(x[2])),
    Op.RANGE_START: lambda _, x: as_range(x[0]).start,
    Op.RANGE_STEP: lambda _, x: as_range(x[0]).step,
    Op.RANGE_END: lambda _, x: as_range(x[0]).end,
    Op.LENGTH: lambda _, x: as_array(x[0]).length,
    Op.REPEAT: lambda flow, x: arrays.repeat(flow, x[0], as_int(x[1])),
    Op.INDEX: lambda flow, x: arrays.index(flow, as_array(x[0]), as_int(x[1])),
    Op.SLICE: lambda flow, x: arrays.slice_(flow, as_array(x[0]), as_range(x[1])),
    Op.UPDATE: lambda flow, x: arrays.update(flow, as_array(x[0]), as_int(x[1]), x[2]),
    Op.UPDATE_SLICE: lambda flow, x: arrays.update_slice(
        flow, as_array(x[0]), as_range(x[1]), as_array(x[2])
    ),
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
    Op.BIT_OR: lambda _, a, b: f.union(a, b, times_shared=1),
    Op.BIT_XOR: lambda _, a, b: f.union(a, b, times_shared=0),
    Op.SHL: lambda flow, a, b: _shift(flow, a, b, left=True),
    Op.SHR: lambda flow, a, b: _shift(flow, a, b, left=False),
    Op.LT: lambda _, a, b: f.less(a, b),
    Op.LE: lambda _, a, b: f.at_most(a, b),
    Op.GT: lambda _, a, b: f.less(b, a),
    Op.GE: lambda _, a, b: f.at_most(b, a),
}
