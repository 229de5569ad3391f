"""`qsc test`: run the `@Test()` callables of a unit, each once and on a fresh simulator."""

from fnmatch import fnmatchcase
from time import perf_counter

from attrs import frozen

from qsharp_core.limits import Limits
from qsharp_core.program import Definition, Mark
from qsharp_core.qsc.errors import USAGE
from qsharp_core.qsc.failures import reporting
from qsharp_core.qsc.inputs.given import Unit
from qsharp_core.qsc.options import Settings
from qsharp_core.qsc.pipeline import Compilation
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


def run_suite(unit: Unit, settings: Settings, simulation: Simulation, pattern: str) -> Suite:
    """Run the tests, a dependency's aside, whose qualified name holds the glob `pattern`."""
    compilation = Compilation(unit, settings)

    def job() -> Suite:
        program = compilation.elaborate()
        compilation.prove(program, guarded=True)
        own = {file.source for file in compilation.package.files}
        results = tuple(
            _run_test(test, simulation, settings.limits)
            for test in program.definitions
            if Mark.TEST in test.marks
            and test.span.source in own
            and fnmatchcase(test.qualified_name, f"*{pattern}*")
        )
        return Suite(compilation.name, compilation.report, results)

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
