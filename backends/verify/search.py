"""Runs a module with more and more effort, until it is proved or refuted.

Each run is sound by itself. The first settles nearly every module; the later ones are for loops
that need an invariant, and for faults that only a late turn shows.
"""

from qsharp_core.backends.verify.entry import run_module
from qsharp_core.backends.verify.errors import Finding, NotFollowed, Unproven, Unreadable
from qsharp_core.backends.verify.ledger import judge, line_at
from qsharp_core.backends.verify.llvm.ir import Module
from qsharp_core.backends.verify.llvm.parser import parse
from qsharp_core.backends.verify.machine import Effort, Machine
from qsharp_core.backends.verify.symbolic.solver import Solver
from qsharp_core.diagnostics import Diagnostic, Rejected
from qsharp_core.limits import Limits
from qsharp_core.source import Source

EFFORTS = (
    Effort(open_turns=2, turns=2_000, steps=1_000_000, invariants=False),
    Effort(open_turns=2, turns=2_000, steps=200_000, invariants=True),
    Effort(open_turns=10, turns=20_000, steps=200_000, invariants=False),
    Effort(open_turns=150, turns=300_000, steps=1_000_000, invariants=False),
)


def search(source: Source, limits: Limits) -> tuple[tuple[Diagnostic, ...], int, int, int]:
    """The findings, and how many instructions are proved, refuted and unproven."""
    module = parse(source)
    machine, findings = _attempt(module, EFFORTS[0], limits)
    for effort in EFFORTS[1:]:
        if not (machine.generalized and findings and not _refuted(findings)):
            break
        try:
            deeper, found = _attempt(module, effort, limits)
        except Rejected:
            break
        if _refuted(found) or len(found) < len(findings) or not deeper.generalized:
            machine, findings = deeper, found
    refuted = _refuted(findings)
    unproven = {finding.span.start for finding in findings} - refuted
    kept = [f for f in findings if not isinstance(f, Unproven) or f.span.start in unproven]
    return tuple(kept), len(machine.checked - refuted - unproven), len(refuted), len(unproven)


def _refuted(findings: list[Finding]) -> set[int]:
    return {finding.span.start for finding in findings if not isinstance(finding, Unproven)}


def _attempt(module: Module, effort: Effort, limits: Limits) -> tuple[Machine, list[Finding]]:
    machine = Machine(module, effort, limits)
    try:
        run_module(machine)
    except (NotFollowed, RecursionError) as error:
        construct = str(error) if isinstance(error, NotFollowed) else "nesting this deep"
        raise Rejected(Unreadable(line_at(module.source, machine.offset), construct)) from None
    return machine, judge(machine.obligations, Solver(), module.source)
