"""Operators on `Bool`s, `Int`s and `Double`s of which some are unknown.

An operator is also tried on every case of its operands, if they have few. That folds comparisons,
proves indices to be in range, and bounds loops.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import product, repeat
from math import prod
from typing import NoReturn

from qsharp_core.constants import Op
from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate import errors as faults
from qsharp_core.evaluate import operators
from qsharp_core.evaluate.errors import Fault
from qsharp_core.evaluate.values import Value
from qsharp_core.modes.site import Site
from qsharp_core.partial.flow import Flow
from qsharp_core.partial.residual import Compute, Math, Primitive, Register
from qsharp_core.partial.unknowns import (
    MAX_CASES,
    Cases,
    Scalar,
    Table,
    Unknown,
    cases_of,
    few,
    operand,
    table_of,
    unknown_in,
)
from qsharp_core.source import Source, Span
from qsharp_core.terms import Prim
from qsharp_core.types import BOOL, DOUBLE, INT, UNIT, Base, Type

_MAX_COMBINATIONS = 1024

_PRIMITIVES = {
    Op.NOT: Primitive.NOT,
    Op.BIT_AND: Primitive.AND,
    Op.BIT_OR: Primitive.OR,
    Op.BIT_XOR: Primitive.XOR,
    **{Op[name]: Primitive[name] for name in ("ADD", "SUB", "MUL", "DIV", "MOD", "SHL", "SHR")},
    **{Op[name]: Primitive[name] for name in ("EQ", "NE", "LT", "LE", "GT", "GE")},
}


@cache
def meaning(op: Op, result: Type) -> Callable[..., Value]:
    """The evaluator's function for `op`, where it gives a `result`."""
    return operators.meaning(Prim(op, (), type=result, span=Span(Source("", ""), 0, 0)), {})


class Arithmetic:
    """Records the operations of the term at `site`."""

    def __init__(self, flow: Flow, site: Site) -> None:
        self._flow = flow
        self._site = site

    def apply(self, op: Op, type_: Base, *operands: Value) -> Value:
        """Any operator but `^`, where `type_` is that of its value."""
        operands = tuple(map(self._flow.refine, operands))
        if not any(isinstance(each, Unknown) for each in operands):
            return meaning(op, type_)(*operands)
        match op, operands:
            case Op.NEG, [a]:
                return self.apply(Op.MUL, type_, a, -1 if type_ is INT else -1.0)
            case Op.BIT_NOT, [a]:
                return self.apply(Op.BIT_XOR, type_, a, -1)
            case (Op.EQ | Op.NE, [bool(known), a]) | (Op.EQ | Op.NE, [a, bool(known)]):
                return a if known is (op is Op.EQ) else self.apply(Op.NOT, BOOL, a)
            case (Op.ADD | Op.BIT_OR | Op.BIT_XOR, [0, a] | [a, 0]) if type_ is INT:
                return a
            case Op.DIV | Op.MOD, [_, divisor] if type_ is INT or op is Op.MOD:
                zero = 0 if type_ is INT else 0.0
                self.require(self.test(Op.NE, divisor, zero), Fault(faults.DivisionByZero))
            case Op.SHL | Op.SHR, [a, places]:
                return self._shift(op, a, places)
        return self.compute(_PRIMITIVES[op], meaning(op, type_), type_, operands)

    def test(self, op: Op, a: Value, b: Value) -> Value:
        return self.apply(op, BOOL, a, b)

    def between(self, low: Value, value: Value, high: Value) -> Value:
        return self.both(self.test(Op.LE, low, value), self.test(Op.LE, value, high))

    def both(self, a: Value, b: Value) -> Value:
        if isinstance(a, bool) or isinstance(b, bool):
            return False if a is False or b is False else b if a is True else a
        return self.apply(Op.BIT_AND, BOOL, a, b)

    def either(self, a: Value, b: Value) -> Value:
        if isinstance(a, bool) or isinstance(b, bool):
            return True if a is True or b is True else b if a is False else a
        return self.apply(Op.BIT_OR, BOOL, a, b)

    def power(self, type_: Base, base: Value, exponent: int) -> Value:
        """By squaring, for an exponent that is known and not negative."""
        if exponent < 2:
            return base if exponent else 1 if type_ is INT else 1.0
        half = self.power(type_, base, exponent // 2)
        square = self.apply(Op.MUL, type_, half, half)
        return self.apply(Op.MUL, type_, square, base) if exponent % 2 else square

    def math(self, function: str, operands: Sequence[Value]) -> Unknown:
        register = Register(DOUBLE, self._site)
        self._flow.recorder.body.append(Math(register, function, tuple(map(operand, operands))))
        return Unknown(register)

    def require(self, condition: Value, fault: Fault) -> None:
        """Fail at run time unless `condition` holds."""

        def fail() -> NoReturn:
            raise self._flow.failed(Rejected(fault.at(self._site.span)), self._site, guard=True)

        self._flow.branch(condition, tuple, fail, UNIT, self._site)

    def compute(
        self,
        primitive: Primitive,
        function: Callable[..., Value],
        type_: Base,
        operands: Sequence[Value],
    ) -> Value:
        """Record `primitive`, which does at run time what `function` does to known values."""
        key = primitive, tuple(map(operand, operands))
        if key in self._flow.computed:
            return self._flow.computed[key]
        table = _table(function, operands)
        results = table.rows if table else _tabulate(function, _combinations(operands))
        cases = few(set(results.values())) if results else _residues(primitive, operands)
        if cases is not None and len(cases) == 1:
            return min(cases)
        register = Register(type_, self._site)
        self._flow.recorder.body.append(Compute(register, *key))
        result = Unknown(register, cases, table) if cases else unknown_in(register)
        self._flow.computed[key] = result
        return result

    def _shift(self, op: Op, value: Value, places: Value) -> Value:
        """A shift by a negative number of places goes the other way."""

        def shift(way: Op, by: Value) -> Value:
            if not isinstance(value, Unknown) and not isinstance(by, Unknown):
                return meaning(way, INT)(value, by)
            return self.compute(_PRIMITIVES[way], meaning(way, INT), INT, (value, by))

        fault = Fault(faults.InvalidOperand, "the shift of a 64-bit `Int`", "by 64 places or more")
        self.require(self.between(-63, places, 63), fault)
        return self._flow.branch(
            self.test(Op.GE, places, 0),
            lambda: shift(op, places),
            lambda: shift(Op.SHR if op is Op.SHL else Op.SHL, self.apply(Op.NEG, INT, places)),
            INT,
            self._site,
        )


def _residues(primitive: Primitive, operands: Sequence[Value]) -> Cases | None:
    """The cases of `x % k` and of `x &&& k`, whatever x is."""
    k = operands[-1]
    if type(k) is not int or not 0 < k < MAX_CASES:
        return None
    if primitive is Primitive.MOD:
        return few(set(range(1 - k, k)))
    return few({each & k for each in range(k + 1)}) if primitive is Primitive.AND else None


def _table(function: Callable[..., Value], operands: Sequence[Value]) -> Table | None:
    """`function` of `operands`, if they all depend on one register that has few cases."""
    tables = [table_of(each) for each in operands if isinstance(each, Unknown)]
    first, last = tables[0], tables[-1]
    if first is None or last is None or first.subject is not last.subject:
        return None
    cases = [case for case in first.rows if case in last.rows]
    columns = [
        map(table.rows.__getitem__, cases) if isinstance(each, Unknown) else repeat(each)
        for each, table in zip(operands, (first, last), strict=False)
    ]
    rows = _tabulate(function, zip(cases, zip(*columns, strict=False), strict=True))
    return Table(first.subject, rows) if rows else None


def _combinations(operands: Sequence[Value]) -> Iterable[tuple[int, Sequence[Value]]]:
    choices = [cases_of(each) or () for each in operands]
    return enumerate(product(*choices)) if prod(map(len, choices)) <= _MAX_COMBINATIONS else ()


def _tabulate(
    function: Callable[..., Value], rows: Iterable[tuple[Scalar, Sequence[Value]]]
) -> dict[Scalar, Scalar]:
    """The value for each row of operands that has one."""
    results = {}
    for key, operands in rows:
        try:
            results[key] = function(*operands)
        except Fault:
            continue
    return results
