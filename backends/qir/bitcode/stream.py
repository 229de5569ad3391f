"""The bitstream: records of integers, in nested blocks, with no abbreviations.

Bits are kept as text, in the order in which they are written.
"""

from collections.abc import Iterable, Sequence
from enum import IntEnum
from functools import lru_cache

Record = Sequence[int]
"""A code, and then its operands."""

_MAGIC = b"BC\xc0\xde"
_WORD = 32
_ID_WIDTH = 2
_END_BLOCK, _ENTER_BLOCK, _PLAIN_RECORD = 0, 1, 3


class BlockId(IntEnum):
    MODULE = 8
    ATTRIBUTE_LISTS = 9
    ATTRIBUTE_GROUPS = 10
    CONSTANTS = 11
    FUNCTION = 12
    NAMES = 14
    METADATA = 15
    TYPES = 17


class Stream:
    """The inside of one block."""

    def __init__(self, records: Iterable[Record] = ()) -> None:
        self._bits: list[str] = []
        self._length = 0
        self.records(records)

    def records(self, records: Iterable[Record]) -> None:
        start = _fixed(_PLAIN_RECORD, _ID_WIDTH)
        for code, *operands in records:
            self._write(start + "".join(map(_variable, (code, len(operands), *operands))))

    def block(self, kind: BlockId, inside: "Stream") -> None:
        inside._write(_fixed(_END_BLOCK, _ID_WIDTH))
        inside._align()
        self._write(_fixed(_ENTER_BLOCK, _ID_WIDTH) + _variable(kind, 8) + _variable(_ID_WIDTH, 4))
        self._align()
        self._write(_fixed(inside._length // _WORD, _WORD))
        self._write("".join(inside._bits))

    def to_file(self) -> bytes:
        """The file whose module block this is."""
        top = Stream()
        top.block(BlockId.MODULE, self)
        bits = "".join(top._bits)
        return _MAGIC + int(bits[::-1], 2).to_bytes(len(bits) // 8, "little")

    def _write(self, bits: str) -> None:
        self._bits.append(bits)
        self._length += len(bits)

    def _align(self) -> None:
        self._write("0" * (-self._length % _WORD))


def signed(value: int) -> int:
    """An operand for a 64-bit integer: its magnitude, and then its sign in the lowest bit."""
    return value << 1 if value >= 0 else (-value << 1 | 1) % 2**64


def _fixed(value: int, width: int) -> str:
    return format(value, f"0{width}b")[::-1]


@lru_cache(maxsize=4096)
def _variable(value: int, width: int = 6) -> str:
    """Chunks of `width` bits, in each of which the last bit says that another follows."""
    rest, low = divmod(value, 1 << width - 1)
    return _fixed(low, width - 1) + ("1" + _variable(rest, width) if rest else "0")
