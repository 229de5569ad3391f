"""Runs a module with more and more effort, until it is proved or refuted.

Each run is sound by itself. The first settles nearly every module; the later ones are for loops
that need an invariant, and for faults that only a late turn shows. Together they stay within the
limit on steps.
"""

from typing import NamedTuple

from qsharp_core.backends.verify.entry import run_module
from qsharp_core.backends.verify.errors import (
    NotFollowed,
    NothingDefined,
    Unproven,
    Unreadable,
    Verdict,
)
from qsharp_core.backends.verify.ledger import judge, line_at
from qsharp_core.backends.verify.llvm.ir import Module
from qsharp_core.backends.verify.llvm.parser import parse
from qsharp_core.backends.verify.machine import Effort, Exhausted, Machine
from qsharp_core.backends.verify.symbolic.solver import Solver
from qsharp_core.diagnostics import Diagnostic, Rejected
from qsharp_core.limits import Limits
from qsharp_core.source import Source, Span

EFFORTS = (
    Effort(open_turns=2, turns=2_000, exact_work=0.03, work=0.3),
    Effort(open_turns=2, turns=200, exact_work=0.01, work=0.05, invariants=True),
    Effort(open_turns=10, turns=20_000, exact_work=0.03, work=0.05),
    Effort(open_turns=64, turns=300_000, exact_work=0.2, work=0.25),
)
_BUDGET_WHEN_STOPPED = 500_000
"""Nothing can be proved of a run that was cut short, so the solver only looks for plain faults."""


class _Attempt(NamedTuple):
    verdict: Verdict
    finished: bool
    exact: bool
    """Whether it followed every turn, so that more effort would change nothing."""

    @property
    def is_final(self) -> bool:
        return self.exact or bool(self.verdict.refuted) or not self.verdict.diagnostics

    def improves_on(self, other: "_Attempt") -> bool:
        fewer = len(self.verdict.diagnostics) < len(other.verdict.diagnostics)
        return self.is_final or (self.finished and (fewer or not other.finished))


def search(source: Source, limits: Limits) -> Verdict:
    module = parse(source)
    if not any(named.function and named.function.blocks for named in module.globals.values()):
        raise Rejected(NothingDefined(Span(source, 0, 0)))
    best = _attempt(module, EFFORTS[0], limits)
    # If induction did not finish, all that can help is to follow so much that it is not needed.
    for effort in EFFORTS[1:] if best.finished else EFFORTS[-1:]:
        if best.is_final:
            break
        if (deeper := _attempt(module, effort, limits)).improves_on(best):
            best = deeper
    return best.verdict


def _attempt(module: Module, effort: Effort, limits: Limits) -> _Attempt:
    machine = Machine(module, effort, limits)
    stop: tuple[Diagnostic, ...] = ()
    try:
        run_module(machine)
    except Exhausted as exhausted:
        stop = limits.exceeded(exhausted.limit, line_at(module.source, machine.offset)).diagnostics
    except (NotFollowed, RecursionError) as error:
        stop = (Unreadable.because(error, line_at(module.source, machine.offset)),)
    solver = Solver(_BUDGET_WHEN_STOPPED) if stop else Solver()
    findings = judge(machine.settled, solver, module.source)
    if stop:
        findings = [f for f in findings if not isinstance(f, Unproven)]
    refuted = {f.span.start for f in findings if not isinstance(f, Unproven)}
    unproven = {f.span.start for f in findings} - refuted
    kept = [f for f in findings if not isinstance(f, Unproven) or f.span.start in unproven]
    proved = 0 if stop else len(machine.checked - refuted - unproven)
    verdict = Verdict((*kept, *stop), proved, len(refuted), len(unproven))
    return _Attempt(verdict, finished=not stop, exact=not (stop or machine.generalized))
