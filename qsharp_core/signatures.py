"""A callable as its author declared it, for those who meet it from outside the program.

The types of λQ# forget what evaluation does not need: a struct becomes a tuple, and parameters lose
their names. A caller in Python and a reader in an editor need both, so a `Signature` keeps them.
"""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias, assert_never

from attrs import frozen

from qsharp_core import types
from qsharp_core.types import Base, Functors, TypeVar


@frozen
class TupleType:
    items: tuple["DeclaredType", ...]


@frozen
class ArrayType:
    item: "DeclaredType"


@frozen
class CallableType:
    is_operation: bool
    input: "DeclaredType"
    output: "DeclaredType"
    functors: Functors = Functors.NONE


@frozen
class NamedType:
    """A struct or a newtype."""

    name: str
    underlying: "DeclaredType"
    fields: tuple[str, ...] = ()
    """A name for each item of `underlying`, if that is a flat tuple of named items."""
    is_complex: bool = False


@frozen
class OpaqueType:
    """A type that no declaration can name, such as that of the open range `2...`."""

    name: str
    erased: types.Type


DeclaredType: TypeAlias = (
    Base | TypeVar | TupleType | ArrayType | CallableType | NamedType | OpaqueType
)


class DeclaredParameter(NamedTuple):
    name: str
    """As it is written, so `(a, b)` for a nested tuple of parameters."""
    type: DeclaredType


class Constraint(NamedTuple):
    """`'T : Add`, or with an argument, `'T : Exp[Int]`."""

    variable: TypeVar
    class_name: str
    argument: DeclaredType | None


class Signature(NamedTuple):
    parameters: tuple[DeclaredParameter, ...]
    type: CallableType
    constraints: tuple[Constraint, ...] = ()


def substitute(type_: DeclaredType, bindings: Mapping[TypeVar, DeclaredType]) -> DeclaredType:
    match type_:
        case Base() | NamedType() | OpaqueType():
            return type_
        case TypeVar():
            return bindings.get(type_, type_)
        case TupleType(items):
            return TupleType(tuple(substitute(item, bindings) for item in items))
        case ArrayType(item):
            return ArrayType(substitute(item, bindings))
        case CallableType(is_operation, input_, output, functors):
            input_, output = substitute(input_, bindings), substitute(output, bindings)
            return CallableType(is_operation, input_, output, functors)
        case _:
            assert_never(type_)


def erase(type_: DeclaredType) -> types.Type:
    """The type of λQ# that `type_` elaborates to."""
    match type_:
        case Base() | TypeVar():
            return type_
        case TupleType(items):
            return types.Product(tuple(map(erase, items)))
        case ArrayType(item):
            return types.Array(erase(item))
        case CallableType(is_operation, input_, output, functors):
            result = types.Cmd(erase(output)) if is_operation else erase(output)
            return types.Arrow(erase(input_), result, functors)
        case NamedType():
            return erase(type_.underlying)
        case OpaqueType():
            return type_.erased
        case _:
            assert_never(type_)


_IRREGULAR_NAMES = {Base.QREF: "Qubit", Base.BIGINT: "BigInt"}
_FUNCTOR_CLAUSES = {
    Functors.NONE: "",
    Functors.ADJ: " is Adj",
    Functors.CTL: " is Ctl",
    Functors.BOTH: " is Adj + Ctl",
}


def show_type(type_: DeclaredType) -> str:
    """The type as it is written in Q#."""
    match type_:
        case Base():
            return _IRREGULAR_NAMES.get(type_, type_.name.title())
        case TypeVar() | NamedType() | OpaqueType():
            return type_.name
        case TupleType(items):
            return f"({', '.join(map(show_type, items))}{',' if len(items) == 1 else ''})"
        case ArrayType(item):
            return f"{show_type(item)}[]"
        case CallableType(is_operation, input_, output, functors):
            arrow, clause = "=>" if is_operation else "->", _FUNCTOR_CLAUSES[functors]
            return f"({show_type(input_)} {arrow} {show_type(output)}{clause})"
        case _:
            assert_never(type_)


def show_signature(name: str, signature: Signature) -> str:
    """Such as `operation Flip(q : Qubit) : Unit is Adj`."""
    type_ = signature.type
    kind = "operation" if type_.is_operation else "function"
    listed = ", ".join(f"{each.name} : {show_type(each.type)}" for each in signature.parameters)
    return f"{kind} {name}({listed}) : {show_type(type_.output)}{_FUNCTOR_CLAUSES[type_.functors]}"
