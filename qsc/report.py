"""What a command found, as plain data.

A report holds no part of the compiler, so it can cross between processes, and every output format
and the Python API read the same thing.
"""

from collections.abc import Iterable, Mapping
from typing import Self

from attrs import evolve, field, frozen

from qsharp_core.diagnostics import Diagnostic, Severity
from qsharp_core.qsc.errors import INTERNAL, PROJECT, UNREADABLE, USAGE, InputError
from qsharp_core.source import Span

_EXIT_STATUS = {USAGE.name: 2, UNREADABLE.name: 2, PROJECT.name: 2, INTERNAL.name: 70}


@frozen(order=True)
class Place:
    """Lines and columns count from 1, columns in code points, and the end is exclusive."""

    file: str
    """Empty where the finding is about no file."""
    line: int = 1
    column: int = 1
    end_line: int = 1
    end_column: int = 1
    excerpt: str | None = field(default=None, repr=False, eq=False)
    """The whole of the first line."""

    @classmethod
    def of(cls, span: Span) -> Self:
        """An empty span at the very start stands for the whole file."""
        source = span.source
        if span.end == 0:
            return cls(source.name)
        line, column = source.position(span.start)
        return cls(source.name, line, column, *source.position(span.end), source.line(line).text)


@frozen
class Related:
    place: Place
    message: str


@frozen
class Finding:
    code: str
    severity: str
    """`"error"` or `"warning"`."""
    message: str
    place: Place
    label: str = ""
    labels: tuple[Related, ...] = ()
    notes: tuple[str, ...] = ()
    help: str = ""
    trace: str = field(default="", repr=False, eq=False)
    """For a bug in qsc, where in qsc it is."""

    @classmethod
    def of(cls, diagnostic: Diagnostic) -> Self:
        return cls(
            diagnostic.code.name,
            diagnostic.severity.value,
            diagnostic.message,
            Place.of(diagnostic.span),
            diagnostic.label_text,
            tuple(Related(Place.of(span), message) for span, message in diagnostic.labels),
            diagnostic.notes,
            diagnostic.help_text,
        )

    @classmethod
    def of_input(cls, error: InputError, file: str = "", trace: str = "") -> Self:
        code, severity = error.code.name, Severity.ERROR.value
        return cls(code, severity, str(error), Place(file), help=error.help, trace=trace)

    @property
    def is_error(self) -> bool:
        return self.severity == Severity.ERROR


@frozen
class Obligations:
    proved: int = 0
    refuted: int = 0
    unproven: int = 0


@frozen
class Report:
    diagnostics: tuple[Finding, ...] = ()
    obligations: Obligations = Obligations()
    allowed: int = 0
    """How many findings `allow` kept out of `diagnostics`."""
    programs: Mapping[str, bool] = field(factory=dict)
    """Each project or file that was looked at, and whether it passed."""
    contracts: Mapping[str, tuple[str, ...]] | None = None
    """If asked for: by operation, what it needs of its callers."""

    @property
    def ok(self) -> bool:
        return not any(finding.is_error for finding in self.diagnostics)

    @property
    def exit_status(self) -> int:
        errors = (finding for finding in self.diagnostics if finding.is_error)
        return max((_EXIT_STATUS.get(error.code, 1) for error in errors), default=0)

    def failed(self, findings: Iterable[Finding] = ()) -> Self:
        """This report, with the findings that ended the work."""
        diagnostics = (*self.diagnostics, *findings)
        return evolve(self, diagnostics=diagnostics, programs=dict.fromkeys(self.programs, False))


class Error(Exception):
    """There is no result to return, and `report` says why."""

    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self.report = report

    def __str__(self) -> str:
        from qsharp_core.qsc.formats.text import show_findings

        return "\n" + show_findings(self.report.diagnostics, colour=False).rstrip()


def merged(reports: Iterable[Report]) -> Report:
    """One report for several programs. A fault in a dependency that they share is listed once."""
    each = list(reports)
    counts = [report.obligations for report in each]
    contracts: dict[str, tuple[str, ...]] = {}
    for report in each:
        prefix = "".join(f"{name}: " for name in report.programs if len(each) > 1)
        contracts |= {prefix + name: needs for name, needs in (report.contracts or {}).items()}
    return Report(
        tuple(dict.fromkeys(finding for report in each for finding in report.diagnostics)),
        Obligations(
            sum(count.proved for count in counts),
            sum(count.refuted for count in counts),
            sum(count.unproven for count in counts),
        ),
        sum(report.allowed for report in each),
        {name: passed for report in each for name, passed in report.programs.items()},
        contracts if any(report.contracts is not None for report in each) else None,
    )
