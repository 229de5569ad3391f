"""Primitives and pure intrinsics, on operands that may be unknown in whole or in part.

There are three ways, and the first that applies is taken. An operator that only moves its unknowns
about is the evaluator's own. One that hardware has is recorded. For any other, the operand is split
into its cases, with a branch for each, and failing that the value is `Opaque`.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce
from itertools import count, takewhile

from qsharp_core import types
from qsharp_core.constants import Op, Result
from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate import arrays, builtins
from qsharp_core.evaluate import errors as faults
from qsharp_core.evaluate.errors import Fault
from qsharp_core.evaluate.numbers import INT_MAX, INT_MIN
from qsharp_core.evaluate.values import Qubit, Range, Value
from qsharp_core.intrinsics import INTRINSICS, IntrinsicKind
from qsharp_core.modes.site import TermSite
from qsharp_core.partial import errors
from qsharp_core.partial.arithmetic import Arithmetic, meaning
from qsharp_core.partial.flow import ControlFlow, RunTimeCheck
from qsharp_core.partial.indexing import Indexing
from qsharp_core.partial.residual import Capability
from qsharp_core.partial.unknowns import (
    LATE,
    Choice,
    IndexedQubit,
    Opaque,
    Unknown,
    UnknownResult,
    holds_unknown,
    is_open,
    parts_of,
)
from qsharp_core.types import BOOL, DOUBLE, INT, STRING, Array, Type

_MOVED = {Op.REPEAT: 0, Op.UPDATE: 2}
"""The operand that an operator stores without looking at it."""

_ON_PARTS = frozenset({Op.RANGE, Op.RANGE_START, Op.RANGE_STEP, Op.RANGE_END})
_ON_ARRAYS = frozenset({Op.REPEAT, Op.INDEX, Op.SLICE, Op.UPDATE, Op.UPDATE_SLICE})
_ON_LAST_OPERAND = frozenset({Op.DIV, Op.MOD, Op.POW})
"""The operators that can fail: these for some last operands, and those above for any operand."""


class Operations:
    """Evaluates the term at `site`, whose value has the type `type_`."""

    def __init__(self, flow: ControlFlow, site: TermSite, type_: Type) -> None:
        self._flow = flow
        self._site = site
        self._type = type_
        self._has_math = flow.strategy.can(Capability.MATH)
        self._arithmetic = Arithmetic(flow, site)

    def primitive(self, op: Op, operands: Sequence[Value]) -> Value:
        """The value of the operator `op`."""
        operands = [self._flow.refine(each) for each in operands]
        if (op is Op.SHOW and holds_unknown(operands[0])) or (
            self._type is STRING and op is Op.ADD and holds_unknown(operands)
        ):
            return self._opaque(errors.describe(STRING))
        if op is Op.EQ or op is Op.NE:
            equal = self._equal(*operands)
            return equal if op is Op.EQ else self._arithmetic.apply(Op.NOT, BOOL, equal)
        if op is Op.ADD:
            match operands:
                case [Choice(options), list(tail)]:
                    return Choice(tuple((flag, head + tail) for flag, head in options))
                case [list(head), Choice(options)]:
                    return Choice(tuple((flag, head + tail) for flag, tail in options))
        strict = [i for i in range(len(operands)) if i != _MOVED.get(op)]
        for position in strict:
            if isinstance(operands[position], Choice | Opaque):
                return self._split_primitive(op, operands, position)
        late = [i for i in strict if isinstance(operands[i], Unknown) or is_open(operands[i])]
        if not late or op in _ON_PARTS:
            return self.attempt(meaning(op, self._type), operands)
        match op, self._type:
            case Op.INDEX, _:
                return Indexing(self._flow, self._site).item(operands[0], operands[1], self._type)
            case Op.SLICE, Array(item):
                window = Indexing(self._flow, self._site).window(operands[0], operands[1], item)
                if window is not None:
                    return window
            case Op.UPDATE, Array(item):
                array, index, new = operands
                return Indexing(self._flow, self._site).updated(array, index, new, item)
            case Op.POW, types.INT:
                return self._int_power(*operands)
            case Op.POW, types.DOUBLE:
                return self._double_power(*operands)
            case _, types.BOOL | types.INT | types.DOUBLE:
                return self._arithmetic.apply(op, self._type, *operands)
        return self._split_primitive(op, operands, late[0])

    def builtin(self, name: str, operands: Sequence[Value]) -> Value:
        operands = [self._flow.refine(each) for each in operands]
        function, row = builtins.PURE[name], INTRINSICS[name]
        late = [i for i, each in enumerate(operands) if isinstance(each, LATE)]
        if not late:
            return self.attempt(function, operands)
        if row.kind is IntrinsicKind.TO_DOUBLE:
            return self._arithmetic.to_double(operands[0])
        if row.kind is IntrinsicKind.TRUNCATE:
            return self._arithmetic.truncate(operands[0])
        if row.libm and (self._has_math or operands[late[0]].cases is None):
            return self._math(row.libm, function, operands)
        if self._type is STRING:
            return self._opaque(errors.describe(STRING))
        return self._split_operand(operands, late[0], lambda new: self.builtin(name, new))

    def slice_assigned(self, operands: Sequence[Value]) -> Value:
        """The new value of `a` after `a w/= range <- items`, which takes no negative index."""
        for position, each in enumerate(operands):
            if isinstance(each, Choice | Opaque) or is_open(each):
                self._drop_check_unless(_has_cases(each))
                return self._split_operand(operands, position, self.slice_assigned)
        array, positions, items = operands
        updated = array.copy()
        self.attempt(arrays.assign_slice, (updated, positions, items))
        return updated

    def split(self, value: Value, use: Callable[[Value], Value]) -> Value | None:
        """Apply `use` to each case of `value`, in a branch of its own. None if they are not few.

        Of a `Choice` or a range, only the outermost layer is split.
        """
        value = self._flow.refine(value)
        match value:
            case Choice(options):
                return self._each(options, use, lambda flag: flag)
            case Unknown(cases=cases) if cases is not None:
                pairs = [(case, case) for case in sorted(cases)]
                return self._each(pairs, use, lambda c: self._arithmetic.test(Op.EQ, value, c))
            case Range() if is_open(value):
                bounds = parts_of(value)
                if not _has_cases(value):
                    return None
                position = next(i for i, each in enumerate(bounds) if isinstance(each, Unknown))
                return self._split_operand(bounds, position, lambda new: use(Range(*new)))
            case Unknown() | Opaque():
                return None
            case _:
                return use(value)

    def known(self, value: Value, use: Callable[[Value], Value], what: str) -> Value:
        """`split`, for a use that cannot be put off. `what` names the value in an error."""
        result = self.split(value, use)
        if result is not None:
            return result
        if isinstance(value, Opaque):
            raise errors.DoesNotFit(value.error, value.site)
        raise errors.DoesNotFit(errors.NotRepresentable(self._site.span, what), self._site)

    def for_each_length(self, argument: Value, use: Callable[[Value], Value]) -> Value:
        """Apply `use` to `argument`, in a branch for each length that an array in it can have."""
        parts = argument if type(argument) is tuple else (argument,)
        for position, part in enumerate(parts):
            if isinstance(part, Choice) and isinstance(part.options[0][1], list):

                def again(new: list[Value]) -> Value:
                    return self.for_each_length(tuple(new) if parts is argument else new[0], use)

                return self._split_operand(parts, position, again)
        return use(argument)

    def with_qubits(self, qubits: Sequence[Value], use: Callable[[list[Value]], Value]) -> Value:
        """Apply `use` to known qubits, which takes a branch for each that may be chosen."""
        for position, qubit in enumerate(qubits):
            if isinstance(qubit, Choice | Opaque):

                def again(one: Value, position: int = position) -> Value:
                    return self.with_qubits(_replaced(qubits, position, one), use)

                return self.known(qubit, again, errors.describe(types.QREF))
        return self.attempt(use, [list(qubits)])

    def require_distinct(self, qubits: Sequence[Qubit]) -> None:
        """The evaluator compares known qubits. An indexed one is compared here, by its wire."""
        wire_of, fault = self._flow.recorder.wire_of, Fault(faults.QubitUsedTwice, "?")
        for position, qubit in enumerate(qubits):
            if isinstance(qubit, IndexedQubit):
                known = (each for each in qubits[:position] if not isinstance(each, IndexedQubit))
                for other in (*known, *qubits[position + 1 :]):
                    differ = self._arithmetic.test(Op.NE, qubit.wire, wire_of(other))
                    self._arithmetic.require(differ, fault)

    def attempt(self, function: Callable[..., Value], operands: Sequence[Value]) -> Value:
        """Call `function` of the evaluator's. A fault in it ends the present path."""
        try:
            return function(*operands)
        except Fault as fault:
            error = Rejected(fault.at(self._site.span))
        raise self._flow.failed(error, self._site, is_check=True)

    def _each(
        self,
        options: Sequence[tuple[Value, Value]],
        use: Callable[[Value], Value],
        test: Callable[[Value], Value],
    ) -> Value:
        return self._arithmetic.choose(options, use, test, self._type)

    def _split_primitive(self, op: Op, operands: Sequence[Value], position: int) -> Value:
        may_fail = op in _ON_ARRAYS or (op in _ON_LAST_OPERAND and holds_unknown(operands[-1]))
        self._drop_check_unless(not may_fail or _has_cases(operands[position]))
        return self._split_operand(operands, position, partial(self.primitive, op))

    def _drop_check_unless(self, is_computed: bool) -> None:
        """An operator whose value is `Opaque` leaves no code, and so cannot fail at run time."""
        if not is_computed:
            failure = faults.InvalidOperand(self._site.span, "an operand", "out of range")
            self._flow.checks.append(RunTimeCheck(self._site, failure, is_enforced=False))

    def _split_operand(
        self, operands: Sequence[Value], position: int, use: Callable[[list[Value]], Value]
    ) -> Value:
        value = operands[position]
        if isinstance(value, Opaque):
            return self._flow.recorder.opaque(self._type, value.error, value.site)
        result = self.split(value, lambda case: use(_replaced(operands, position, case)))
        return self._opaque(errors.describe(self._type)) if result is None else result

    def _opaque(self, what: str) -> Value:
        self._flow.lost_values += self._type is not STRING
        error = errors.NotRepresentable(self._site.span, what)
        return self._flow.recorder.opaque(self._type, error, self._site)

    def _equal(self, a: Value, b: Value) -> Value:
        for position, value in enumerate((a, b)):
            if isinstance(value, Choice | Opaque):
                return self._split_operand((a, b), position, lambda new: self._equal(*new))
        if isinstance(a, list | tuple | Range):
            left, right = parts_of(a), parts_of(b)
            pairs = map(self._equal, left, right)
            return len(left) == len(right) and reduce(self._arithmetic.both, pairs, True)
        if isinstance(a, IndexedQubit) or isinstance(b, IndexedQubit):
            a, b = map(self._flow.recorder.wire_of, (a, b))
        if isinstance(a, UnknownResult) or isinstance(b, UnknownResult):
            a, b = (x.is_one if isinstance(x, UnknownResult) else x is Result.ONE for x in (a, b))
        return self._arithmetic.test(Op.EQ, a, b)

    def _math(self, name: str, function: Callable[..., Value], operands: Sequence[Value]) -> Value:
        """A function of the C library. Without those, a table of its values may do."""
        strategy = self._flow.strategy
        if not self._has_math and strategy.compacts and strategy.can(Capability.TABLES):
            value = self._arithmetic.tabulated(function, operands)
            if value is not None:
                return value
        return self._arithmetic.math(name, operands)

    def _int_power(self, base: Value, exponent: Value) -> Value:
        """Unlike the other operators, `^` fails where its result does not fit in an `Int`."""
        arithmetic, overflow = self._arithmetic, Fault(faults.IntegerOverflow, "this power")
        if not isinstance(exponent, Unknown):
            self.attempt(meaning(Op.POW, INT), [1, exponent])  # No base takes a negative exponent.
            if exponent > 1:
                low, high = (
                    -_root(-INT_MIN if exponent % 2 else INT_MAX, exponent),
                    _root(INT_MAX, exponent),
                )
                arithmetic.require(arithmetic.between(low, base, high), overflow)
            return arithmetic.power(INT, base, exponent)
        if isinstance(base, Unknown) or (base != 2 and exponent.cases):
            splits_base = isinstance(base, Unknown) and exponent.cases is None
            return self._split_primitive(Op.POW, [base, exponent], 0 if splits_base else 1)
        if abs(base) < 2:
            # These powers repeat: `b ^ n` is `b` for an odd n, and `b * b` for an even n above 0.
            arithmetic.require(arithmetic.between(0, exponent, 2**32 - 1), overflow)
            odd = arithmetic.apply(Op.BIT_AND, INT, exponent, 1)
            tests = [((exponent, 0), 1), ((odd, 1), base), (None, base * base)]
            is_equal = partial(arithmetic.test, Op.EQ)
            return arithmetic.choose(tests, lambda power: power, lambda pair: is_equal(*pair), INT)
        largest = max(takewhile(lambda n: INT_MIN <= base**n <= INT_MAX, count()))
        arithmetic.require(arithmetic.between(0, exponent, largest), overflow)
        if base == 2:
            return arithmetic.apply(Op.SHL, INT, 1, exponent)
        # Each bit of the exponent gives a factor of 1 or of `base ^ (2 ^ bit)`.
        power: Value = 1
        for bit in range(largest.bit_length()):
            is_set = arithmetic.apply(Op.BIT_AND, INT, exponent, 1 << bit)
            factor = partial(pow, base, 1 << bit)
            chosen = self._flow.branch(
                arithmetic.test(Op.NE, is_set, 0), factor, lambda: 1, INT, self._site
            )
            power = arithmetic.apply(Op.MUL, INT, chosen, power)
        return power

    def _double_power(self, base: Value, exponent: Value) -> Value:
        """Multiplying rounds more often than `pow` does, so beyond a square it is a last resort."""
        operands = [base, exponent]
        position = int(isinstance(exponent, Unknown))
        has_cases = operands[position].cases is not None
        if not position and exponent in range(3 if has_cases or self._has_math else 65):
            return self._arithmetic.power(DOUBLE, base, int(exponent))
        if self._has_math or not has_cases:
            return self._math("pow", meaning(Op.POW, DOUBLE), operands)
        return self._split_operand(operands, position, partial(self.primitive, Op.POW))


def _has_cases(value: Value) -> bool:
    """Whether `Operations.split` can take `value` apart."""
    if isinstance(value, Range):
        return all(map(_has_cases, parts_of(value)))
    return value.cases is not None if isinstance(value, Unknown) else not isinstance(value, Opaque)


def _root(limit: int, exponent: int) -> int:
    """The greatest integer whose power `exponent` is at most `limit`."""
    if exponent >= limit.bit_length():
        return 1
    root: int = round(limit ** (1 / exponent))
    return root if root**exponent <= limit else root - 1


def _replaced(values: Sequence[Value], position: int, value: Value) -> list[Value]:
    return [*values[:position], value, *values[position + 1 :]]
