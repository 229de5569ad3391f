"""LLVM's types, laid out as on a 64-bit machine, and what depends only on a value's type."""

import re
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from functools import cached_property

from attrs import define

from qsharp_core.backends.verify.errors import CannotFollow
from qsharp_core.backends.verify.symbolic import terms, values
from qsharp_core.backends.verify.symbolic.terms import Int
from qsharp_core.backends.verify.symbolic.values import Pointer, Value

_MOST_SCALARS = 1 << 17
"""An aggregate with more scalars than this is followed in memory, but not in a register."""


class TypeKind(Enum):
    INTEGER = auto()
    FLOAT = auto()
    POINTER = auto()
    STRUCT = auto()
    ARRAY = auto()
    FUNCTION = auto()
    OTHER = auto()


@define(eq=False, repr=False, slots=False)
class Type:
    kind: TypeKind
    bits: int = 0
    parts: tuple["Type", ...] = ()
    """A struct's fields, an array's element, a typed pointer's target, or a function's result."""
    count: int = 0
    packed: bool = False
    name: str = ""

    @property
    def is_aggregate(self) -> bool:
        return self.kind in (TypeKind.STRUCT, TypeKind.ARRAY)

    @cached_property
    def target_name(self) -> str:
        """`qubit` for `%Qubit*`, also as a linker or a C compiler renames it. Nothing for `ptr`."""
        name = self.parts[0].name if self.kind is TypeKind.POINTER and self.parts else ""
        return re.sub(r"^(struct|class)\.|\.\d+$", "", name).lower()

    @cached_property
    def alignment(self) -> int:
        if self.is_aggregate:
            return 1 if self.packed else max((part.alignment for part in self.parts), default=1)
        return min(16, 1 << (max(self.bits - 1, 0) // 8).bit_length())

    @cached_property
    def _offsets(self) -> list[int]:
        """Where each field of a struct starts, and then where the last one ends."""
        offsets, end = [], 0
        for part in self.parts:
            offsets.append(end if self.packed else end + -end % part.alignment)
            end = offsets[-1] + part.size
        return [*offsets, end]

    @cached_property
    def size(self) -> int:
        if self.kind is TypeKind.ARRAY:
            return self.count * self.parts[0].size
        end = self._offsets[-1] if self.kind is TypeKind.STRUCT else (self.bits + 7) // 8
        return end + -end % self.alignment

    @cached_property
    def _scalars(self) -> int:
        if not self.is_aggregate:
            return 1
        return 1 + sum(part._scalars for part in self.parts) * max(self.count, 1)

    def member(self, index: int) -> tuple[int, "Type"]:
        """The offset and the type of a field or an element."""
        if self.kind is TypeKind.ARRAY:
            return index * self.parts[0].size, self.parts[0]
        return self._offsets[index], self.parts[index]

    def members(self) -> Iterator[tuple[int, "Type"]]:
        if self._scalars > _MOST_SCALARS:
            raise CannotFollow("an aggregate of this size in a register")
        return map(
            self.member, range(self.count if self.kind is TypeKind.ARRAY else len(self.parts))
        )


VOID = Type(TypeKind.OTHER)
PTR = Type(TypeKind.POINTER, 64)
BOOL = Type(TypeKind.INTEGER, 1)
I64 = Type(TypeKind.INTEGER, 64)


def zero(kind: Type) -> Value:
    if kind.is_aggregate:
        return tuple(zero(part) for _, part in kind.members())
    return values.NULL if kind.kind is TypeKind.POINTER else 0


def lost(kind: Type) -> Value:
    """A value of which only the type is known."""
    if kind.is_aggregate:
        return tuple(lost(part) for _, part in kind.members())
    if kind.kind is TypeKind.POINTER:
        return values.LOST
    if kind.kind is TypeKind.FLOAT:
        return terms.FreeSymbol(kind.bits, approximate=True)
    return values.garbage(kind.bits) if kind.bits else 0


def arbitrary(kind: Type, name: str = "") -> Value:
    """A value that the outside world picks: any number at all, or a pointer to who knows where."""
    if kind.is_aggregate:
        return tuple(arbitrary(part) for _, part in kind.members())
    if kind.kind in (TypeKind.INTEGER, TypeKind.FLOAT):
        return terms.FreeSymbol(kind.bits, name=name if kind.kind is TypeKind.INTEGER else "")
    return lost(kind)


def conform(value: Value, kind: Type) -> Value:
    """`value` as a `kind`. The two disagree only where a call has the wrong signature."""
    if kind.is_aggregate:
        parts = [part for _, part in kind.members()]
        if not isinstance(value, tuple) or len(value) != len(parts):
            return lost(kind)
        return tuple(map(conform, value, parts))
    if kind.kind is TypeKind.POINTER:
        return values.as_pointer(value)
    number = values.as_integer(value)
    fits = number >> kind.bits == 0 if isinstance(number, int) else number.bits == kind.bits
    return number if fits else lost(kind)


def choose_typed(test: Int, yes: Value, no: Value, kind: Type) -> Value:
    if isinstance(yes, tuple) and isinstance(no, tuple):
        pairs = enumerate(zip(yes, no, strict=True))
        return tuple(choose_typed(test, a, b, kind.member(at)[1]) for at, (a, b) in pairs)
    return values.choose(test, yes, no, kind.bits)


def flatten(value: Value, kind: Type, offset: int = 0) -> Iterator[tuple[int, Value, int]]:
    """The offset, the value and the bits of each scalar in `value`."""
    if isinstance(value, tuple):
        for member, (start, part) in zip(value, kind.members(), strict=True):
            yield from flatten(member, part, offset + start)
    elif not 0 < kind.bits <= 128:
        raise CannotFollow("a value of this type in memory")
    else:
        yield offset, value, kind.bits


def element_pointer(kind: Type, base: Pointer, indices: Sequence[tuple[Int, int]]) -> Pointer:
    """LLVM's `getelementptr`. Each index comes with its bits."""
    distance: Int = 0
    for depth, (index, bits) in enumerate(indices):
        if not bits:
            raise CannotFollow("a vector of indices")
        if depth and kind.kind is TypeKind.STRUCT:
            if not isinstance(index, int) or index >= len(kind.parts):
                raise CannotFollow("a computed field of a struct")
            offset, kind = kind.member(index)
            distance = terms.add(distance, offset)
        else:
            kind = kind.parts[0] if depth else kind
            wide = terms.resize(index, bits, 64, sign=True)
            distance = terms.add(distance, terms.multiply(wide, kind.size % 2**64))
    return base.moved(distance)
