"""Operators on `Bool`s, `Int`s and `Double`s of which some are unknown.

Each does at run time just what the evaluator does, and fails where that fails. An operator is also
tried on every case of its operands, if they have few, or on their `affine` forms. That folds
comparisons, proves indices to be in range, and bounds loops.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from itertools import product, repeat
from math import prod
from typing import NoReturn

from qsharp_core.constants import Op
from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate import errors as faults
from qsharp_core.evaluate import numbers, operators
from qsharp_core.evaluate.errors import Fault
from qsharp_core.evaluate.numbers import INT_MAX, INT_MIN
from qsharp_core.evaluate.values import Value
from qsharp_core.modes.site import TermSite
from qsharp_core.partial import affine
from qsharp_core.partial.affine import Affine
from qsharp_core.partial.flow import ControlFlow, do_nothing
from qsharp_core.partial.residual import Compute, Lookup, Math, Primitive, Register
from qsharp_core.partial.unknowns import (
    MAX_CASES,
    Cases,
    CaseTable,
    Scalar,
    Unknown,
    affine_of,
    cases_of,
    few,
    identity_of,
    is_counted,
    operand,
    table_of,
    unknown_in,
)
from qsharp_core.source import Source, Span
from qsharp_core.terms import Prim
from qsharp_core.types import BOOL, DOUBLE, INT, UNIT, Base, Type

_MAX_COMBINATIONS = 1024
_MAX_ROWS = 4096
"""A `Double` that comes from a counter with at most so many values is followed as a `CaseTable`."""

_ITEMS_PER_INSTRUCTION = 4
"""So many items of a constant table take about as much room as one instruction."""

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

    def __init__(self, flow: ControlFlow, site: TermSite) -> None:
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
            case Op.MUL, [a, 1] if type_ is INT:
                return a
            case Op.DIV | Op.MOD, [a, divisor] if type_ is INT:
                return self._divide(op, a, divisor)
            case Op.MOD, [_, divisor]:
                self.require(self.test(Op.NE, divisor, 0.0), Fault(faults.DivisionByZero))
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
        """By squaring, for an exponent that is known and not negative. An `Int` wraps round."""
        if exponent < 2:
            return base if exponent else 1 if type_ is INT else 1.0
        half = self.power(type_, base, exponent // 2)
        square = self.apply(Op.MUL, type_, half, half)
        return self.apply(Op.MUL, type_, square, base) if exponent % 2 else square

    def math(self, function: str, operands: Sequence[Value]) -> Unknown:
        register = Register(DOUBLE, self._site)
        self._flow.recorder.emit(Math(register, function, tuple(map(operand, operands))))
        return Unknown(register)

    def look_up(self, items: Sequence[Scalar], position: Register, type_: Base) -> Unknown:
        """`items[position]`, from a constant table."""
        register = Register(type_, self._site)
        self._flow.recorder.emit(Lookup(register, tuple(items), position))
        self._flow.recorder.grow(len(items) // _ITEMS_PER_INSTRUCTION)
        result = unknown_in(register, few(items))
        if type_ is INT:
            result.affine = Affine.among([int(min(items)), int(max(items))])
        return result

    def tabulated(self, function: Callable[..., Value], operands: Sequence[Value]) -> Value | None:
        """`function` of `Double`s that follow from one `Int`, such as a counter, from a table."""
        table = _table(function, operands)
        if table is None or table.subject.type is not INT:
            return None
        low, high = int(min(table.rows)), int(max(table.rows))
        if high - low >= _MAX_ROWS:
            return None
        items = [table.rows.get(each, 0.0) for each in range(low, high + 1)]
        position = self.apply(Op.ADD, INT, Unknown(table.subject), -low)
        result = self.look_up(items, position.register, DOUBLE)
        result.table = table
        return result

    def to_double(self, value: Unknown) -> Value:
        result = self.compute(Primitive.TO_DOUBLE, float, DOUBLE, [value])
        low, high = value.affine.bounds() if value.affine and is_counted(value) else (0, _MAX_ROWS)
        if isinstance(result, Unknown) and result.table is None and 0 <= high - low < _MAX_ROWS:
            result.table = CaseTable(value.register, {n: float(n) for n in range(low, high + 1)})
        return result

    def truncate(self, value: Unknown) -> Value:
        """As `numbers.truncate` does, give 0 for a NaN and the nearest `Int` for a huge value."""
        too_large = float(2**63)
        options = [
            (partial(self.test, Op.GE, value, too_large), INT_MAX),
            (partial(self.test, Op.LT, value, -too_large), INT_MIN),
            (partial(self.test, Op.NE, value, value), 0),
            (None, value),
        ]

        def result(option: Value) -> Value:
            if option is not value:
                return option
            return self.compute(Primitive.TRUNCATE, numbers.truncate, INT, [value])

        return self.choose(options, result, lambda test: test(), INT)

    def choose(
        self,
        options: Sequence[tuple[Value, Value]],
        use: Callable[[Value], Value],
        test: Callable[[Value], Value],
        type_: Type,
    ) -> Value:
        """`use` the first option for whose key `test` holds. The last is taken with no test."""

        def from_(index: int) -> Value:
            key, option = options[index]
            if index + 1 == len(options):
                return use(option)
            return self._flow.branch(
                test(key), lambda: use(option), lambda: from_(index + 1), type_, self._site
            )

        return from_(0)

    def require(self, condition: Value, fault: Fault) -> None:
        """Fail at run time unless `condition` holds."""

        def fail() -> NoReturn:
            raise self._flow.failed(Rejected(fault.at(self._site.span)), self._site, is_check=True)

        self._flow.branch(condition, do_nothing, fail, UNIT, self._site)

    def compute(
        self,
        primitive: Primitive,
        function: Callable[..., Value],
        type_: Base,
        operands: Sequence[Value],
    ) -> Value:
        """Record `primitive`, which does at run time what `function` does to known values."""
        key = primitive, *map(identity_of, operands)
        if key in self._flow.computed:
            return self._flow.computed[key]
        form = None
        if len(operands) == 2 and (a := affine_of(operands[0])) and (b := affine_of(operands[1])):
            if type_ is INT:
                form = affine.combine(primitive, a, b)
            elif (outcome := affine.compare(primitive, a, b)) is not None:
                return outcome
        table = _table(function, operands)
        results = table.rows if table else _tabulate(function, _combinations(operands))
        cases = few(results.values()) if results else _cases_by_bounds(primitive, operands, form)
        if cases is not None and len(cases) == 1:
            return min(cases)
        register = Register(type_, self._site)
        self._flow.recorder.emit(Compute(register, primitive, tuple(map(operand, operands))))
        result = self._flow.computed[key] = unknown_in(register, cases)
        result.table, result.affine = table, form
        return result

    def _divide(self, op: Op, a: Value, divisor: Value) -> Value:
        """The least `Int` over -1 wraps round in Q#, but is undefined in LLVM and traps on x86."""
        self.require(self.test(Op.NE, divisor, 0), Fault(faults.DivisionByZero))
        is_minus_one = self.test(Op.EQ, divisor, -1)
        overflows = is_minus_one and self.both(is_minus_one, self.test(Op.EQ, a, INT_MIN))
        return self._flow.branch(
            overflows,
            lambda: INT_MIN if op is Op.DIV else 0,
            lambda: self.compute(_PRIMITIVES[op], meaning(op, INT), INT, (a, divisor)),
            INT,
            self._site,
        )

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


def _cases_by_bounds(
    primitive: Primitive, operands: Sequence[Value], form: Affine | None
) -> Cases | None:
    """The cases of `x % k` and of `x &&& k`, whatever x is. `form` is that of the result.

    A measured value with close bounds has cases too. A counter gets none: it needs no branches.
    """
    if form and form.is_measured:
        low, high = form.bounds()
        if high - low < MAX_CASES and primitive is not Primitive.AND:
            return few(range(low, high + 1))
    k = operands[-1]
    if type(k) is not int or not 0 < k < MAX_CASES:
        return None
    if primitive is Primitive.MOD:
        return few(range(form.bounds()[0] if form else 1 - k, k))
    return few({each & k for each in range(k + 1)}) if primitive is Primitive.AND else None


def _table(function: Callable[..., Value], operands: Sequence[Value]) -> CaseTable | None:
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
    return CaseTable(first.subject, rows) if rows else None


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
