"""The Python types for those values of Q# that Python has no type for."""

from collections import namedtuple
from enum import Enum, IntEnum
from functools import cache
from typing import Any, ClassVar

from qsharp_core.signatures import NamedType


class Result(IntEnum):
    """A measurement's outcome. It is also the bit, so `sum(results)` counts the ones."""

    Zero = 0
    One = 1
    Loss = 2
    """The qubit was lost, which happens only under noise that loses qubits."""

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"Result.{self.name}"


class Pauli(Enum):
    I = "PauliI"  # noqa: E741
    X = "PauliX"
    Y = "PauliY"
    Z = "PauliZ"

    def __str__(self) -> str:
        return self.value

    def __repr__(self) -> str:
        return f"Pauli.{self.name}"


class Struct(tuple[Any, ...]):
    """The base of the named tuples that stand for structs."""

    __slots__ = ()
    __qsharp_type__: ClassVar[NamedType]

    def __reduce__(self) -> tuple[Any, ...]:
        # The class is made at run time, so pickle cannot find it by name.
        return new_struct, (self.__qsharp_type__, tuple(self))


def new_struct(type_: NamedType, items: tuple[object, ...]) -> Struct:
    return tuple.__new__(struct_class(type_), items)


@cache
def struct_class(type_: NamedType) -> type[Struct]:
    """A field whose name Python forbids, such as `from`, is named by its position, as in `_0`."""
    fields = namedtuple("Fields", type_.fields, rename=True)  # type: ignore[misc]
    return type(type_.name, (Struct, fields), {"__slots__": (), "__qsharp_type__": type_})
