"""What a command found, as plain data.

A report holds no part of the compiler, so it can cross between processes and be kept in the cache,
and every output format and the Python API read the same thing.
"""

from collections.abc import Iterable, Mapping
from typing import Self

from attrs import evolve, field, frozen

from qsharp_core.diagnostics import Severity
from qsharp_core.qsc.errors import INTERNAL, PROJECT, UNREADABLE, USAGE
from qsharp_core.qsc.findings import Edit, Finding, Place, Related
from qsharp_core.qsc.formats.style import plural, printable, verdict
from qsharp_core.qsc.formats.text import show_findings

__all__ = [
    "Edit",
    "Error",
    "Finding",
    "Obligations",
    "Place",
    "Related",
    "Report",
    "merged",
    "show_summary",
]

_EXIT_STATUS = {USAGE.name: 2, UNREADABLE.name: 2, PROJECT.name: 2, INTERNAL.name: 70}
_DENIED = "`--deny-warnings` makes this warning an error"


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
    unproved: tuple[str, ...] = ()
    """The programs with an obligation that is not proved. A warning or `allow` lets one pass."""
    timings: Mapping[str, float] = field(factory=dict, eq=False, repr=False)
    """The seconds spent on the proof of each callable, where they were not saved by the cache."""

    @property
    def ok(self) -> bool:
        return not any(finding.is_error for finding in self.diagnostics)

    @property
    def exit_status(self) -> int:
        return max(map(_exit_status, self.diagnostics), default=0)

    def failed(self, findings: Iterable[Finding] = ()) -> Self:
        """This report, with the findings that ended the work."""
        diagnostics = (*self.diagnostics, *findings)
        return evolve(self, diagnostics=diagnostics, programs=dict.fromkeys(self.programs, False))

    def with_counts(self, proved: int, refuted: int, unproven: int) -> Self:
        """This report on one program, with what became of its obligations."""
        unproved = tuple(self.programs) if refuted or unproven else ()
        return evolve(self, obligations=Obligations(proved, refuted, unproven), unproved=unproved)

    def denying_warnings(self) -> Self:
        """This report on one program, with each warning turned into an error."""
        findings = tuple(
            each
            if each.is_error
            else evolve(each, severity=Severity.ERROR.value, notes=(*each.notes, _DENIED))
            for each in self.diagnostics
        )
        return evolve(self, diagnostics=findings).failed() if findings else self

    def _repr_html_(self) -> str:
        """What a notebook shows."""
        from qsharp_core.qsc.formats.notebook import report_html

        return report_html(show_findings(self.diagnostics, colour=True) + show_summary(self, True))


def _exit_status(finding: Finding) -> int:
    if not finding.is_error:
        return 0
    return 1 if _DENIED in finding.notes else _EXIT_STATUS.get(finding.code, 1)


class Error(Exception):
    """There is no result to return, and `report` says why."""

    def __init__(self, report: Report) -> None:
        super().__init__(report)
        self.report = report

    def __str__(self) -> str:
        return "\n" + show_findings(self.report.diagnostics, colour=False).rstrip()


def merged(reports: Iterable[Report]) -> Report:
    """One report for several programs. A fault in a dependency that they share is listed once."""
    each = list(reports)
    counts = [report.obligations for report in each]
    contracts: dict[str, tuple[str, ...]] = {}
    timings: dict[str, float] = {}
    for report in each:
        prefix = "".join(f"{name}: " for name in report.programs if len(each) > 1)
        contracts |= {prefix + name: needs for name, needs in (report.contracts or {}).items()}
        timings |= {prefix + name: seconds for name, seconds in report.timings.items()}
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
        tuple(name for report in each for name in report.unproved),
        timings,
    )


def show_summary(report: Report, colour: bool) -> str:
    """A line for each program if there are several, then one line of counts."""
    several = len(report.programs) > 1
    lines = [
        f"{printable(name)}: {verdict(passed, colour, proved=name not in report.unproved)}"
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
    word = verdict(report.ok, colour, proved=not report.unproved)
    lines.append(f"{word}: {', '.join(text for wanted, text in parts if wanted)}")
    return "".join(line + "\n" for line in lines)
