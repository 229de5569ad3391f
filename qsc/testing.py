"""`qsc test`: run the `@Test()` callables of a unit, each once and on a fresh simulator."""

from collections.abc import Sequence
from fnmatch import fnmatchcase
from functools import partial
from time import perf_counter

from attrs import evolve, frozen

from qsharp_core.limits import Limits
from qsharp_core.program import Definition, Mark
from qsharp_core.qsc.errors import USAGE
from qsharp_core.qsc.failures import reporting
from qsharp_core.qsc.inputs.given import Unit
from qsharp_core.qsc.inputs.packages import Project
from qsharp_core.qsc.options import Settings
from qsharp_core.qsc.pipeline import Compilation
from qsharp_core.qsc.programs import Progress, load_all, work_through
from qsharp_core.qsc.report import Error, Finding, Report
from qsharp_core.qsc.running import Simulation


@frozen
class TestResult:
    name: str
    seconds: float
    messages: tuple[str, ...]
    findings: tuple[Finding, ...]

    @property
    def passed(self) -> bool:
        return not self.findings


@frozen
class Suite:
    name: str
    report: Report
    """What checking found. Unless it is `ok`, no test ran."""
    results: tuple[TestResult, ...] = ()

    def with_failures(self) -> Report:
        findings = [finding for result in self.results for finding in result.findings]
        return self.report.failed(findings) if findings else self.report


def run_suites(
    units: Sequence[Unit],
    settings: Settings,
    simulation: Simulation,
    pattern: str,
    on_progress: Progress | None = None,
) -> list[Suite]:
    """Run each unit's own tests whose qualified name holds the glob `pattern`."""
    loaded = load_all(units, settings)
    projects = [each for each in loaded if isinstance(each, Project)]
    job = partial(_run_suite, settings, simulation, pattern)
    suites = iter(work_through(job, projects, settings.jobs, _not_run, on_progress))
    return [_not_run(each) if isinstance(each, Report) else next(suites) for each in loaded]


def _not_run(report: Report) -> Suite:
    return Suite(next(iter(report.programs)), report)


def _run_suite(
    settings: Settings,
    simulation: Simulation,
    pattern: str,
    project: Project,
    jobs: int,
    on_progress: Progress | None,
) -> Suite:
    compilation = Compilation(project, evolve(settings, jobs=jobs), on_progress=on_progress)

    def job() -> Suite:
        program = compilation.elaborate()
        own = {file.source for file in compilation.package.files}
        tests = [
            test
            for test in program.definitions
            if Mark.TEST in test.marks
            and test.span.source in own
            and fnmatchcase(test.qualified_name, f"*{pattern}*")
        ]
        compilation.prove(program, roots=tests, guarded=True)
        results: list[TestResult] = []
        for test in tests:
            if on_progress:
                on_progress(len(results), len(tests), "tests")
            results.append(_run_test(test, simulation, settings.limits))
        return Suite(compilation.name, compilation.report, tuple(results))

    try:
        return compilation.perform(job)
    except Error as error:
        return Suite(compilation.name, error.report)


def _run_test(test: Definition, on: Simulation, limits: Limits) -> TestResult:
    messages: list[str] = []
    findings: tuple[Finding, ...] = ()
    start = perf_counter()
    try:
        reporting(lambda: on.run(test, limits, messages.append), test.span.source.name)
    except Error as error:
        findings = error.report.diagnostics
        if findings[0].code == USAGE.name:  # a bad flag is no fault of this test
            raise
    return TestResult(test.qualified_name, perf_counter() - start, tuple(messages), findings)
