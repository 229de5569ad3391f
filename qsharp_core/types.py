"""The types of λQ#.

    τ ::= qref | arr(τ; τ) | cmd(τ) | unit             the paper's
        | int | bool | … | τ × … × τ | τ[] | 'T        ours

A Q# function from A to B has type `A → B` and an operation has type `A → cmd(B)`, so purity is a
matter of type. `qbit`, the type of the symbol that `dcl` binds, has no values and so no node here.
The lifetime κ of `qref[κ]` is inferred by the borrow checker and is not part of a type's identity.
"""

from collections.abc import Mapping, Sequence
from enum import Enum, Flag
from typing import TypeAlias

from attrs import frozen


class Base(Enum):
    UNIT = "unit"
    QREF = "qref"
    BOOL = "bool"
    INT = "int"
    BIGINT = "bigint"
    DOUBLE = "double"
    STRING = "string"
    RESULT = "result"
    PAULI = "pauli"
    RANGE = "range"

    __hash__ = object.__hash__  # `Enum`'s own is Python code, and every pass looks up types


UNIT = Base.UNIT
QREF = Base.QREF
BOOL = Base.BOOL
INT = Base.INT
BIGINT = Base.BIGINT
DOUBLE = Base.DOUBLE
STRING = Base.STRING
RESULT = Base.RESULT
PAULI = Base.PAULI
RANGE = Base.RANGE


class Functors(Flag):
    NONE = 0
    ADJ = 1
    CTL = 2
    BOTH = 3


@frozen
class Product:
    """A tuple of one or more items. A struct or newtype elaborates to the type of its fields."""

    items: tuple["Type", ...]


@frozen
class Array:
    item: "Type"


@frozen
class Cmd:
    """`cmd(τ)`: a command, not yet run, that yields a τ."""

    result: "Type"


@frozen
class Arrow:
    """`arr(τ₁; τ₂)`. Only an operation that yields `unit` can support functors."""

    param: "Type"
    result: "Type"
    functors: Functors = Functors.NONE


@frozen
class TypeVar:
    """A type parameter of the enclosing definition."""

    name: str


Type: TypeAlias = Base | Product | Array | Cmd | Arrow | TypeVar

QUBITS = Array(QREF)


def product(items: Sequence[Type]) -> Type:
    """The type of an argument list: `unit` for none, and the item itself for one."""
    if not items:
        return UNIT
    return items[0] if len(items) == 1 else Product(tuple(items))


def controlled(operation: Arrow) -> Arrow:
    """The type of `Controlled op`, which takes the controls beside the argument of `op`."""
    return Arrow(Product((QUBITS, operation.param)), operation.result, operation.functors)


def substitute(type_: Type, bindings: Mapping[TypeVar, Type]) -> Type:
    match type_:
        case Base():
            return type_
        case TypeVar():
            return bindings.get(type_, type_)
        case Product(items):
            return Product(tuple(substitute(item, bindings) for item in items))
        case Array(item):
            return Array(substitute(item, bindings))
        case Cmd(result):
            return Cmd(substitute(result, bindings))
        case Arrow(param, result, functors):
            return Arrow(substitute(param, bindings), substitute(result, bindings), functors)


def may_hold_qubits(type_: Type) -> bool:
    """Whether a value of this type can refer to a qubit. Any closure may have captured one."""
    match type_:
        case Base():
            return type_ is QREF
        case Product(items):
            return any(map(may_hold_qubits, items))
        case Array(item):
            return may_hold_qubits(item)
        case _:
            return True
