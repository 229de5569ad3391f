"""Bitcode refers to things by number. Each table here numbers a thing when it is first asked for,
after its parts, and keeps the records that define it.
"""

import struct
from collections.abc import Iterable, Mapping
from typing import ClassVar

from llvmlite import ir

from qsharp_core.backends.qir.bitcode.stream import Record, signed
from qsharp_core.backends.qir.module import DOUBLE, INT, FirstByte, StaticPointer


class Types:
    _COUNT, _VOID, _DOUBLE, _OPAQUE, _INTEGER, _POINTER = 1, 2, 4, 6, 7, 8
    _ARRAY, _STRUCT, _NAME, _FUNCTION, _OPAQUE_POINTER = 11, 18, 19, 21, 25

    def __init__(self) -> None:
        self._numbers: dict[str, int] = {}
        self._records: list[Record] = []

    def __getitem__(self, kind: ir.Type) -> int:
        key = str(kind)
        if key not in self._numbers:
            definition = self._define(kind)
            self._records += definition
            self._numbers[key] = len(self._numbers)
        return self._numbers[key]

    def records(self) -> list[Record]:
        return [(self._COUNT, len(self._numbers)), *self._records]

    def _define(self, kind: ir.Type) -> list[Record]:
        if isinstance(kind, ir.IntType):
            return [(self._INTEGER, kind.width)]
        if isinstance(kind, ir.PointerType):
            if kind.is_opaque:
                return [(self._OPAQUE_POINTER, 0)]
            return [(self._POINTER, self[kind.pointee], 0)]
        if isinstance(kind, ir.ArrayType):
            return [(self._ARRAY, kind.count, self[kind.element])]
        if isinstance(kind, ir.FunctionType):
            return [(self._FUNCTION, 0, *map(self.__getitem__, (kind.return_type, *kind.args)))]
        if isinstance(kind, ir.LiteralStructType):
            return [(self._STRUCT, 0, *map(self.__getitem__, kind.elements))]
        if isinstance(kind, ir.IdentifiedStructType):
            return [(self._NAME, *kind.name.encode()), (self._OPAQUE, 0)]
        return [(self._DOUBLE if kind == DOUBLE else self._VOID,)]


class Constants:
    """The values of the whole module: its variables and functions, and then its constants."""

    _SET_TYPE, _NULL, _INTEGER, _FLOAT, _STRING, _CAST, _INBOUNDS_ELEMENT = 1, 2, 4, 6, 8, 11, 20
    _UNDEFINED, _AGGREGATE = 3, 7
    _INT_TO_POINTER = 10

    def __init__(self, types: Types, symbols: list[ir.GlobalValue]) -> None:
        self._types = types
        self._symbols = {symbol: number for number, symbol in enumerate(symbols)}
        self._numbers: dict[tuple[int, Record], int] = {}
        self._type: int | None = None
        self.records: list[Record] = []

    def __len__(self) -> int:
        return len(self._symbols) + len(self._numbers)

    def __getitem__(self, value: ir.Value) -> int:
        if isinstance(value, ir.GlobalValue):
            return self._symbols[value]
        if isinstance(value, FirstByte) and value.type.is_opaque:
            return self._symbols[value.label]
        key = kind, definition = self._types[value.type], self._define(value)
        if key not in self._numbers:
            self._numbers[key] = len(self)
            if kind != self._type:
                self._type = kind
                self.records.append((self._SET_TYPE, kind))
            self.records.append(definition)
        return self._numbers[key]

    def _define(self, value: ir.Constant) -> Record:
        types = self._types
        if isinstance(value, StaticPointer):
            return self._CAST, self._INT_TO_POINTER, types[INT], self[INT(value.number)]
        if isinstance(value, FirstByte):
            label, zero = value.label, (types[INT], self[INT(0)])
            array = types[label.value_type], types[label.type], self[label]
            return self._INBOUNDS_ELEMENT, *array, *zero, *zero
        if value.constant is None:
            return (self._NULL,)
        if value.constant is ir.Undefined:
            return (self._UNDEFINED,)
        if isinstance(value.constant, list):
            return self._AGGREGATE, *map(self.__getitem__, value.constant)
        if isinstance(value.constant, bytearray):
            return self._STRING, *value.constant
        if isinstance(value.constant, float):
            return self._FLOAT, int.from_bytes(struct.pack("<d", value.constant), "little")
        spare = 1 << value.type.width - 1
        return self._INTEGER, signed((value.constant + spare) % (2 * spare) - spare)


class Metadata:
    _STRING, _VALUE, _NODE, _NAME, _NAMED_NODE = 1, 2, 3, 4, 10

    def __init__(self, types: Types, constants: Constants) -> None:
        self._types = types
        self._constants = constants
        self._count = 0
        self.records: list[Record] = []

    def add_named(self, name: str, nodes: list[ir.Value]) -> None:
        numbers = list(map(self._add, nodes))
        self.records += [(self._NAME, *name.encode()), (self._NAMED_NODE, *numbers)]

    def _add(self, item: ir.Value) -> int:
        if isinstance(item, ir.MetaDataString):
            self.records.append((self._STRING, *item.string.encode()))
        elif isinstance(item, ir.MDValue):
            self.records.append((self._NODE, *(self._add(each) + 1 for each in item.operands)))
        else:
            self.records.append((self._VALUE, self._types[item.type], self._constants[item]))
        self._count += 1
        return self._count - 1


class Attributes:
    """A group is the attributes of a function or of a parameter. A list is the groups of both."""

    _LIST, _GROUP = 2, 3
    _ENUM, _KEY, _KEY_AND_VALUE = 0, 3, 4
    _WHOLE_FUNCTION = 0xFFFFFFFF
    _CODES: ClassVar = {"readonly": 21, "zeroext": 34, "writeonly": 52}

    def __init__(self) -> None:
        self._groups: dict[tuple[int, ...], int] = {}
        self._lists: dict[tuple[int, ...], int] = {}

    def number(self, parameters: Mapping[int, Iterable[str]], strings: Mapping[str, str]) -> int:
        """The list for a function or a call with these attributes. That is 0 if it has none."""
        groups: list[tuple[int, ...]] = [
            (index + 1, self._ENUM, self._CODES[name])
            for index, names in parameters.items()
            for name in names
        ]
        if own := [word for key, value in strings.items() for word in self._string(key, value)]:
            groups.append((self._WHOLE_FUNCTION, *own))
        listed = tuple(self._groups.setdefault(each, len(self._groups) + 1) for each in groups)
        return self._lists.setdefault(listed, len(self._lists) + 1) if listed else 0

    def groups(self) -> list[Record]:
        return [(self._GROUP, number, *group) for group, number in self._groups.items()]

    def lists(self) -> list[Record]:
        return [(self._LIST, *listed) for listed in self._lists]

    def _string(self, key: str, value: str) -> Record:
        if value:
            return self._KEY_AND_VALUE, *key.encode(), 0, *value.encode(), 0
        return self._KEY, *key.encode(), 0
