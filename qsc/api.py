"""The public functions. Each imports the backend that it needs, and no other."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Literal, Unpack

from attrs import field, frozen

from qsharp_core.limits import Limits
from qsharp_core.qsc.checking import check_programs, verify_unit
from qsharp_core.qsc.errors import USAGE, InputError
from qsharp_core.qsc.failures import callback, findings_of
from qsharp_core.qsc.inputs.given import given, programs
from qsharp_core.qsc.options import (
    Options,
    Settings,
    StrPath,
    allowed_codes,
    checked_limits,
    integer,
    names,
    one_of,
    require,
)
from qsharp_core.qsc.pipeline import Compilation
from qsharp_core.qsc.python.results import one_for_each_shot, to_python
from qsharp_core.qsc.report import Report, merged
from qsharp_core.qsc.workers import map_in_order
from qsharp_core.source import Source

if TYPE_CHECKING:
    from qiskit import QuantumCircuit

    from qsharp_core.qsc.python.program import Program
    from qsharp_core.qsc.testing import TestResult

_DEFAULT_LIMITS = Limits()


@frozen
class Build:
    content: bytes
    """The bytes of the file."""
    profile: str | None
    """The profile that the module keeps to: never `"auto"`, and None for λQ#."""
    report: Report

    @property
    def text(self) -> str:
        """The content of anything but bitcode."""
        return self.content.decode()


@frozen
class Run:
    shots: int
    counts: Mapping[str, int]
    """By returned value, as Q# interpolation prints it."""
    messages: Sequence[str]
    report: Report
    _tally: Sequence[tuple[object, int]] = field(default=(), eq=False, repr=False)
    _seed: int | None = field(default=None, eq=False, repr=False)

    @cached_property
    def values(self) -> list[Any]:
        """What each shot returned, as a Python value. The list is made when it is first read."""
        return one_for_each_shot(self._tally, self._seed)

    def _repr_html_(self) -> str:
        from qsharp_core.qsc.formats.notebook import run_html

        return run_html(self.counts, self.messages)


@frozen
class Tests:
    results: Sequence["TestResult"]
    report: Report
    """What checking found, and why each failed test failed."""

    @property
    def ok(self) -> bool:
        return self.report.ok


def check(
    path: StrPath | Iterable[StrPath] | None = None,
    *,
    source: str | None = None,
    contracts: bool = False,
    **options: Unpack[Options],
) -> Report:
    """Prove each project and loose file safe."""
    try:
        settings = Settings.of(options)
        return check_programs(programs(given(path, source)), settings, contracts=contracts)
    except InputError as error:
        return Report(findings_of(error))


def verify(
    path: StrPath | Iterable[StrPath] | None = None,
    *,
    source: str | None = None,
    allow: Iterable[str] = (),
    limits: Limits = _DEFAULT_LIMITS,
    jobs: int = 1,
) -> Report:
    """Prove QIR modules safe: files of text or bitcode, or the text `source`."""
    try:
        job = partial(verify_unit, allow=allowed_codes(allow), limits=checked_limits(limits))
        jobs = integer("jobs", jobs)
        named = given(path, source)
        return merged(map_in_order(job, [named] if isinstance(named, Source) else named, jobs))
    except InputError as error:
        return Report(findings_of(error))


def build(
    path: StrPath | None = None,
    *,
    source: str | None = None,
    profile: Literal["auto", "base", "adaptive", "kernels"] = "auto",
    emit: Literal["qir", "bitcode", "core"] = "qir",
    qir_version: Literal[1, 2] = 1,
    capabilities: Iterable[str] | None = None,
    **options: Unpack[Options],
) -> Build:
    """Check one program, then compile it. Nothing is written to disk."""
    from qsharp_core.qsc import building

    compilation = Compilation.of(path, source, options)

    def job() -> Build:
        kind, wanted = one_of(building.Emit, emit), one_of(building.Profile, profile)
        if kind is building.Emit.CORE:
            return Build(building.build_core(compilation, wanted), None, compilation.report)
        if qir_version not in (1, 2):
            raise InputError(USAGE, f"there is no QIR version {qir_version}", help="choose 1 or 2")
        able = None if capabilities is None else names("capabilities", capabilities)
        bitcode = kind is building.Emit.BITCODE
        content, found = building.build_module(compilation, wanted, able, qir_version, bitcode)
        return Build(content, found.value, compilation.report)

    return compilation.perform(job)


def run(
    path: StrPath | None = None,
    *,
    source: str | None = None,
    shots: int = 1,
    seed: int | None = None,
    method: str = "auto",
    noise: Mapping[str, float] | None = None,
    aer_options: Mapping[str, object] | None = None,
    on_message: Callable[[str], None] | None = None,
    on_progress: Callable[[int, int], None] | None = None,
    **options: Unpack[Options],
) -> Run:
    """Check one program, then run it on Aer. `on_progress` gets the shots done, and of how many."""
    from qsharp_core.qsc.running import Simulation

    compilation = Compilation.of(path, source, options)

    def job() -> Run:
        simulation = Simulation.of(shots, seed, method, noise, aer_options)
        _require_callbacks(on_message=on_message, on_progress=on_progress)
        program = compilation.elaborate()
        entry, limits = compilation.entry(program), compilation.settings.limits
        compilation.prove(program, roots=[entry], guarded=True)
        outcome = simulation.run(entry, limits, callback(on_message), callback(on_progress))
        convert = to_python(entry.signature().type.output)
        tally = [(convert(value), count) for value, count in outcome.tally]
        counts, messages = outcome.counts, outcome.messages
        return Run(simulation.shots, counts, messages, compilation.report, tally, simulation.seed)

    return compilation.perform(job)


def load(
    path: StrPath | None = None,
    *,
    source: str | None = None,
    seed: int | None = None,
    method: str = "auto",
    noise: Mapping[str, float] | None = None,
    aer_options: Mapping[str, object] | None = None,
    on_message: Callable[[str], None] | None = None,
    **options: Unpack[Options],
) -> "Program":
    """Check one program, once, for any number of calls to its callables."""
    from qsharp_core.qsc.python.program import Program
    from qsharp_core.qsc.running import Simulation

    compilation = Compilation.of(path, source, options)

    def job() -> Program:
        simulation = Simulation.of(1, seed, method, noise, aer_options)
        _require_callbacks(on_message=on_message)
        program, limits = compilation.elaborate(), compilation.settings.limits
        compilation.prove(program, guarded=True)
        return Program(program, compilation.report, simulation, limits, on_message)

    return compilation.perform(job)


def test(
    path: StrPath | Iterable[StrPath] | None = None,
    *,
    source: str | None = None,
    filter: str = "",
    seed: int | None = None,
    method: str = "auto",
    noise: Mapping[str, float] | None = None,
    aer_options: Mapping[str, object] | None = None,
    **options: Unpack[Options],
) -> Tests:
    """Run the `@Test()` callables whose qualified name holds the glob `filter`."""
    from qsharp_core.qsc.running import Simulation
    from qsharp_core.qsc.testing import run_suites

    try:
        simulation = Simulation.of(1, seed, method, noise, aer_options)
        require("filter", filter, str, "a string")
        units = programs(given(path, source))
        suites = run_suites(units, Settings.of(options), simulation, filter)
    except InputError as error:
        return Tests((), Report(findings_of(error)))
    results = tuple(result for suite in suites for result in suite.results)
    report = merged(suite.with_failures() for suite in suites)
    if report.ok and not results:
        matching = f"matches `{filter}`" if filter else "was found"
        report = report.failed(findings_of(InputError(USAGE, f"no `@Test()` callable {matching}")))
    return Tests(results, report)


# Without this, pytest would take the function for a test in any module that imports it.
test.__test__ = False  # type: ignore[attr-defined]


def to_qiskit(
    path: StrPath | None = None, *, source: str | None = None, **options: Unpack[Options]
) -> "QuantumCircuit":
    """Check one program, then give its circuit, with measured branches as control flow."""
    from qsharp_core.qsc.building import build_circuit

    compilation = Compilation.of(path, source, options)
    return compilation.perform(lambda: build_circuit(compilation))


def _require_callbacks(**callbacks: object) -> None:
    for name, function in callbacks.items():
        if function is not None and not callable(function):
            raise InputError(USAGE, f"`{name}` must be a function")
