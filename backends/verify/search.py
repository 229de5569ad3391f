"""Runs a module with more and more effort, until it is proved or refuted.

Each run is sound by itself. The first settles nearly every module; the later ones are for loops
that need an invariant, and for faults that only a late iteration shows. Together they stay within
the limit on steps.
"""

from typing import NamedTuple

from qsharp_core.backends.verify.entry import run_module
from qsharp_core.backends.verify.errors import (
    CannotFollow,
    ModuleVerdict,
    NothingDefined,
    Unproven,
    Unreadable,
)
from qsharp_core.backends.verify.executor import Executor, SearchEffort, ShareUsedUp
from qsharp_core.backends.verify.llvm.ir import Module
from qsharp_core.backends.verify.llvm.parser import parse
from qsharp_core.backends.verify.obligations import judge, line_at
from qsharp_core.backends.verify.symbolic import clock, terms
from qsharp_core.backends.verify.symbolic.solver import MODULE_BUDGET, PathSolver
from qsharp_core.diagnostics import Diagnostic, Rejected
from qsharp_core.limits import Limits
from qsharp_core.source import Source, Span

EFFORTS = (
    SearchEffort(open_iterations=2, loop_share=0.001, exact_share=0.1, share=0.3),
    SearchEffort(
        open_iterations=2, loop_share=0.001, exact_share=0.01, share=0.05, invariants=True
    ),
    SearchEffort(open_iterations=10, loop_share=0.02, exact_share=0.1, share=0.15),
    SearchEffort(open_iterations=64, loop_share=0.2, exact_share=0.2, share=0.25, summaries=False),
)
_BUDGET_PER_CHECK = 10_000
"""What the solver gets for each instruction under a rule, so that mere length never exhausts it."""
_BUDGET_WHEN_STOPPED = 500_000
"""Nothing can be proved of a run that was cut short, so the solver only looks for plain faults."""


class _Attempt(NamedTuple):
    verdict: ModuleVerdict
    finished: bool
    exact: bool
    """Whether it followed every iteration, so that more effort would change nothing."""
    lacks_summary: bool
    """Whether the proof of some function's summary failed."""

    @property
    def is_final(self) -> bool:
        return self.exact or bool(self.verdict.refuted) or not self.verdict.diagnostics

    def improves_on(self, other: "_Attempt") -> bool:
        fewer = len(self.verdict.diagnostics) < len(other.verdict.diagnostics)
        return self.is_final or (self.finished and (fewer or not other.finished))


@clock.running()
@terms.interning()
def search(source: Source, limits: Limits) -> ModuleVerdict:
    """The best verdict that any effort gives on `source`, which LLVM has already accepted."""
    module = parse(source)
    if not any(named.function and named.function.blocks for named in module.globals.values()):
        raise Rejected(NothingDefined(Span(source, 0, 0)))
    best = _attempt(module, EFFORTS[0], limits)
    for effort in EFFORTS[1:]:
        if best.is_final:
            break
        # Where no run has finished, a few more exact iterations would only cost more. What can help
        # is an invariant that proves a summary, or so many iterations that no induction is needed.
        may_help = effort is EFFORTS[-1] or (effort.invariants and best.lacks_summary)
        if not (best.finished or may_help):
            continue
        if (deeper := _attempt(module, effort, limits)).improves_on(best):
            best = deeper
    return best.verdict


@terms.interning()
def _attempt(module: Module, effort: SearchEffort, limits: Limits) -> _Attempt:
    """Run the module once, and judge the obligations that the run leaves."""
    executor = Executor(module, effort, limits)
    stop: tuple[Diagnostic, ...] = ()
    try:
        run_module(executor)
    except ShareUsedUp as exhausted:
        stop = limits.exceeded(exhausted.limit, line_at(module.source, executor.offset)).diagnostics
    except (CannotFollow, RecursionError) as error:
        stop = (Unreadable.because(error, line_at(module.source, executor.offset)),)
    budget = MODULE_BUDGET + _BUDGET_PER_CHECK * len(executor.checked)
    solver = PathSolver(_BUDGET_WHEN_STOPPED if stop else budget)
    findings = judge(executor.settled, solver, module.source)
    if stop:
        findings = [f for f in findings if not isinstance(f, Unproven)]
    refuted = {f.span.start for f in findings if not isinstance(f, Unproven)}
    unproven = {f.span.start for f in findings} - refuted
    remaining = [f for f in findings if not isinstance(f, Unproven) or f.span.start in unproven]
    proved = 0 if stop else len(executor.checked - refuted - unproven)
    verdict = ModuleVerdict((*remaining, *stop), proved, len(refuted), len(unproven))
    exact = not (stop or executor.generalized)
    return _Attempt(verdict, not stop, exact, executor.summaries.has_failed)
