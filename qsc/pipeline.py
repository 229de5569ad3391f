"""The stages that every command on Q# shares: load, elaborate, prove."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Self, TypeVar

from attrs import evolve

from qsharp_core import borrow
from qsharp_core.borrow.errors import QUBIT_UNPROVEN
from qsharp_core.diagnostics import Diagnostic, Rejected, Severity
from qsharp_core.elaborate import Configuration, Package, Parsed, elaborate, parse
from qsharp_core.program import Definition, Mark, Program
from qsharp_core.qsc.allowances import not_allowed
from qsharp_core.qsc.cache.proofs import ProofCache
from qsharp_core.qsc.collector import building_a_program
from qsharp_core.qsc.errors import (
    USAGE,
    EntryNeedsArguments,
    EntryNotCalled,
    InputError,
    NoEntryPoint,
)
from qsharp_core.qsc.failures import findings_of, reporting
from qsharp_core.qsc.inputs.given import Unit, given, name_of, one_program
from qsharp_core.qsc.inputs.packages import Loader, Project
from qsharp_core.qsc.options import Options, Settings, StrPath
from qsharp_core.qsc.profiles import declared_profile
from qsharp_core.qsc.programs import Progress
from qsharp_core.qsc.report import Error, Finding, Report
from qsharp_core.qsc.workers import forking_map
from qsharp_core.services import Services
from qsharp_core.source import Source, Span
from qsharp_core.types import UNIT, Arrow, Cmd

T = TypeVar("T")

# A program with fewer characters than this is proved before other processes could be started.
_WORTH_FORKING = 8_000


class Compilation:
    """One unit on its way through the compiler. `report` holds what has been found so far.

    An editor passes the last three arguments: the text of its buffers by real path, its last parse
    for unchanged files to keep their trees, and services in place of those that `settings` ask for.
    """

    def __init__(
        self,
        unit: Unit | Project,
        settings: Settings,
        *,
        on_progress: Progress | None = None,
        unsaved: Mapping[Path, str] | None = None,
        previous: Parsed | None = None,
        services: Services | None = None,
    ) -> None:
        self.name = unit.name if isinstance(unit, Project) else name_of(unit)
        self.settings = settings
        self.report = Report(programs={self.name: True})
        self.verdict: borrow.Verdict | None = None
        """That of the last `prove`, also if it raised."""
        self.on_progress = on_progress
        self._unit = unit
        self._unsaved = unsaved
        self._previous = previous
        self._given_services = services

    @classmethod
    def of(cls, path: StrPath | None, source: str | None, options: Options) -> Self:
        """For the one program that a caller names. Raises `Error`."""
        try:
            return cls(one_program(given(path, source)), Settings.of(options))
        except InputError as error:
            raise Error(Report(findings_of(error))) from None

    @cached_property
    def project(self) -> Project:
        unit = self._unit
        return (
            unit if isinstance(unit, Project) else Loader(self.settings, self._unsaved).load(unit)
        )

    @property
    def package(self) -> Package:
        return self.project.package

    @cached_property
    def parsed(self) -> Parsed:
        previous, self._previous = self._previous, None
        return parse(self.package, self.settings.limits, previous=previous)

    @property
    def declared_profile(self) -> str | None:
        """What `qsharp.json` or `@EntryPoint` names, as a key of `PROFILES`."""
        return declared_profile(self.project, self.parsed)[0]

    @cached_property
    def _project_warnings(self) -> tuple[Finding, ...]:
        warnings = (*self.project.warnings, *declared_profile(self.project, self.parsed)[1])
        return tuple(map(Finding.of, warnings))

    @building_a_program()
    def elaborate(self, profile: str | Configuration | None = None) -> Program:
        """`profile` picks among the declarations with a `@Config`. It defaults to the declared."""
        settings = self.settings
        findings = dict.fromkeys([*self._project_warnings, *self.report.diagnostics])
        self.report = evolve(self.report, diagnostics=tuple(findings))
        return elaborate(
            self.parsed,
            dialect=settings.dialect,
            entry=None if settings.entry is None else Source("<entry>", settings.entry),
            profile=profile or self.declared_profile or "unrestricted",
            limits=settings.limits,
            config=settings.config,
        )

    def prove(
        self,
        program: Program,
        *,
        roots: Sequence[Definition] | None = None,
        guarded: bool = False,
        contracts: bool = False,
    ) -> None:
        """Raise `Error` unless the program passes. The findings replace those of earlier calls.

        With `roots`, only what they reach is judged. If `guarded`, a run will check each gate, so
        the program need only not be refuted.
        """
        rules = None
        if self.settings.strict:
            from qsharp_core.strict import Strict

            rules = Strict()
        with self._services() as services:
            verdict = borrow.check(
                program, self.settings.limits, roots=roots, rules=rules, services=services
            )
        self.verdict = verdict
        found = [*verdict.diagnostics, *self._check_kernels(program)]
        self.report = evolve(
            self.report.with_counts(verdict.proved, verdict.refuted, verdict.unproven),
            diagnostics=self._project_warnings,
            allowed=0,
            contracts=_contracts(verdict) if contracts else None,
            timings=verdict.timings,
        )
        self.record(map(_softened, found) if guarded else found, program)

    def record(self, diagnostics: Iterable[Diagnostic], program: Program) -> None:
        """Add to the report what is not allowed, and raise `Error` if that makes it fail."""
        found = list(diagnostics)
        kept = not_allowed(found, self.settings.allow, program.allowances)
        self.report = evolve(
            self.report,
            diagnostics=(*self.report.diagnostics, *map(Finding.of, kept)),
            allowed=self.report.allowed + len(found) - len(kept),
        )
        report = self.report.denying_warnings() if self.settings.deny_warnings else self.report
        if not report.ok:
            raise Error(report.failed())

    @contextmanager
    def _services(self) -> Iterator[Services]:
        """What was proved is saved however the block ends, so an interrupted check is not lost."""
        if self._given_services:
            yield self._given_services
            return
        store, show = self.settings.store, self.on_progress
        cache = ProofCache(store, os.path.abspath(self.name)) if store else None
        jobs = self.settings.jobs if self.project.size >= _WORTH_FORKING else 1
        try:
            yield Services(
                cache=cache,
                map=forking_map(jobs),
                on_progress=(lambda done, total: show(done, total, "callables")) if show else None,
            )
        finally:
            if cache:
                cache.save()

    def has_kernels(self, program: Program) -> bool:
        marked = (Mark.KERNEL in definition.marks for definition in program.definitions)
        return bool(self.settings.kernels) or any(marked)

    def _check_kernels(self, program: Program) -> list[Diagnostic]:
        if not self.has_kernels(program):
            return []
        from qsharp_core import modes

        names = self.settings.kernels
        kernels = modes.find_kernels(program, names)
        for name in names:
            if not any(name in (kernel.name, kernel.qualified_name) for kernel in kernels):
                raise InputError(USAGE, f"`{self.name}` has no operation `{name}` to be a kernel")
        return modes.check_kernels(program, names, self.settings.limits)

    def entry(self, program: Program) -> Definition:
        """The definition to start from, which can run as it is."""
        entry = program.entry
        if entry is None:
            mains = [each for each in program.definitions if each.name == "Main"]
            if len(mains) == 1 and mains[0].type.param is not UNIT:
                raise Rejected(EntryNeedsArguments(mains[0].span, "Main"))
            raise Rejected(NoEntryPoint(Span(Source(self.name, ""), 0, 0)))
        if entry.type.param is not UNIT:
            raise Rejected(EntryNeedsArguments(entry.span, entry.name))
        result = entry.type.result
        if self.settings.entry and isinstance(result, Cmd) and isinstance(result.result, Arrow):
            raise Rejected(EntryNotCalled(entry.span, entry.span.text))
        return entry

    def perform(self, job: Callable[[], T]) -> T:
        """Run `job`, which drives the stages. However it fails, that is an `Error`."""
        return reporting(job, self.name, lambda: self.report)


def _contracts(verdict: borrow.Verdict) -> dict[str, tuple[str, ...]]:
    return {each.qualified_name: clauses for each, clauses in verdict.contracts().items()}


def _softened(diagnostic: Diagnostic) -> Diagnostic:
    if diagnostic.code is QUBIT_UNPROVEN:
        return evolve(diagnostic, severity=Severity.WARNING)
    return diagnostic
