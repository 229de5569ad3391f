"""The few doubles that are followed: those that integer arithmetic passes through.

Q# has no integer logarithm and no division that rounds up, so libraries size their registers with

    Floor(Lg(IntAsDouble(n)))        Ceiling(IntAsDouble(n) / IntAsDouble(k))

These four functions of Std are the only ones with a model in place of their bodies. The model holds
for small integers, where a double's rounding cannot reach the next whole number, and a test holds
it to the evaluator. Any other double that is not a constant is `OPAQUE`.
"""

from collections.abc import Callable

from qsharp_core import types
from qsharp_core.borrow.domain.values import OPAQUE, Ratio, Value, as_int
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic import overflow
from qsharp_core.borrow.logic.nodes import Axiom, Int, Symbol
from qsharp_core.borrow.run.calls import Calls


def quotient(a: Value, b: Value) -> Value:
    numerator, denominator = _whole(a), _whole(b)
    return OPAQUE if numerator is None or denominator is None else Ratio(numerator, denominator)


def _whole(value: Value) -> Int | None:
    """The integer that a double is equal to."""
    if isinstance(value, float) and value.is_integer() and not overflow.is_large(int(value)):
        return int(value)
    if isinstance(value, Ratio) and value.denominator == 1 and not value.is_logarithm:
        return value.numerator
    return None


def _as_double(run: Calls, value: Value) -> "Value | None":
    number = as_int(value)
    if isinstance(number, int):
        return float(number)
    return OPAQUE if overflow.is_large(number) else Ratio(number)


def _logarithm(run: Calls, value: Value) -> "Value | None":
    if isinstance(value, Ratio) and (number := _whole(value)) is not None:
        return Ratio(number, is_logarithm=True)
    return None


def _rounded(run: Calls, value: Value, *, up: bool) -> "Value | None":
    if not isinstance(value, Ratio):
        return None
    a, b = value.numerator, value.denominator
    if value.is_logarithm:
        # `Lg(0.0)` is minus infinity, which truncates to the least `Int`, and `Floor` then takes
        # one off and wraps. The logarithm of a negative number is NaN, which is rounded from 0.
        of_zero, of_negative = (-overflow.WIDE, 0) if up else (overflow.WIDE - 1, -1)
        unusual = f.ite(f.is_zero(a), of_zero, of_negative)
        return run.likely(f.less(0, a), _log_symbol(run, up)(a), unusual)
    exact = f.quotient(f.add(a, f.subtract(b, 1)) if up else a, b)
    return run.likely(f.less(0, b), exact, as_int(run.unknown(types.INT, small=True)))


def _log_symbol(run: Calls, up: bool) -> Symbol:
    """The bounds leave room for `Lg` of a power of two to come out a little high or low."""
    if up not in run.logarithms:
        symbol = run.logarithms[up] = Symbol("a logarithm", natural=True)
        n = Symbol("n")()
        power = f.power(symbol(n))
        low, high = (f.quotient(power, 2), power) if up else (power, f.add(power, power))
        bounds = f.both(f.at_most(low, n), f.at_most(n, high))
        symbol.axiom = Axiom((n,), lambda: f.implies(f.less(0, n), bounds))
    return run.logarithms[up]


MODELS: dict[str, Callable[[Calls, Value], "Value | None"]] = {
    "Std.Convert.IntAsDouble": _as_double,
    "Std.Math.Lg": _logarithm,
    "Std.Math.Floor": lambda run, value: _rounded(run, value, up=False),
    "Std.Math.Ceiling": lambda run, value: _rounded(run, value, up=True),
}
"""Each gives None for an argument that it has nothing to say about."""
