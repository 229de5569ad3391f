"""`qsc check` and `qsc verify`. Their findings are their result."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from attrs import evolve

from qsharp_core.limits import Limits
from qsharp_core.qsc.cache.keys import report_key
from qsharp_core.qsc.cache.reports import load_report, save_report
from qsharp_core.qsc.errors import USAGE, InputError
from qsharp_core.qsc.failures import reporting
from qsharp_core.qsc.files import decode, read_bytes, with_plain_spaces
from qsharp_core.qsc.inputs.given import Unit, name_of
from qsharp_core.qsc.inputs.packages import Project
from qsharp_core.qsc.options import Settings
from qsharp_core.qsc.programs import Progress, load_all, work_through
from qsharp_core.qsc.report import Error, Finding, Report, merged
from qsharp_core.source import Source


def check_programs(
    units: Sequence[Unit],
    settings: Settings,
    *,
    contracts: bool = False,
    on_progress: Progress | None = None,
) -> Report:
    """Check each unit, unless the cache has the report on exactly its sources."""
    loaded, store = load_all(units, settings), settings.store
    reports: dict[Project, Report] = {}
    missing: dict[Project, str] = {}
    for project in (each for each in loaded if isinstance(each, Project)):
        key = report_key(project, settings, contracts) if store else ""
        if store and (report := load_report(store, key)):
            reports[project] = report
        else:
            missing[project] = key
    job = partial(_check, settings, contracts)
    found = work_through(job, list(missing), settings.jobs, lambda report: report, on_progress)
    for (project, key), report in zip(missing.items(), found, strict=True):
        reports[project] = report
        if store:
            save_report(store, key, report)
    return merged(each if isinstance(each, Report) else reports[each] for each in loaded)


def _check(
    settings: Settings, contracts: bool, project: Project, jobs: int, on_progress: Progress | None
) -> Report:
    # Importing the compiler takes longer than all the rest of a check that the cache answers.
    from qsharp_core.qsc.pipeline import Compilation

    compilation = Compilation(project, evolve(settings, jobs=jobs), on_progress=on_progress)
    try:
        compilation.perform(lambda: compilation.prove(compilation.elaborate(), contracts=contracts))
    except Error as error:
        return error.report
    return compilation.report


def verify_unit(unit: Unit, allow: frozenset[str], limits: Limits) -> Report:
    """Check one QIR module: a file of text or bitcode, or text that is given."""
    name = name_of(unit)
    blank = Report(programs={name: True})

    def verified() -> Report:
        from qsharp_core.backends.verify import Bitcode, is_bitcode, verify
        from qsharp_core.qsc.allowances import not_allowed

        def read(path: Path) -> Source | Bitcode:
            if path.suffix.lower() == ".qs":
                raise InputError(USAGE, f"`{path}` is Q#, not QIR", help="use `qsc check`")
            data = read_bytes(path, limits)
            return Bitcode(name, data) if is_bitcode(data) else decode(name, data)

        module = unit if isinstance(unit, Source) else read(unit)
        verdict = verify(
            with_plain_spaces(module) if isinstance(module, Source) else module, limits
        )
        kept = not_allowed(verdict.diagnostics, allow)
        report = evolve(
            blank.with_counts(verdict.proved, verdict.refuted, verdict.unproven),
            diagnostics=tuple(map(Finding.of, kept)),
            allowed=len(verdict.diagnostics) - len(kept),
        )
        return report if report.ok else report.failed()

    try:
        return reporting(verified, name, lambda: blank)
    except Error as error:
        return error.report
