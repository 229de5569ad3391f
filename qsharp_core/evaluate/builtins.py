"""The library's intrinsic functions that only compute. The machine provides all the others."""

import math
from collections.abc import Callable

from qsharp_core.evaluate import arrays, errors, numbers
from qsharp_core.evaluate.errors import Fault
from qsharp_core.evaluate.values import Value, show


def _total(function: Callable[[float], float], *, odd: bool = False) -> Callable[[float], float]:
    """`function` as IEEE 754 has it: NaN outside its domain, and infinite where it overflows."""

    def total(x: float) -> float:
        try:
            return function(x)
        except ValueError:
            return math.nan
        except OverflowError:
            return math.copysign(math.inf, x) if odd else math.inf

    return total


def _with_precision(value: float, precision: int) -> str:
    if precision < 0:
        raise Fault(errors.InvalidOperand, "a precision", f"negative: {precision}")
    arrays.check_length(precision)
    digits = f"{value:.{precision}f}" if math.isfinite(value) else show(value)
    return digits if precision else digits + "."


PURE: dict[str, Callable[..., Value]] = {
    "ArcCos": _total(math.acos),
    "ArcSin": _total(math.asin),
    "ArcTan": math.atan,
    "ArcTan2": math.atan2,
    "Cos": _total(math.cos),
    "Cosh": _total(math.cosh),
    "Sin": _total(math.sin),
    "Sinh": _total(math.sinh, odd=True),
    "Tan": _total(math.tan),
    "Tanh": math.tanh,
    "Sqrt": _total(math.sqrt),
    "Log": _total(lambda x: math.log(x) if x else -math.inf),
    "Truncate": numbers.truncate,
    "IntAsDouble": float,
    "IntAsBigInt": int,
    "DoubleAsStringWithPrecision": _with_precision,
}
