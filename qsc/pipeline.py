"""The stages that every command on Q# shares: load, elaborate, prove."""

from collections.abc import Callable
from functools import cached_property
from typing import Self, TypeVar

from attrs import evolve

from qsharp_core import borrow
from qsharp_core.borrow.errors import QUBIT_UNPROVEN
from qsharp_core.diagnostics import Diagnostic, Rejected, Severity
from qsharp_core.elaborate import Package, elaborate
from qsharp_core.program import Definition, Mark, Program
from qsharp_core.qsc.allowances import not_allowed
from qsharp_core.qsc.errors import (
    USAGE,
    EntryNeedsArguments,
    EntryNotCalled,
    InputError,
    NoEntryPoint,
)
from qsharp_core.qsc.failures import findings_of, reporting
from qsharp_core.qsc.inputs.given import Unit, given, name_of, one_program
from qsharp_core.qsc.inputs.packages import load_package
from qsharp_core.qsc.options import Options, Settings, StrPath
from qsharp_core.qsc.report import Error, Finding, Obligations, Report
from qsharp_core.source import Source, Span
from qsharp_core.types import UNIT, Arrow, Cmd

T = TypeVar("T")


class Compilation:
    """One unit on its way through the compiler. `report` holds what has been found so far."""

    def __init__(self, unit: Unit, settings: Settings) -> None:
        self.name = name_of(unit)
        self.settings = settings
        self.report = Report(programs={self.name: True})
        self._unit = unit

    @classmethod
    def of(cls, path: StrPath | None, source: str | None, options: Options) -> Self:
        """For the one program that a caller names. Raises `Error`."""
        try:
            return cls(one_program(given(path, source)), Settings.of(options))
        except InputError as error:
            raise Error(Report(findings_of(error))) from None

    @cached_property
    def package(self) -> Package:
        return load_package(self._unit, self.settings.dependencies, self.settings.limits)

    def elaborate(self, profile: str = "unrestricted") -> Program:
        """`profile` picks among the declarations that have a `@Config`."""
        settings = self.settings
        entry = None if settings.entry is None else Source("<entry>", settings.entry)
        return elaborate(
            self.package,
            dialect=settings.dialect,
            entry=entry,
            profile=profile,
            limits=settings.limits,
        )

    def prove(self, program: Program, *, guarded: bool = False, contracts: bool = False) -> None:
        """Raise `Error` unless the program passes. If `guarded`, it need only not be refuted."""
        verdict = borrow.check(program, self.settings.limits)
        if self.settings.strict:
            from qsharp_core import strict

            verdict = strict.tighten(verdict, program, self.settings.limits)
        found = [*verdict.diagnostics, *self._check_kernels(program)]
        kept = not_allowed(found, self.settings.allow, program.allowances)
        self.report = evolve(
            self.report,
            diagnostics=tuple(Finding.of(_softened(each) if guarded else each) for each in kept),
            obligations=Obligations(verdict.proved, verdict.refuted, verdict.unproven),
            allowed=len(found) - len(kept),
            contracts=_contracts(verdict) if contracts else None,
        )
        if not self.report.ok:
            raise Error(self.report.failed())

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
