"""One value from the several that arrive where paths meet.

Values are merged part by part, and what all paths agree on stays known. A scalar on which they
differ gets a register, which each path assigns at its end. Anything else becomes a `Choice`, with
one option for each qubit, length of array or callable. So the cost is the size of the values, and
never the number of ways to have got here.
"""

from collections.abc import Hashable, Sequence

from qsharp_core import types
from qsharp_core.constants import Result
from qsharp_core.evaluate.values import Closure, Range, Value
from qsharp_core.modes.site import TermSite
from qsharp_core.partial import errors
from qsharp_core.partial.affine import Affine
from qsharp_core.partial.relations import Merged
from qsharp_core.partial.residual import ZEROS, Assign, Body, Register
from qsharp_core.partial.unknowns import (
    Cases,
    Choice,
    IndexedQubit,
    Opaque,
    Unknown,
    UnknownResult,
    affine_of,
    cases_of,
    few,
    identity_of,
    kind_of,
    operand,
    parts_of,
    unknown_in,
)
from qsharp_core.types import BIGINT, BOOL, INT, STRING, Array, Base, Product, Type

ABSENT = None
"""What a path has for a value that it will never use, such as an option that it does not take."""

_MAX_TEXTS = 16
"""Strings and big integers can double their options at every branch, so they are cut off here."""

_MAX_LENGTHS = 65
"""And each length of an array has registers for its items."""


class Merger:
    """Merges columns, each of which has one value for each of `bodies`."""

    def __init__(self, bodies: Sequence[Body], site: TermSite) -> None:
        self._bodies = bodies
        self._site = site
        self.with_few_cases: list[Merged] = []
        self._shared: dict[Hashable, Unknown] = {}
        self._folds_agreed = True
        """Whether what all paths agree on stays known. A loop's header can disable that."""

    def deciding(self, test: Unknown) -> "Merger":
        """The first path is taken where `test` is true, and the second where it is false."""
        self._shared[BOOL, True, False] = test
        return self

    def merge(self, column: Sequence[Value], type_: Type) -> Value:
        first = column[0]
        if self._folds_agreed and all(value is first for value in column):
            return first
        match type_:
            case types.UNIT:
                return ()
            case types.BOOL | types.INT | types.DOUBLE:
                return self._scalar(column, type_)
            case types.RESULT:
                bit = self._scalar([is_one(value) for value in column], BOOL)
                if isinstance(bit, Unknown):
                    return UnknownResult(bit, None, self._loss(column))
                return Result.ONE if bit else Result.ZERO
            case Product(items):
                return tuple(self._parts(column, items))
            case _:
                opaque = next((value for value in column if isinstance(value, Opaque)), None)
                return opaque or self._choice(column, type_)

    def _loss(self, results: Sequence[Value]) -> Value:
        flags = [isinstance(each, UnknownResult) and each.is_lost for each in results]
        return any(flags) and self._scalar(flags, BOOL)

    def _scalar(self, column: Sequence[Value], type_: Base) -> Value:
        present = [value for value in column if value is not ABSENT]
        first = present[0]
        everywhere = len(present) == len(column) or not isinstance(first, Unknown)
        if everywhere and self._folds_agreed and len(set(map(identity_of, present))) == 1:
            return first
        key = (type_, *map(identity_of, column))
        if key not in self._shared:
            self._shared[key] = merged = self._register(column, type_, present)
            if merged.cases is not None and len(present) == len(column):
                self.with_few_cases.append(Merged(merged, column))
        return self._shared[key]

    def _register(self, column: Sequence[Value], type_: Base, present: Sequence[Value]) -> Unknown:
        register = Register(type_, self._site)
        for body, value in zip(self._bodies, column, strict=True):
            body.append(Assign(register, ZEROS[type_] if value is ABSENT else operand(value)))
        merged = unknown_in(register, _union(present) if present else None)
        if type_ is INT and present:
            merged.affine = _bounds(present)
        return merged

    def _parts(self, column: Sequence[Value], part_types: Sequence[Type]) -> list[Value]:
        rows = [[ABSENT] * len(part_types) if v is ABSENT else parts_of(v) for v in column]
        return list(map(self.merge, zip(*rows, strict=True), part_types))

    def _choice(self, column: Sequence[Value], type_: Type) -> Value:
        """Merge values that no register holds: one option for each kind that is among them."""
        flags: dict[Hashable, list[Value]] = {}
        values: dict[Hashable, list[Value]] = {}
        for path, value in enumerate(column):
            if value is ABSENT:
                continue
            for flag, option in value.options if isinstance(value, Choice) else [(True, value)]:
                key = kind_of(option)
                flags.setdefault(key, [False] * len(column))[path] = flag
                values.setdefault(key, [ABSENT] * len(column))[path] = option
        too_many = len(values) > _MAX_TEXTS and type_ in (STRING, BIGINT)
        too_many |= len(values) > _MAX_LENGTHS and isinstance(type_, Array)
        # The id of an indexed qubit may be computed on one path alone, and no register holds one.
        if too_many or any(isinstance(each, IndexedQubit) for each in column):
            error = errors.NotRepresentable(self._site.span, errors.describe(type_))
            return Opaque(error, self._site)
        options = [self._option(each, type_) for each in values.values()]
        if len(options) == 1:
            return options[0]
        merged = (self._scalar(each, BOOL) for each in flags.values())
        return Choice(tuple(zip(merged, options, strict=True)))

    def _option(self, column: Sequence[Value], type_: Type) -> Value:
        """Merge values that are all of one kind."""
        match first := next(value for value in column if value is not ABSENT):
            case list():
                assert isinstance(type_, Array)
                return self._parts(column, [type_.item] * len(first))
            case Range():
                return Range(*self._parts(column, [INT] * 3))
            case Closure(routine=routine):
                held = [types.substitute(var.type, routine.types) for var in routine.captures]
                captured = tuple(self._parts(column, held))
                return Closure(routine, captured, first.adjoint, first.controls)
            case _:
                return first


def is_one(result: Value) -> Value:
    """A `Result` as a `Bool`."""
    if isinstance(result, UnknownResult):
        return result.is_one
    return ABSENT if result is ABSENT else result is Result.ONE


def _bounds(values: Sequence[Value]) -> Affine | None:
    ends: list[int] = []
    for value in values:
        if (form := affine_of(value)) is None:
            return None
        ends += form.bounds()
    return Affine.among(ends, is_measured=True)


def _union(values: Sequence[Value]) -> Cases | None:
    union: list[bool | int | float] = []
    for value in values:
        if (cases := cases_of(value)) is None:
            return None
        union += cases
    return few(union)
