"""The Q# call stack, read off Python's own, so that keeping it costs a running program nothing."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from types import FrameType
from typing import NamedTuple

from qsharp_core.diagnostics import Diagnostic
from qsharp_core.evaluate.errors import Fault, IndexOutOfRange
from qsharp_core.evaluate.python import NO_SITE
from qsharp_core.source import Span

_MOST_FRAMES = 16


class Site(NamedTuple):
    """A place in translated code that can fail, or that calls."""

    span: Span
    indexing: tuple[str, str | int] | None
    """For `a[i]`, the Python variable that holds a, and the one that holds i or else i itself."""


class Sites:
    """Every site of the code whose globals are `namespace`."""

    def __init__(self, namespace: dict[str, object]) -> None:
        self._namespace = namespace
        self._sites: dict[int, Site] = {}
        self._owners: dict[Span, str] = {}

    def add(self, span: Span, owner: str, indexing: tuple[str, str | int] | None = None) -> int:
        """The line number to give to code that comes from `span`, in the callable `owner`."""
        line = NO_SITE + 1 + len(self._sites)
        self._sites[line] = Site(span, indexing)
        self._owners[span] = owner
        return line

    def spans(self, frames: Iterable[tuple[FrameType, int]]) -> list[Span]:
        return [site.span for frame, line in frames if (site := self._site(frame, line))]

    def index_fault(self, frame: FrameType, line: int) -> Fault | None:
        """What an `IndexError` from this line means, if it is the program's."""
        site = self._site(frame, line)
        if site is None or site.indexing is None:
            return None
        array, index = site.indexing
        position = frame.f_locals[index] if isinstance(index, str) else index
        return Fault(IndexOutOfRange, position, len(frame.f_locals[array]))

    def place(self, fault: Fault, stack: Sequence[Span]) -> Diagnostic:
        """Report `fault` in the innermost code of the user's. `stack` is innermost first."""
        diagnostic = fault.at(next((span for span in stack if not span.source.library), stack[0]))
        diagnostic.labels = tuple(
            each for each in diagnostic.labels if not each.span.source.library
        )
        if len(stack) > 1:
            lines = [self._describe(span, len(list(run))) for span, run in groupby(stack)]
            if len(lines) > _MOST_FRAMES:
                half = _MOST_FRAMES // 2
                lines[half:-half] = [f"… {len(lines) - _MOST_FRAMES:,} more"]
            diagnostic.notes += ("\n  ".join(["call stack, innermost first:", *lines]),)
        return diagnostic

    def _site(self, frame: FrameType, line: int) -> Site | None:
        return self._sites.get(line) if frame.f_globals is self._namespace else None

    def _describe(self, span: Span, times: int) -> str:
        line, column = span.source.position(span.start)
        place = (
            "in the library" if span.source.library else f"at {span.source.name}:{line}:{column}"
        )
        repeats = f" ({times:,} times)" if times > 1 else ""
        return f"{self._owners.get(span, 'called')} {place}{repeats}"
