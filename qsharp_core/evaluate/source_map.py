"""The Q# call stack, read off Python's own, so that keeping it costs a running program nothing.

Translated code has no lines, so the line number of each part that can fail or call is free to stand
for the span that it came from. A traceback then gives the Q# stack.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby
from types import FrameType
from typing import NamedTuple, TypeAlias

from qsharp_core.diagnostics import Diagnostic
from qsharp_core.evaluate.errors import Fault, IndexOutOfRange
from qsharp_core.evaluate.python import NO_SITE
from qsharp_core.evaluate.values import Value
from qsharp_core.source import Span

_MOST_FRAMES = 16

Row: TypeAlias = tuple[Span, int, str, Callable[[list[Value]], Sequence[Value]]]
"""A row of `tables`: its span, its result's slot, its function's name, and what picks operands."""


def run_rows(rows: list[Row], slots: list[Value], names: Mapping[str, Value], owner: str) -> None:
    """It stands here since `SourceMap` reads `span` and `owner` from its frame after a fault."""
    for span, result, function, operands in rows:  # noqa: B007
        slots[result] = names[function](*operands(slots))


class CodeOrigin(NamedTuple):
    """The Q# behind a part of the translated code."""

    span: Span
    owner: str
    """The name of the callable that it is in."""
    indexing: tuple[str, str | int] | None = None
    """For `a[i]`, the Python variable that holds a, and the one that holds i or else i itself."""


class SourceMap:
    """The origins of the code whose globals are `namespace`, by line number."""

    def __init__(self, namespace: dict[str, object]) -> None:
        self._namespace = namespace
        self._origins: dict[int, CodeOrigin] = {}

    def add(self, origin: CodeOrigin) -> int:
        """The line number to give to the code that comes from `origin`."""
        line = NO_SITE + 1 + len(self._origins)
        self._origins[line] = origin
        return line

    def stack(self, frames: Iterable[tuple[FrameType, int]]) -> list[CodeOrigin]:
        return [origin for frame, line in frames if (origin := self._origin(frame, line))]

    def index_fault(self, frame: FrameType, line: int) -> Fault | None:
        """What an `IndexError` from this line means, if it is the program's."""
        origin = self._origin(frame, line)
        if origin is None or origin.indexing is None:
            return None
        array, index = origin.indexing
        position = frame.f_locals[index] if isinstance(index, str) else index
        return Fault(IndexOutOfRange, position, len(frame.f_locals[array]))

    def _origin(self, frame: FrameType, line: int) -> CodeOrigin | None:
        if frame.f_code is run_rows.__code__ and "span" in frame.f_locals:
            return CodeOrigin(frame.f_locals["span"], frame.f_locals["owner"])
        return self._origins.get(line) if frame.f_globals is self._namespace else None


def located(fault: Fault, stack: Sequence[CodeOrigin]) -> Diagnostic:
    """`fault`, reported in the innermost code of the user's. `stack` is innermost first."""
    spans = [origin.span for origin in stack]
    diagnostic = fault.at(next((span for span in spans if not span.source.library), spans[0]))
    diagnostic.labels = tuple(each for each in diagnostic.labels if not each.span.source.library)
    if len(stack) > 1:
        lines = [_describe(origin, len(list(run))) for origin, run in groupby(stack)]
        if len(lines) > _MOST_FRAMES:
            half = _MOST_FRAMES // 2
            lines[half:-half] = [f"… {len(lines) - _MOST_FRAMES:,} more"]
        diagnostic.notes += ("\n  ".join(["call stack, innermost first:", *lines]),)
    return diagnostic


def _describe(origin: CodeOrigin, times: int) -> str:
    source = origin.span.source
    line, column = source.position(origin.span.start)
    place = "in the library" if source.library else f"at {source.name}:{line}:{column}"
    repeats = f" ({times:,} times)" if times > 1 else ""
    return f"{origin.owner} {place}{repeats}"
