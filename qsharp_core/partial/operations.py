"""Primitives and pure intrinsics, on operands that may be unknown in whole or in part.

There are three ways, and the first that applies is taken. An operator that only moves its unknowns
about is the evaluator's own. One that hardware has is recorded. For any other, the operand is split
into its cases, with a branch for each, and failing that the value is `Opaque`.
"""

from collections.abc import Callable, Sequence
from functools import partial, reduce

from qsharp_core import types
from qsharp_core.constants import Op, Result
from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate import builtins
from qsharp_core.evaluate import errors as faults
from qsharp_core.evaluate.errors import Fault
from qsharp_core.evaluate.values import Range, Value
from qsharp_core.modes.site import Site
from qsharp_core.partial import errors
from qsharp_core.partial.arithmetic import Arithmetic, meaning
from qsharp_core.partial.flow import Flow
from qsharp_core.partial.residual import Primitive
from qsharp_core.partial.unknowns import (
    LATE,
    Choice,
    Opaque,
    Outcome,
    Unknown,
    holds_unknown,
    is_open,
    parts_of,
)
from qsharp_core.types import BOOL, DOUBLE, INT, STRING, Array, Base, Type

_MOVED = {Op.REPEAT: 0, Op.UPDATE: 2}
"""The operand that an operator stores without looking at it."""

_ON_PARTS = frozenset({Op.RANGE, Op.RANGE_START, Op.RANGE_STEP, Op.RANGE_END})
_CONVERSIONS = {"IntAsDouble": Primitive.TO_DOUBLE, "Truncate": Primitive.TRUNCATE}
_MATH = {name: name.lower() for name in ("Sqrt", "Log", "Sin", "Cos", "Tan")}
_MATH |= {name: name.lower() for name in ("Sinh", "Cosh", "Tanh")}
_MATH |= {"ArcSin": "asin", "ArcCos": "acos", "ArcTan": "atan", "ArcTan2": "atan2"}


class Operations:
    """Evaluates the term at `site`, whose value has the type `type_`."""

    def __init__(self, flow: Flow, site: Site, type_: Type, has_math: bool) -> None:
        self._flow = flow
        self._site = site
        self._type = type_
        self._has_math = has_math
        self._arithmetic = Arithmetic(flow, site)

    def primitive(self, op: Op, operands: Sequence[Value]) -> Value:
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
                return self._split_operand(operands, position, lambda new: self.primitive(op, new))
        late = [i for i in strict if isinstance(operands[i], Unknown) or is_open(operands[i])]
        if not late or op in _ON_PARTS:
            return self.attempt(meaning(op, self._type), operands)
        match op, self._type:
            case Op.INDEX, _:
                return self._index(*operands)
            case Op.UPDATE, Array(item):
                return self._update(operands[0], operands[1], operands[2], item)
            case Op.POW, types.INT | types.DOUBLE:
                return self._power(self._type, *operands)
            case _, types.BOOL | types.INT | types.DOUBLE:
                return self._arithmetic.apply(op, self._type, *operands)
        return self._split_operand(operands, late[0], lambda new: self.primitive(op, new))

    def builtin(self, name: str, operands: Sequence[Value]) -> Value:
        operands = [self._flow.refine(each) for each in operands]
        function = builtins.PURE[name]
        late = [i for i, each in enumerate(operands) if isinstance(each, LATE)]
        if not late:
            return self.attempt(function, operands)
        if name in _CONVERSIONS:
            assert isinstance(self._type, Base)
            return self._arithmetic.compute(_CONVERSIONS[name], function, self._type, operands)
        if name in _MATH and (self._has_math or operands[late[0]].cases is None):
            return self._arithmetic.math(_MATH[name], operands)
        if self._type is STRING:
            return self._opaque(errors.describe(STRING))
        return self._split_operand(operands, late[0], lambda new: self.builtin(name, new))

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
                if any(isinstance(each, Unknown) and each.cases is None for each in bounds):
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
            raise errors.Misfit(value.error, value.site)
        raise errors.Misfit(errors.NotRepresentable(self._site.span, what), self._site)

    def with_qubits(self, qubits: Sequence[Value], use: Callable[[list[Value]], Value]) -> Value:
        """Apply `use` to known qubits, which takes a branch for each that may be chosen."""
        for position, qubit in enumerate(qubits):
            if isinstance(qubit, Choice | Opaque):

                def again(one: Value, position: int = position) -> Value:
                    return self.with_qubits(_replaced(qubits, position, one), use)

                return self.known(qubit, again, errors.describe(types.QREF))
        return self.attempt(use, [list(qubits)])

    def attempt(self, function: Callable[..., Value], operands: Sequence[Value]) -> Value:
        """Call `function` of the evaluator's. A fault in it ends the present path."""
        try:
            return function(*operands)
        except Fault as fault:
            error = Rejected(fault.at(self._site.span))
        raise self._flow.failed(error, self._site, guard=True)

    def _each(
        self,
        options: Sequence[tuple[Value, Value]],
        use: Callable[[Value], Value],
        test: Callable[[Value], Value],
    ) -> Value:
        def from_(index: int) -> Value:
            key, option = options[index]
            if index + 1 == len(options):
                return use(option)
            return self._flow.branch(
                test(key), lambda: use(option), lambda: from_(index + 1), self._type, self._site
            )

        return from_(0)

    def _split_operand(
        self, operands: Sequence[Value], position: int, use: Callable[[list[Value]], Value]
    ) -> Value:
        value = operands[position]
        if isinstance(value, Opaque):
            return self._flow.recorder.opaque(self._type, value.error, value.site)
        result = self.split(value, lambda case: use(_replaced(operands, position, case)))
        return self._opaque(errors.describe(self._type)) if result is None else result

    def _opaque(self, what: str) -> Value:
        self._flow.strain += self._type is not STRING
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
        if isinstance(a, Outcome) or isinstance(b, Outcome):
            a, b = (x.is_one if isinstance(x, Outcome) else x is Result.ONE for x in (a, b))
        return self._arithmetic.test(Op.EQ, a, b)

    def _positions(self, index: Unknown, low: int, length: int) -> list[int]:
        """The values from `low` and below `length` that `index` can have. It fails on others."""
        self._flow.strain += 1
        fault = Fault(faults.IndexOutOfRange, "a value that depends on a measurement", length)
        self._arithmetic.require(self._arithmetic.between(low, index, length - 1), fault)
        positions = [i for i in range(low, length) if index.cases is None or i in index.cases]
        if not positions:
            self._arithmetic.require(False, fault)
        return positions

    def _index(self, array: list[Value], index: Unknown) -> Value:
        flags: dict[int, Value] = {}
        items = {}
        for position in self._positions(index, -len(array), len(array)):
            key = id(array[position])
            here = self._arithmetic.test(Op.EQ, index, position)
            flags[key] = self._arithmetic.either(flags.get(key, False), here)
            items[key] = array[position]
        options = [(flags[key], item) for key, item in items.items()]
        open_flags = all(isinstance(flag, Unknown) for flag in flags.values())
        if self._type is types.QREF and open_flags and not holds_unknown(array):
            return Choice(tuple(options)) if len(options) > 1 else options[0][1]
        return self._each(options, lambda item: item, lambda flag: flag)

    def _update(self, array: list[Value], index: Unknown, item: Value, item_type: Type) -> Value:
        updated = array.copy()
        for position in self._positions(index, 0, len(array)):
            here = self._arithmetic.test(Op.EQ, index, position)
            old = partial(array.__getitem__, position)
            updated[position] = self._flow.branch(here, lambda: item, old, item_type, self._site)
        return updated

    def _power(self, type_: Base, base: Value, exponent: Value) -> Value:
        if not isinstance(exponent, Unknown) and 0 <= exponent <= 64 and exponent == int(exponent):
            return self._arithmetic.power(type_, base, int(exponent))
        if type_ is INT and base == 2:
            fault = Fault(faults.InvalidOperand, "the exponent of 2", "outside 0..62")
            self._arithmetic.require(self._arithmetic.between(0, exponent, 62), fault)
            return self._arithmetic.apply(Op.SHL, INT, 1, exponent)
        operands = [base, exponent]
        position = int(isinstance(exponent, Unknown))
        if type_ is DOUBLE and (self._has_math or operands[position].cases is None):
            return self._arithmetic.math("pow", operands)
        return self._split_operand(operands, position, lambda new: self.primitive(Op.POW, new))


def _replaced(values: Sequence[Value], position: int, value: Value) -> list[Value]:
    return [*values[:position], value, *values[position + 1 :]]
