"""`--strict`: one usable reference to a qubit at a time, and none between measurement and reset.

The borrow checker lets any alias be until it reaches a gate that would clone. This pass holds the
user's operations to the papers' type systems instead, with the same interpreter and prover.

    sources, liveness, loans    from the syntax: which uses must keep off which loans
    overlap                     from the values: whether they do, and whether arguments are disjoint
    timeline                    whether a measured qubit is reset before it is used
    discipline                  the interpreter that drives those two
    proof, trial                its runs: one that covers all, and real ones
    lifetimes                   the κ that `--emit core` prints

This module tries the runs in order, cheapest first.
"""

from attrs import evolve

from qsharp_core.borrow import Verdict, uncalled
from qsharp_core.borrow.errors import Conditional
from qsharp_core.borrow.proof.analysis import GENERAL, UNROLLED, Tier
from qsharp_core.borrow.run.flow import Exhausted
from qsharp_core.diagnostics import Diagnostic
from qsharp_core.limits import Limits
from qsharp_core.program import Definition, Program
from qsharp_core.source import Span
from qsharp_core.strict.faults import Fault, Faults, keep, lost
from qsharp_core.strict.proof import Conducts, Proof
from qsharp_core.strict.survey import Survey
from qsharp_core.strict.trial import witnessed
from qsharp_core.terms import Lam, arrow_of
from qsharp_core.types import UNIT

_PRESUMED = "its integers are not negative and its arrays hold two items or more"


def tighten(verdict: Verdict, program: Program, limits: Limits) -> Verdict:
    """The borrow checker's verdict, with the obligations of the discipline added."""
    conducts = Conducts(Survey(program, limits))
    faults: Faults = {}
    conditional: dict[Span, Diagnostic] = {}
    for definition, lam in uncalled(conducts.session):
        found = _judge(conducts, definition, lam, presuming=False)
        if found and definition is not program.entry and arrow_of(lam).param is not UNIT:
            usual = _judge(conducts, definition, lam, presuming=True)
            for span, fault in found.items() if not usual else ():
                failure = fault.diagnostic.message
                conditional[span] = Conditional(span, definition.name, _PRESUMED, failure)
            found = found if usual else {}
        for fault in found.values():
            keep(faults, fault)
    found_here = conditional | {span: fault.diagnostic for span, fault in faults.items()}
    added = [each for each in found_here.values() if not _is_echo(each, verdict)]
    refuted = sum(fault.refutation is not None for fault in faults.values())
    return evolve(
        verdict,
        diagnostics=tuple(sorted([*verdict.diagnostics, *added], key=_position)),
        proved=verdict.proved + len(conducts.checked - found_here.keys()),
        refuted=verdict.refuted + refuted,
        unproven=verdict.unproven + len(added) - refuted,
    )


def _position(diagnostic: Diagnostic) -> tuple[str, int]:
    return diagnostic.span.source.name, diagnostic.span.start


def _is_echo(diagnostic: Diagnostic, verdict: Verdict) -> bool:
    """Whether the borrow checker has voiced the same doubt about the call around it."""
    source, start, end = diagnostic.span
    return any(
        other.code is diagnostic.code
        and other.span.source is source
        and other.span.start <= start <= end <= other.span.end
        for other in verdict.diagnostics
    )


def _judge(conducts: Conducts, definition: Definition, lam: Lam, *, presuming: bool) -> Faults:
    def prove(tier: Tier) -> Faults:
        run = Proof(conducts, definition.span, tier)
        run.presumes = presuming
        try:
            run.drive(lam)
            run.judge_timeline()
        except Exhausted:
            run.report([lost(definition.span)])
        run.close()
        return run.faults

    faults = prove(GENERAL)
    if _is_in_doubt(faults) and definition.span not in (unrolled := prove(UNROLLED)):
        faults = unrolled
    if _is_in_doubt(faults) and not presuming:
        models = [each.model for each in faults.values() if each.model and not each.refutation]
        for real in witnessed(conducts.session, lam, models):
            for fault in real:
                keep(faults, fault)
            faults = _explained(faults, real)
            if not _is_in_doubt(faults):
                break
    return faults


def _explained(faults: Faults, real: list[Fault]) -> Faults:
    """A doubt about a call is settled by a real fault that shows the call."""
    shown = {label.span for fault in real for label in fault.diagnostic.labels}
    return {span: each for span, each in faults.items() if each.refutation or span not in shown}


def _is_in_doubt(faults: Faults) -> bool:
    return any(fault.refutation is None for fault in faults.values())
