"""Unknown integers as linear sums of variables that have known bounds.

This is what lets a kept loop index a register with no check at run time. In

    for i in 0..98 { for j in i + 1..99 { CNOT(qs[i], qs[j]); } }

`j - i` is least where `j` is at its lower bound `i + 1`. There it is 1, so the two qubits differ.
A form is given only to a value that cannot overflow, so forms are exact.
"""

from collections.abc import Collection, Mapping
from typing import Self

from attrs import frozen

from qsharp_core.evaluate.numbers import INT_MAX, INT_MIN, quotient
from qsharp_core.partial.residual import Primitive

_MAX_VARIABLES = 6
"""A longer sum becomes one new variable, or else a running total would cost ever more to bound."""


@frozen(eq=False)
class _Variable:
    """A loop's counter, a merged value, or the result of an operator that is not linear."""

    low: "Affine"
    high: "Affine"
    rank: int
    """Greater than that of every variable in its bounds."""
    is_measured: bool
    """Whether it may depend on a measurement, and not only on the counters of loops."""


@frozen(eq=False)
class Affine:
    """`constant`, plus each variable times its coefficient."""

    coefficients: Mapping[_Variable, int]
    constant: int

    @classmethod
    def of(cls, constant: int) -> Self:
        return cls({}, constant)

    @classmethod
    def between(cls, low: "Affine", high: "Affine") -> Self:
        """A new variable, of which only its bounds are known."""
        ranks = (each.rank for each in (*low.coefficients, *high.coefficients))
        is_measured = low.is_measured or high.is_measured
        return cls({_Variable(low, high, 1 + max(ranks, default=0), is_measured): 1}, 0)

    @classmethod
    def among(cls, values: Collection[int], is_measured: bool = False) -> Self:
        """A new variable, which lies between the least and the greatest of `values`."""
        return cls({_Variable(cls.of(min(values)), cls.of(max(values)), 1, is_measured): 1}, 0)

    @property
    def is_measured(self) -> bool:
        return any(each.is_measured for each in self.coefficients)

    def plus(self, other: "Affine", times: int = 1) -> "Affine":
        total = dict(self.coefficients)
        for variable, coefficient in other.coefficients.items():
            total[variable] = total.get(variable, 0) + times * coefficient
        nonzero = {variable: each for variable, each in total.items() if each}
        return Affine(nonzero, self.constant + times * other.constant)

    def times(self, factor: int) -> "Affine":
        return Affine.of(0).plus(self, factor)

    def bounds(self) -> tuple[int, int]:
        return self._minimum(), -self.times(-1)._minimum()

    def _minimum(self) -> int:
        """Put in for each variable, innermost first, the bound that makes the sum least."""
        form = self
        while form.coefficients:
            variable = max(form.coefficients, key=lambda each: each.rank)
            rest = dict(form.coefficients)
            coefficient = rest.pop(variable)
            bound = variable.low if coefficient > 0 else variable.high
            form = Affine(rest, form.constant).plus(bound, coefficient)
        return form.constant


def compare(primitive: Primitive, a: Affine, b: Affine) -> bool | None:
    """The outcome of a comparison, if the bounds decide it."""
    low, high = a.plus(b, -1).bounds()
    match primitive:
        case Primitive.LT | Primitive.GE if high < 0 or low >= 0:
            return (high < 0) == (primitive is Primitive.LT)
        case Primitive.GT | Primitive.LE if low > 0 or high <= 0:
            return (low > 0) == (primitive is Primitive.GT)
        case Primitive.EQ | Primitive.NE if low > 0 or high < 0 or low == high:
            return (low == high == 0) == (primitive is Primitive.EQ)
        case _:
            return None


def combine(primitive: Primitive, a: Affine, b: Affine) -> Affine | None:
    """The form of an operator's `Int` result, unless it may overflow or has no simple bounds."""
    form: Affine | None
    match primitive:
        case Primitive.ADD | Primitive.SUB:
            form = a.plus(b, 1 if primitive is Primitive.ADD else -1)
        case Primitive.MUL if not a.coefficients or not b.coefficients:
            form = a.times(b.constant) if a.coefficients else b.times(a.constant)
        case _:
            ends = _extremes(primitive, *a.bounds(), *b.bounds())
            form = Affine.among(ends, a.is_measured or b.is_measured) if ends else None
    if form is None:
        return None
    bounds = form.bounds()
    if not all(INT_MIN <= end <= INT_MAX for end in bounds):
        return None
    return (
        form if len(form.coefficients) <= _MAX_VARIABLES else Affine.among(bounds, form.is_measured)
    )


def _extremes(primitive: Primitive, a_low: int, a_high: int, b_low: int, b_high: int) -> list[int]:
    """Values between the least and the greatest of which the result lies, or else none."""
    corners = [(a, b) for a in (a_low, a_high) for b in (b_low, b_high)]
    match primitive:
        case Primitive.MUL:
            return [a * b for a, b in corners]
        case Primitive.DIV if min(b_low, b_high) > 0:
            return [quotient(a, b) for a, b in corners]
        case Primitive.MOD if b_low > 0:
            return [0, max(min(a_low, 0), 1 - b_high), min(max(a_high, 0), b_high - 1)]
        case Primitive.SHL | Primitive.SHR if 0 <= b_low <= b_high < 64:
            return [a << b if primitive is Primitive.SHL else a >> b for a, b in corners]
        case Primitive.AND if a_low >= 0 or b_low >= 0:
            return [0, min(high for low, high in ((a_low, a_high), (b_low, b_high)) if low >= 0)]
        case Primitive.OR | Primitive.XOR if a_low >= 0 and b_low >= 0:
            return [0, (1 << max(a_high, b_high).bit_length()) - 1]
        case _:
            return []
