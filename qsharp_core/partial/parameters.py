"""A value split in two: its scalars, which a function can take or return, and all the rest."""

from collections.abc import Collection, Hashable

from qsharp_core import types
from qsharp_core.evaluate.values import Closure, Qubit, Range, Value
from qsharp_core.modes.site import TermSite
from qsharp_core.partial.merge import is_one
from qsharp_core.partial.residual import Operand, Register
from qsharp_core.partial.unknowns import (
    LATE,
    Unknown,
    UnknownResult,
    identity_of,
    operand,
    parts_of,
    unknown_in,
)
from qsharp_core.types import BOOL, DOUBLE, INT, Array, Base, Product, Type

SCALARS = frozenset({BOOL, INT, DOUBLE})


class NotParameterizable(Exception):
    """The value holds something that is neither known nor a scalar, such as a `Choice`."""


class Parameterized:
    """`value`, with a new register for each unknown scalar and for each of a `general` type.

    With `Double` general, `(0.5, [q0, q1], n)` has the operands `0.5` and `n`, and the same `key`
    as `(0.7, [q0, q1], m)`. So one function can serve both.
    """

    def __init__(
        self, value: Value, type_: Type, general: Collection[Base], site: TermSite
    ) -> None:
        self._general = general
        self._site = site
        self._key: list[Hashable] = []
        self.operands: list[Operand] = []
        self.registers: list[Register] = []
        self.value = self._split(value, type_)
        """The value, as it is seen by whoever gets the `operands` in the `registers`."""
        self.key = tuple(self._key)

    def _split(self, value: Value, type_: Type) -> Value:
        """The cases for known arrays change no outcome. They save time on long ones."""
        match type_:
            case Base() if type_ in SCALARS:
                return self._scalar(value, type_)
            case types.RESULT if isinstance(value, UnknownResult) or BOOL in self._general:
                is_lost = isinstance(value, UnknownResult) and value.is_lost
                self._key.append(bool(is_lost))
                bit = self._scalar(is_one(value), BOOL)
                return UnknownResult(bit, None, is_lost and self._scalar(is_lost, BOOL))
            case Product(items):
                return tuple(map(self._split, value, items))
            case Array(types.QREF) if _is_known(value):
                self._key.append(tuple(qubit.id for qubit in value))
                return value
            case Array(types.BOOL | types.INT as item) if item not in self._general and _is_known(
                value
            ):
                self._key.append(tuple(value))
                return value
            case Array(item) if type(value) is list:
                self._key.append(len(value))
                return [self._split(each, item) for each in value]
        match value:
            case Range():
                return Range(*(self._scalar(each, INT) for each in parts_of(value)))
            case Closure(routine=routine):
                self._key.append((id(routine), value.adjoint, value.controls))
                held = (types.substitute(var.type, routine.types) for var in routine.captures)
                captured = tuple(map(self._split, value.captured, held))
                return Closure(routine, captured, value.adjoint, value.controls)
        if isinstance(value, LATE):
            raise NotParameterizable
        self._key.append(value.id if type(value) is Qubit else value)
        return value

    def _scalar(self, value: Value, type_: Base) -> Value:
        if not isinstance(value, Unknown) and type_ not in self._general:
            self._key.append(identity_of(value))
            return value
        self._key.append(type_)
        self.operands.append(operand(value))
        self.registers.append(Register(type_, self._site))
        return unknown_in(self.registers[-1])


def _is_known(array: Value) -> bool:
    return type(array) is list and set(map(type, array)) <= {bool, int, Qubit}
