"""Reports for a person, laid out as rustc lays them out."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby

from qsharp_core.qsc.formats.excerpt import Mark, annotate
from qsharp_core.qsc.formats.style import Style, paint, plural, printable, verdict
from qsharp_core.qsc.report import Finding, Place, Report


def show_findings(findings: Iterable[Finding], colour: bool) -> str:
    return "".join("\n".join(_finding(finding, colour)) + "\n\n" for finding in findings)


def _finding(finding: Finding, colour: bool) -> Iterator[str]:
    style = Style.ERROR if finding.is_error else Style.WARNING
    heading = paint(f"{finding.severity}[{finding.code}]", style, colour)
    yield heading + paint(f": {_paragraph(finding.message, 2)}", Style.STRONG, colour)

    marks = [Mark(finding.place, finding.label, style)]
    marks += [Mark(label.place, label.message, Style.FRAME) for label in finding.labels]
    marks = [mark for mark in dict.fromkeys(marks) if mark.place.file]
    gutter = max((len(str(mark.place.line)) for mark in marks), default=1)
    for count, file in enumerate(dict.fromkeys(mark.place.file for mark in marks)):
        in_file = [mark for mark in marks if mark.place.file == file]
        arrow = paint(":::" if count else "-->", Style.FRAME, colour)
        yield f"{' ' * gutter}{arrow} {_location(in_file[0].place)}"
        yield from _excerpts(in_file, gutter, colour)

    remarks = [("note", note) for note in finding.notes] + [("help", finding.help)]
    for kind, remark in remarks:
        if remark:
            lead = paint("=", Style.FRAME, colour) + " " + paint(kind, Style.STRONG, colour)
            yield f"{' ' * gutter} {lead}: {_paragraph(remark, gutter + 9)}"


def _excerpts(marks: list[Mark], gutter: int, colour: bool) -> Iterator[str]:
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


def show_summary(report: Report, colour: bool) -> str:
    """A line for each program if there are several, then one line of counts."""
    several = len(report.programs) > 1
    lines = [
        f"{printable(name)}: {verdict(passed, colour)}"
        for name, passed in report.programs.items()
        if several
    ]
    errors = sum(finding.is_error for finding in report.diagnostics)
    counts = report.obligations
    parts = [
        (several, plural(len(report.programs), "program")),
        (errors, plural(errors, "error")),
        (len(report.diagnostics) - errors, plural(len(report.diagnostics) - errors, "warning")),
        (report.ok or counts.proved, f"{plural(counts.proved, 'obligation')} proved"),
        (counts.refuted, f"{counts.refuted:,} refuted"),
        (counts.unproven, f"{counts.unproven:,} unproven"),
        (report.allowed, f"{report.allowed:,} allowed"),
    ]
    lines.append(
        f"{verdict(report.ok, colour)}: {', '.join(text for wanted, text in parts if wanted)}"
    )
    return "".join(line + "\n" for line in lines)


def show_contracts(contracts: Mapping[str, tuple[str, ...]], colour: bool) -> str:
    return "".join(
        paint(printable(name), Style.STRONG, colour)
        + "".join(f"\n    {clause}" for clause in clauses or ["needs nothing"])
        + "\n"
        for name, clauses in contracts.items()
    )
