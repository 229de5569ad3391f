"""The text that a client has open, and positions in it.

qsc counts lines and columns from 1, and columns in code points. The protocol counts from 0, and
columns in the code units of an encoding that client and server agree on.
"""

import re
from functools import cached_property
from pathlib import Path

from attrs import frozen
from lsprotocol import types as lsp
from pygls.uris import to_fs_path
from pygls.workspace import PositionCodec

from qsharp_core.qsc.findings import Place

# Only these end a line in the protocol. `str.splitlines` would also split at a form feed.
_LINE_END = re.compile(r"\r\n?|\n")
_BYTE_ORDER_MARK = "\ufeff"


@frozen(slots=False)
class Document:
    uri: str
    text: str
    version: int | None = None
    """None for a file that is not open, whose text comes from the disk."""

    @cached_property
    def path(self) -> Path | None:
        """None for a buffer that has no file, such as `untitled:Untitled-1`."""
        path = to_fs_path(self.uri)
        return None if path is None else Path(path)

    @cached_property
    def lines(self) -> list[str]:
        return _LINE_END.split(self.text)

    @cached_property
    def plain_text(self) -> str:
        """With a line feed at each end of a line, so that the compiler counts the same lines."""
        return "\n".join(self.lines)

    @property
    def line_end(self) -> str:
        found = _LINE_END.search(self.text)
        return found[0] if found else "\n"

    def line(self, number: int) -> str:
        """Line `number` as the compiler sees it, which is without any byte-order mark."""
        return self._written(number).lstrip(_BYTE_ORDER_MARK)

    def range_of(self, place: Place, codec: PositionCodec) -> lsp.Range:
        start = self.position_of(place.line, place.column, codec)
        return lsp.Range(start, self.position_of(place.end_line, place.end_column, codec))

    def position_of(self, line: int, column: int, codec: PositionCodec) -> lsp.Position:
        before = self._written(line)[: self._marks(line) + column - 1]
        return lsp.Position(line - 1, codec.client_num_units(before))

    def line_and_column(self, position: lsp.Position, codec: PositionCodec) -> tuple[int, int]:
        """The inverse of `position_of`. A position past the end of its line means that end."""
        line = position.line + 1
        written = self._written(line)
        units = min(position.character, codec.client_num_units(written))
        index = codec.position_from_client_units([written], lsp.Position(0, units)).character
        return line, max(index - self._marks(line), 0) + 1

    def _written(self, number: int) -> str:
        return self.lines[number - 1] if number <= len(self.lines) else ""

    def _marks(self, number: int) -> int:
        return len(self._written(number)) - len(self.line(number))
