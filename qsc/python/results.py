"""Values of the evaluator as values of Python. Every list is new, so the caller may change it."""

from collections.abc import Callable, Sequence
from random import Random
from typing import Any, TypeAlias, assert_never

from qsharp_core import constants
from qsharp_core.evaluate.values import Range, Value, show
from qsharp_core.qsc.python.values import Pauli, Result, struct_class
from qsharp_core.signatures import (
    ArrayType,
    CallableType,
    DeclaredType,
    NamedType,
    OpaqueType,
    TupleType,
)
from qsharp_core.types import Base, TypeVar

ToPython: TypeAlias = Callable[[Value], Any]

_ZERO, _ONE = constants.Result.ZERO, constants.Result.ONE
_PYTHON_ZERO, _PYTHON_ONE = Result.Zero, Result.One  # an enum's members are slow to look up


def to_python(type_: DeclaredType) -> ToPython:
    """The converter for values of `type_`. A qubit or a callable becomes the text that Q# shows."""
    match type_:
        case Base():
            return _BASE_CONVERTERS.get(type_, _unchanged)
        case ArrayType(item):
            convert = to_python(item)
            return list if convert is _unchanged else lambda array: list(map(convert, array))
        case TupleType(items):
            converters = [to_python(item) for item in items]
            return lambda value: tuple([f(x) for f, x in zip(converters, value, strict=True)])
        case NamedType(is_complex=True):
            return lambda value: complex(*value)
        case NamedType(underlying=underlying, fields=fields):
            unwrap = to_python(underlying)
            if not fields:
                return unwrap
            struct = struct_class(type_)
            return lambda value: tuple.__new__(struct, unwrap(value))
        case CallableType() | OpaqueType() | TypeVar():
            return show
        case _:
            assert_never(type_)


def one_for_each_shot(tally: Sequence[tuple[object, int]], seed: int | None) -> list[Any]:
    """Each value as many times as it came up, in the order of independent shots.

    The simulator runs shots in groups and keeps no order. Shots are independent, so every order of
    their values is equally likely, and a shuffle gives a true sample.
    """
    values = [_copy(value) for value, count in tally for _ in range(count)]
    Random(seed).shuffle(values)
    return values


def _copy(value: Any) -> Any:
    if isinstance(value, list):
        return [_copy(item) for item in value]
    if isinstance(value, tuple):
        return tuple.__new__(type(value), map(_copy, value))
    return value


def _unchanged(value: Value) -> Any:
    return value


def _result(value: Value) -> Result:
    return _PYTHON_ZERO if value is _ZERO else _PYTHON_ONE if value is _ONE else Result.Loss


_BASE_CONVERTERS: dict[Base, ToPython] = {
    Base.UNIT: lambda _: None,
    Base.QREF: show,
    Base.RESULT: _result,
    Base.PAULI: lambda pauli: Pauli(pauli.value),
    Base.RANGE: Range.indices,
}
