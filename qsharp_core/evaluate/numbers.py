"""Q#'s arithmetic, where it is not Python's.

An `Int` has 64 bits and wraps round, division truncates, and a `Double` never raises but gives an
infinity or a NaN.
"""

import math
from typing import TypeAlias

from qsharp_core.evaluate import errors
from qsharp_core.evaluate.errors import Fault

Complex: TypeAlias = tuple[float, float]

INT_MIN = -(2**63)
INT_MAX = 2**63 - 1
MAX_BITS = 2**22
"""The size of the largest `BigInt`, at which one multiplication takes about a second."""


def wrap(value: int) -> int:
    return (value - INT_MIN) % 2**64 + INT_MIN


def quotient(a: int, b: int) -> int:
    if not b:
        raise Fault(errors.DivisionByZero)
    return a // b if (a < 0) == (b < 0) else -(-a // b)


def int_quotient(a: int, b: int) -> int:
    return wrap(-a) if b == -1 else quotient(a, b)


def remainder(a: int, b: int) -> int:
    if not b:
        raise Fault(errors.DivisionByZero)
    return a % abs(b) if a >= 0 else -(-a % abs(b))


def int_power(base: int, exponent: int) -> int:
    _check_exponent(exponent)
    if exponent < (64 if abs(base) > 1 else 2**32):
        power: int = base**exponent
        if INT_MIN <= power <= INT_MAX:
            return power
    raise Fault(errors.IntegerOverflow, f"{base} ^ {exponent}")


def int_shift_left(value: int, places: int) -> int:
    _check_shift(places)
    return wrap(value << places) if places > 0 else value >> -places


def int_shift_right(value: int, places: int) -> int:
    _check_shift(places)
    return value >> places if places >= 0 else wrap(value << -places)


def big_product(a: int, b: int) -> int:
    _check_bits(a.bit_length() + b.bit_length())
    return a * b


def big_power(base: int, exponent: int) -> int:
    _check_exponent(exponent)
    _check_bits((base.bit_length() - 1) * exponent)
    power: int = base**exponent
    return power


def big_shift_left(value: int, places: int) -> int:
    if places <= 0 or not value:
        return value >> abs(places)
    _check_bits(value.bit_length() + places)
    return value << places


def big_shift_right(value: int, places: int) -> int:
    return value >> places if places >= 0 else big_shift_left(value, -places)


def _check_exponent(exponent: int) -> None:
    if exponent < 0:
        raise Fault(errors.InvalidOperand, "the exponent of an integer", f"negative: {exponent}")


def _check_shift(places: int) -> None:
    if not -64 < places < 64:
        raise Fault(errors.InvalidOperand, "the shift of a 64-bit `Int`", f"by {places} places")


def _check_bits(bits: int) -> None:
    if bits > MAX_BITS:
        raise Fault(errors.ValueTooLarge, MAX_BITS, "bits in a `BigInt`")


def double_quotient(a: float, b: float) -> float:
    return a / b if b else a * math.copysign(math.inf, b)


def double_remainder(a: float, b: float) -> float:
    if not b:
        raise Fault(errors.DivisionByZero)
    return math.nan if math.isinf(a) else math.fmod(a, b)


def double_power(base: float, exponent: float) -> float:
    try:
        return math.pow(base, exponent)
    except (OverflowError, ValueError):
        if base < 0 and not exponent.is_integer():
            return math.nan
        return math.copysign(math.inf, base) if exponent % 2 == 1 else math.inf


def truncate(value: float) -> int:
    """Towards zero, and to the nearest `Int` if it is out of range."""
    return 0 if math.isnan(value) else int(max(INT_MIN, min(INT_MAX, value)))


def complex_product(a: Complex, b: Complex) -> Complex:
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]


def complex_quotient(a: Complex, b: Complex) -> Complex:
    norm = b[0] * b[0] + b[1] * b[1]
    if not norm:
        raise Fault(errors.DivisionByZero)
    real, imaginary = complex_product(a, (b[0], -b[1]))
    return real / norm, imaginary / norm


def complex_power(base: Complex, exponent: Complex) -> Complex:
    try:
        power = complex(*base) ** complex(*exponent)
    except (OverflowError, ZeroDivisionError):
        return math.nan, math.nan
    return power.real, power.imag
