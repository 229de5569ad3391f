"""Values of Python as values of the evaluator, checked against a declared type.

The evaluator trusts every value that it is given, so all checking happens here. Every list is
copied: the program never sees the caller's own.
"""

import numbers
import reprlib
from abc import ABCMeta
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NoReturn, TypeAlias, assert_never

from qsharp_core import constants
from qsharp_core.evaluate.values import Range, Value
from qsharp_core.qsc.python.values import Pauli, Result
from qsharp_core.signatures import (
    ArrayType,
    CallableType,
    DeclaredType,
    NamedType,
    OpaqueType,
    TupleType,
    show_type,
)
from qsharp_core.types import Base, TypeVar

FromPython: TypeAlias = Callable[[Any], Value]
ClosureOf: TypeAlias = Callable[[str, CallableType], Value]
"""The callable that a name stands for, which must have the given type. Raises `Mismatch`."""

INT_MIN, INT_MAX = -(2**63), 2**63 - 1


class Mismatch(Exception):
    """A value does not fit its type."""

    def __init__(self, problem: str) -> None:
        super().__init__(problem)
        self.problem = problem
        """Words that follow the name of the value, such as "must be `Int`"."""
        self.path = ""
        """Where the value lies in the argument, such as `[2].Size`."""


def from_python(type_: DeclaredType, closure_of: ClosureOf) -> FromPython:
    """The converter for values of `type_`. It raises `Mismatch`."""
    match type_:
        case Base():
            return _BASE_CONVERTERS[type_]
        case ArrayType(item):
            return _array(type_, from_python(item, closure_of))
        case TupleType(items):
            steps = [f"[{index}]" for index in range(len(items))]
            return _tuple(type_, steps, [from_python(item, closure_of) for item in items])
        case NamedType(underlying=TupleType(items), fields=fields) if fields:
            struct = _struct(type_, [from_python(item, closure_of) for item in items])
            return (lambda value: struct(_as_pair(value))) if type_.is_complex else struct
        case NamedType():
            return from_python(type_.underlying, closure_of)
        case CallableType():
            return _callable(type_, closure_of)
        case TypeVar() | OpaqueType():
            return lambda value: _refuse(value, "a value that Q# has a type for")
        case _:
            assert_never(type_)


def is_sequence(value: object) -> bool:
    """NumPy's arrays count, though they are no `Sequence`. Text does not."""
    if isinstance(value, Sequence):
        return not isinstance(value, str | bytes | bytearray)
    return getattr(value, "ndim", 0) > 0


def is_bool(value: object) -> bool:
    dtype = getattr(value, "dtype", None)  # NumPy's Booleans are no `bool`
    return isinstance(value, bool) or (dtype == "bool" and not is_sequence(value))


def is_number(value: object, kind: ABCMeta) -> bool:
    """Python counts a `bool` and a `Result` as integers, and Q# does not."""
    return isinstance(value, kind) and not isinstance(value, bool | Result)


def _refuse(value: object, wanted: str) -> NoReturn:
    # Python refuses to print an integer of thousands of digits, so only a small value is shown.
    is_small = isinstance(value, str | float) or (isinstance(value, int) and abs(value) < 10**30)
    if value is None or isinstance(value, Result | Pauli):
        given = repr(value)
    elif is_small:
        given = f"the {type(value).__name__} {reprlib.repr(value)}"
    else:
        given = f"a value of type {type(value).__name__}"
    raise Mismatch(f"must be {wanted}, not {given}")


def _array(type_: ArrayType, convert: FromPython) -> FromPython:
    def array(value: Any) -> Value:
        if type(value) is not list and not is_sequence(value):
            _refuse(value, f"a list, for `{show_type(type_)}`")
        items: list[Value] = []
        try:
            for item in value:
                items.append(convert(item))
        except Mismatch as mismatch:
            mismatch.path = f"[{len(items)}]{mismatch.path}"
            raise
        return items

    return array


def _tuple(type_: DeclaredType, steps: list[str], converters: list[FromPython]) -> FromPython:
    """`steps` has the way to name each item in a message."""

    def tuple_(value: Any) -> Value:
        if type(value) is not tuple and not is_sequence(value):
            _refuse(value, f"a tuple, for `{show_type(type_)}`")
        if len(value) != len(converters):
            raise Mismatch(f"has {len(value)} items, and `{show_type(type_)}` has {len(steps)}")
        items: list[Value] = []
        try:
            for convert, item in zip(converters, value, strict=True):
                items.append(convert(item))
        except Mismatch as mismatch:
            mismatch.path = steps[len(items)] + mismatch.path
            raise
        return tuple(items)

    return tuple_


def _struct(type_: NamedType, converters: list[FromPython]) -> FromPython:
    """A struct comes as a dict, a tuple in the order of its fields, or an object with them."""
    fields = type_.fields
    in_order = _tuple(type_, [f".{field}" for field in fields], converters)

    def struct(value: Any) -> Value:
        if type(value) in (tuple, list) or getattr(value, "__qsharp_type__", None) == type_:
            return in_order(value)
        if isinstance(value, Mapping):
            if unknown := [key for key in value if key not in fields]:
                raise Mismatch(f"has the key {unknown[0]!r}, which is no field of `{type_.name}`")
            given = value
        else:
            given = {field: getattr(value, field) for field in fields if hasattr(value, field)}
            if not given:
                _refuse(value, f"a dict with the fields of `{type_.name}`")
        if missing := [field for field in fields if field not in given]:
            raise Mismatch(f"lacks the field `{missing[0]}` of `{type_.name}`")
        return in_order(tuple([given[field] for field in fields]))

    return struct


def _callable(type_: CallableType, closure_of: ClosureOf) -> FromPython:
    def callable_(value: Any) -> Value:
        if not isinstance(value, str):
            _refuse(value, f"the name of a Q# callable of type `{show_type(type_)}`")
        return closure_of(value, type_)

    return callable_


def _int(value: Any) -> Value:
    if type(value) is not int:
        value = int(value) if is_number(value, numbers.Integral) else _refuse(value, "an `Int`")
    if INT_MIN <= value <= INT_MAX:
        return value
    raise Mismatch("does not fit in the 64 bits of an `Int`")


def _big_int(value: Any) -> Value:
    if type(value) is int:
        return value
    return int(value) if is_number(value, numbers.Integral) else _refuse(value, "a `BigInt`")


def _double(value: Any) -> Value:
    if type(value) is float:
        return value
    try:
        return float(value) if is_number(value, numbers.Real) else _refuse(value, "a `Double`")
    except OverflowError:
        raise Mismatch("is too large for a `Double`") from None


def _as_pair(value: Any) -> object:
    """A number as the two fields of `Complex`. Anything else may be such a struct already."""
    return (value.real, value.imag) if is_number(value, numbers.Complex) else value


def _bool(value: Any) -> Value:
    return bool(value) if type(value) is bool or is_bool(value) else _refuse(value, "a `Bool`")


def _string(value: Any) -> Value:
    return str.__str__(value) if isinstance(value, str) else _refuse(value, "a `String`")


def _unit(value: Any) -> Value:
    is_unit = value is None or (isinstance(value, tuple) and not value)
    return () if is_unit else _refuse(value, "None, for `Unit`")


def _result(value: Any) -> Value:
    if value is Result.Zero:
        return constants.Result.ZERO
    if value is Result.One:
        return constants.Result.ONE
    _refuse(value, "`qsc.Result.Zero` or `qsc.Result.One`")


def _pauli(value: Any) -> Value:
    if not isinstance(value, Pauli):
        _refuse(value, "a `qsc.Pauli`")
    return constants.Pauli(value.value)


def _range(value: Any) -> Value:
    """Q# includes the end of a range, so `range(0, 5)` is `0..4`."""
    if not isinstance(value, range):
        _refuse(value, "a range")
    end = value.stop - (1 if value.step > 0 else -1)
    return Range(_int(value.start), _int(value.step), _int(end))


def _qubit(value: Any) -> NoReturn:
    raise Mismatch("is a `Qubit`, which only Q# can allocate: call an operation that does so")


_BASE_CONVERTERS: dict[Base, FromPython] = {
    Base.UNIT: _unit,
    Base.QREF: _qubit,
    Base.BOOL: _bool,
    Base.INT: _int,
    Base.BIGINT: _big_int,
    Base.DOUBLE: _double,
    Base.STRING: _string,
    Base.RESULT: _result,
    Base.PAULI: _pauli,
    Base.RANGE: _range,
}
