"""The type arguments of a generic callable, inferred from the Python values of one call.

Inference only proposes. It passes over whatever does not fit, and converting the arguments at the
proposed types then reports the mismatch with its place.
"""

import numbers
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from qsharp_core.qsc.python.arguments import INT_MAX, INT_MIN, is_bool, is_number, is_sequence
from qsharp_core.qsc.python.values import Pauli, Result, Struct
from qsharp_core.signatures import (
    ArrayType,
    CallableType,
    Constraint,
    DeclaredType,
    NamedType,
    Signature,
    TupleType,
    substitute,
)
from qsharp_core.types import BIGINT, DOUBLE, INT, RANGE, STRING, Base, TypeVar

_UNKNOWN = TypeVar("_")
"""The type of the items of an empty list, and of a value that Q# has no type for."""

_COMPLEX = NamedType("Complex", TupleType((DOUBLE, DOUBLE)), ("Real", "Imag"), is_complex=True)
_WIDENING: tuple[DeclaredType, ...] = (INT, BIGINT, DOUBLE, _COMPLEX)
"""Numbers of two types are both taken as the later one, so `[1, 2.5]` is a `Double[]`."""

_BY_CLASS: tuple[tuple[type, DeclaredType], ...] = (
    (Result, Base.RESULT),
    (Pauli, Base.PAULI),
    (str, STRING),
    (range, RANGE),
    (type(None), Base.UNIT),
)


def infer(
    variables: Sequence[TypeVar],
    signature: Signature,
    arguments: Sequence[object],
    type_of_callable: Callable[[str], CallableType | None],
) -> dict[TypeVar, DeclaredType]:
    """A type for each of `variables`. One that nothing determines is `Int`."""
    guessed: dict[TypeVar, DeclaredType] = {}
    stated: dict[TypeVar, DeclaredType] = {}

    def visit(type_: DeclaredType, value: Any) -> None:
        match type_:
            case TypeVar():
                guessed[type_] = _join(guessed.get(type_, _UNKNOWN), _type_of(value))
            case ArrayType(item_type) if is_sequence(value):
                for item in value:
                    visit(item_type, item)
            case TupleType(item_types) if is_sequence(value):
                for item_type, item in zip(item_types, value, strict=False):
                    visit(item_type, item)
            case CallableType() if isinstance(value, str) and (found := type_of_callable(value)):
                stated.update(matches(type_, found))

    for parameter, argument in zip(signature.parameters, arguments, strict=True):
        visit(parameter.type, argument)
    # A callable's declaration states its types, where a Python `int` could be any of three.
    bindings = guessed | stated
    for variable, class_name, argument_type in signature.constraints:
        implied = _class_argument(class_name, bindings.get(variable, INT))
        if argument_type is not None and implied is not None:
            bindings.update(matches(argument_type, implied))
    return {each: _defaulted(bindings.get(each, _UNKNOWN)) for each in variables}


def satisfies(type_: DeclaredType, constraint: Constraint) -> bool:
    """Whether `type_` is in the class that `constraint` names, at the argument that it gives."""
    name = constraint.class_name
    if constraint.argument is not None:
        return _class_argument(name, type_) == constraint.argument
    match type_:
        case TupleType() | ArrayType() if name in ("Eq", "Show"):
            return all(satisfies(part, constraint) for part in _parts(type_))
        case ArrayType():
            return name == "Add"
        case NamedType():
            return type_.is_complex and name not in ("Integral", "Mod", "Show")
        case Base.INT | Base.BIGINT:
            return True
        case Base.DOUBLE:
            return name != "Integral"
        case Base():
            return name in ("Eq", "Show") or (name == "Add" and type_ is STRING)
        case _:
            return False


def matches(pattern: DeclaredType, type_: DeclaredType) -> Iterator[tuple[TypeVar, DeclaredType]]:
    """Each variable of `pattern`, with the part of `type_` that stands in its place."""
    if isinstance(pattern, TypeVar):
        yield pattern, type_
    elif type(pattern) is type(type_):
        for part, other in zip(_parts(pattern), _parts(type_), strict=False):
            yield from matches(part, other)


def _class_argument(class_name: str, type_: DeclaredType) -> DeclaredType | None:
    """The type of the items of an `Iterable`, or of the exponent of an `Exp`."""
    if class_name == "Iterable":
        return type_.item if isinstance(type_, ArrayType) else INT if type_ is RANGE else None
    return INT if type_ is BIGINT else type_ if type_ in _WIDENING else None


def _parts(type_: DeclaredType) -> tuple[DeclaredType, ...]:
    if isinstance(type_, CallableType):
        return type_.input, type_.output
    if isinstance(type_, ArrayType):
        return (type_.item,)
    return type_.items if isinstance(type_, TupleType) else ()


def _type_of(value: Any) -> DeclaredType:
    if is_bool(value):
        return Base.BOOL
    if is_number(value, numbers.Integral):
        return INT if INT_MIN <= value <= INT_MAX else BIGINT
    if is_number(value, numbers.Complex):
        return DOUBLE if isinstance(value, numbers.Real) else _COMPLEX
    for class_, type_ in _BY_CLASS:
        if isinstance(value, class_):
            return type_
    if isinstance(value, Struct):
        return value.__qsharp_type__
    if isinstance(value, tuple):
        return TupleType(tuple(map(_type_of, value))) if value else Base.UNIT
    if not is_sequence(value):
        return _UNKNOWN
    item_type: DeclaredType = _UNKNOWN
    for item in value:
        item_type = _join(item_type, _type_of(item))
    return ArrayType(item_type)


def _join(first: DeclaredType, second: DeclaredType) -> DeclaredType:
    """A type for the values of both, or else `first`."""
    match first, second:
        case TypeVar(), _:
            return second
        case ArrayType(item), ArrayType(other):
            return ArrayType(_join(item, other))
        case TupleType(items), TupleType(others) if len(items) == len(others):
            return TupleType(tuple(map(_join, items, others)))
        case _ if first in _WIDENING and second in _WIDENING:
            return max(first, second, key=_WIDENING.index)
        case _:
            return first


def _defaulted(type_: DeclaredType) -> DeclaredType:
    return substitute(type_, {_UNKNOWN: INT})
