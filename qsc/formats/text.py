"""Reports for a person, laid out as rustc lays them out."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby

from qsharp_core.qsc.findings import Edit, Finding, Place
from qsharp_core.qsc.formats.excerpt import Highlight, annotate
from qsharp_core.qsc.formats.style import Style, paint, plural, printable

_COSTLIEST = 15


def show_findings(findings: Iterable[Finding], colour: bool) -> str:
    return "".join("\n".join(_finding(finding, colour)) + "\n\n" for finding in findings)


def _finding(finding: Finding, colour: bool) -> Iterator[str]:
    """Its lines: a heading, excerpts file by file, and then the notes, help and fixes."""
    style = Style.ERROR if finding.is_error else Style.WARNING
    heading = paint(f"{finding.severity}[{finding.code}]", style, colour)
    yield heading + paint(f": {_paragraph(finding.message, 2)}", Style.STRONG, colour)

    marks = [Highlight(finding.place, finding.label, style)]
    marks += [Highlight(label.place, label.message, Style.FRAME) for label in finding.labels]
    marks = [mark for mark in dict.fromkeys(marks) if mark.place.file]
    gutter = max((len(str(mark.place.line)) for mark in marks), default=1)
    for count, file in enumerate(dict.fromkeys(mark.place.file for mark in marks)):
        in_file = [mark for mark in marks if mark.place.file == file]
        arrow = paint(":::" if count else "-->", Style.FRAME, colour)
        yield f"{' ' * gutter}{arrow} {_location(in_file[0].place)}"
        yield from _excerpts(in_file, gutter, colour)

    remarks = [("note", note) for note in finding.notes] + [("help", finding.help)]
    remarks += [("fix", _edit(fix)) for fix in finding.fixes]
    for kind, remark in remarks:
        if remark:
            lead = paint("=", Style.FRAME, colour) + " " + paint(kind, Style.STRONG, colour)
            yield f"{' ' * gutter} {lead}: {_paragraph(remark, gutter + len(kind) + 5)}"


def _edit(fix: Edit) -> str:
    """The title, and under it the first line that changes, as a diff would show it."""
    place = fix.place
    if place.excerpt is None or place.end_line != place.line:
        before, after = "", fix.text
    else:
        before = place.excerpt
        after = before[: place.column - 1] + fix.text + before[place.end_column - 1 :]
    added = [line for line in after.split("\n") if line.strip()]
    if before in added:
        added.remove(before)
        before = ""
    lines = [f"- {before.strip()}"] * bool(before.strip()) + [f"+ {each.strip()}" for each in added]
    return "\n".join([f"{fix.title}, at {_location(place)}", *lines])


def _excerpts(marks: list[Highlight], gutter: int, colour: bool) -> Iterator[str]:
    """The marked lines of one file, with their numbers in a column that is `gutter` wide."""

    def framed(number: str, row: str = "") -> str:
        return f"{paint(f'{number:>{gutter}} |', Style.FRAME, colour)} {row}".rstrip()

    shown = [mark for mark in marks if mark.place.excerpt is not None]
    shown.sort(key=lambda mark: mark.place.line)
    previous = None
    for line, on_line in groupby(shown, key=lambda mark: mark.place.line):
        if previous is None:
            yield framed("")
        elif line > previous + 1:
            yield paint("...", Style.FRAME, colour)
        for is_source, row in annotate(list(on_line), colour):
            yield framed(str(line) if is_source else "", row)
        previous = line


def _location(place: Place) -> str:
    file = printable(place.file)
    return file if place.excerpt is None else f"{file}:{place.line}:{place.column}"


def _paragraph(text: str, indent: int) -> str:
    return ("\n" + " " * indent).join(map(printable, text.split("\n")))


def show_contracts(contracts: Mapping[str, tuple[str, ...]], colour: bool) -> str:
    return "".join(
        paint(printable(name), Style.STRONG, colour)
        + "".join(f"\n    {clause}" for clause in clauses or ["needs nothing"])
        + "\n"
        for name, clauses in contracts.items()
    )


def show_timings(timings: Mapping[str, float]) -> str:
    """The costliest callables, and the rest in one line."""
    ranked = sorted(timings.items(), key=lambda item: (-item[1], item[0]))
    rows, rest = ranked[:_COSTLIEST], ranked[_COSTLIEST:]
    if rest:
        rows.append((plural(len(rest), "other callable"), sum(seconds for _, seconds in rest)))
    return "".join(f"{seconds:8.3f} s  {printable(name)}\n" for name, seconds in rows)
