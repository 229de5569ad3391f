"""One line of source with its labelled underlines.

CNOT(a, b);
     -  ^ the rightmost label stays on the line
     |
     the others hang below
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qsharp_core.qsc.findings import Place
from qsharp_core.qsc.formats.style import Style, paint, printable, width

_LONGEST = 160
_LEAD = 40


class Highlight(NamedTuple):
    """A place to mark in an excerpt, with the words to put beside it."""

    place: Place
    message: str
    style: Style


class _Underline(NamedTuple):
    start: int
    end: int
    mark: Highlight


def annotate(marks: Sequence[Highlight], colour: bool) -> Iterator[tuple[bool, str]]:
    """The rows for marks that start on one line, each with whether it is a row of source."""
    line = marks[0].place.excerpt or ""
    pending = sorted(marks, key=lambda mark: mark.place.column)
    while pending:
        # A line too long for a screen is shown as one window for each cluster of marks.
        first = max(0, pending[0].place.column - 1 - _LEAD) if len(line) > _LONGEST else 0
        last = first + _LONGEST
        cluster = [mark for mark in pending if mark.place.column - 1 <= last]
        pending = pending[len(cluster) :]
        before, after = "..." * (first > 0), "..." * (last < len(line))
        yield True, (before + printable(line[first:last]) + after).rstrip()

        underlines = []
        for mark in cluster:
            place = mark.place
            end = place.end_column - 1 if place.end_line == place.line else len(line.rstrip())
            start = width(before + line[first : place.column - 1])
            stop = width(before + line[first : min(end, last)])
            underlines.append(_Underline(start, max(stop, start + 1), mark))
        for layer in _layers(underlines):
            yield from ((False, row) for row in _rows(layer, colour))


def _layers(underlines: list[_Underline]) -> list[list[_Underline]]:
    """Underlines that overlap cannot share a row."""
    layers: list[list[_Underline]] = []
    for underline in underlines:
        layer = next((each for each in layers if each[-1].end <= underline.start), None)
        if layer is None:
            layers.append([underline])
        else:
            layer.append(underline)
    return layers


def _rows(layer: list[_Underline], colour: bool) -> Iterator[str]:
    """One row of underlines, and under it a row for each message that has to hang."""

    def row(pieces: list[tuple[_Underline, str]]) -> str:
        text, cursor = "", 0
        for underline, piece in pieces:
            text += " " * (underline.start - cursor) + paint(piece, underline.mark.style, colour)
            cursor = underline.start + len(piece)
        return text

    def stroke(underline: _Underline) -> str:
        return ("-" if underline.mark.style is Style.FRAME else "^") * (
            underline.end - underline.start
        )

    *others, rightmost = layer
    ending = f"{stroke(rightmost)} {printable(rightmost.mark.message)}".rstrip()
    yield row([*((each, stroke(each)) for each in others), (rightmost, ending)])
    hanging = [each for each in others if each.mark.message]
    if hanging:
        yield row([(each, "|") for each in hanging])
    while hanging:
        lowest = hanging.pop()
        yield row([*((each, "|") for each in hanging), (lowest, printable(lowest.mark.message))])
