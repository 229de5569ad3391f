"""The obligations of the discipline that a run could not prove, and their wording."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from qsharp_core.borrow.domain.slots import Clash
from qsharp_core.borrow.judge import is_exact
from qsharp_core.borrow.logic.linear import Model
from qsharp_core.borrow.logic.paths import Path
from qsharp_core.borrow.logic.prover import Answer
from qsharp_core.borrow.run.flow import Call, Frame
from qsharp_core.borrow.run.ledger import Finding, Site, Topic
from qsharp_core.borrow.wording.operands import Culprit, excerpt
from qsharp_core.diagnostics import Diagnostic, Label
from qsharp_core.source import Span
from qsharp_core.strict import errors
from qsharp_core.strict.loans import Loan
from qsharp_core.strict.sources import Access
from qsharp_core.strict.timeline import Misuse
from qsharp_core.terms import Var

_MAX_CALLERS = 3


class Evidence(NamedTuple):
    """Clashes that the prover could not rule out on a path."""

    path: Path
    clashes: Sequence[Clash]
    answer: Answer

    def weigh(self, span: Span) -> tuple[str, bool]:
        """The name of the qubit at fault, and whether the fault is sure.

        As in any type system, one that depends on no value is sure even if it is never reached.
        """
        finding = Finding(Site(Topic.CLONE, span), *self, None, Frame(None, (), {}), {})
        return Culprit(finding).name, finding.condition is True or is_exact(finding)


class Fault(NamedTuple):
    refutation: Diagnostic | None
    """What to say if the fault is real, unless that is in doubt."""
    doubt: Diagnostic
    model: Model | None = None

    @property
    def diagnostic(self) -> Diagnostic:
        return self.refutation or self.doubt


Faults: TypeAlias = dict[Span, Fault]


def keep(faults: Faults, fault: Fault) -> None:
    """A place is blamed once, and for a sure fault if it has one."""
    known = faults.get(fault.doubt.span)
    if known is None or (fault.refutation and not known.refutation):
        faults[fault.doubt.span] = fault


def _name(var: Var) -> str:
    return excerpt(var.span) if var.generated else var.name


def blocked(access: Access, loan: Loan, evidence: Evidence) -> Fault:
    span, alias = access.term.span, _name(loan.alias)
    qubit, is_sure = evidence.weigh(span)
    needed = Label(loan.needed, f"the loan lasts until this use of `{alias}`")
    labels = _others([Label(loan.made, f"lent to `{alias}` here"), needed], span)
    return Fault(
        errors.Blocked(span, qubit, _name(access.var), alias, labels=labels) if is_sure else None,
        errors.Undecided(span, f"this is apart from what is on loan to `{alias}`", labels=labels),
        evidence.answer.model,
    )


def shared(call: Call | None, first: Span, second: Span, evidence: Evidence) -> Fault:
    """Two pieces of a call's argument, or else of a value, overlap. They may be one piece."""
    holder = f"the argument of `{excerpt(call.term.callee.span)}`" if call else "this value"
    qubit, is_sure = evidence.weigh(second)
    role = f"this holds `{qubit}` more than once" if first == second else f"`{qubit}` is used again"
    used = _others([Label(first, f"`{qubit}` is first used here")], second)
    suspected = _others([Label(first, "this may overlap")], second)
    return Fault(
        errors.Shared(second, holder, qubit, role, labels=used) if is_sure else None,
        errors.Undecided(second, f"{holder} holds no qubit twice", labels=suspected),
        evidence.answer.model,
    )


def consumed(misuse: Misuse, home: Span) -> Fault:
    measured, used = [*_calls(misuse.measurement.call)], [*_calls(misuse.use.call)]
    span = used[0] if used else home
    qubit, is_sure = Evidence(misuse.path, [misuse.clash], misuse.answer).weigh(span)
    again = misuse.use.serial <= misuse.measurement.serial or measured[:1] == [span]
    when = ", in an earlier iteration" if again and measured == used else ""
    labels = [Label(each, f"measured here{when}") for each in measured[:1]]
    labels += [Label(x, "measured under this call") for x in measured[1:] if x not in used]
    labels += [Label(x, "used under this call") for x in used[1:] if x not in measured]
    shown = _others(labels, span)
    advice = "reset it straight after the measurement, or measure it with `MResetZ`"
    return Fault(
        errors.Consumed(span, qubit, labels=shown) if is_sure and misuse.certain else None,
        errors.Undecided(span, "what was measured is reset before this", advice, labels=shown),
        misuse.answer.model,
    )


def lost(span: Span) -> Fault:
    claim = f"`{excerpt(span)}` keeps to the discipline"
    return Fault(None, errors.Undecided(span, claim, "split it into smaller operations"))


def _calls(call: Call | None) -> Iterator[Span]:
    """The user's calls that are under way, innermost first."""
    for _ in range(_MAX_CALLERS + 1):
        if call:
            yield call.site.term.span
            call = call.site.caller


def _others(labels: Sequence[Label], primary: Span) -> tuple[Label, ...]:
    first = {label.span: label for label in reversed(labels) if label.span != primary}
    return tuple(reversed(first.values()))
