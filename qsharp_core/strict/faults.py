"""The obligations of the discipline that a run could not prove, and their wording."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from qsharp_core.borrow.domain.slots import Clash
from qsharp_core.borrow.logic.paths import PathCondition
from qsharp_core.borrow.logic.prover import Answer
from qsharp_core.borrow.run.flow import ActiveCall, Flow, Frame
from qsharp_core.borrow.run.obligations import Obligation, Site, Topic
from qsharp_core.borrow.run.timeline import Misuse
from qsharp_core.borrow.wording.operands import FaultyQubit, excerpt
from qsharp_core.diagnostics import Diagnostic, Label
from qsharp_core.source import Span
from qsharp_core.strict import errors
from qsharp_core.strict.loans import Loan
from qsharp_core.strict.sources import Access
from qsharp_core.terms import Var

_MAX_CALLERS = 3


class Evidence(NamedTuple):
    """Clashes that the prover could not rule out on a path."""

    path: PathCondition
    clashes: Sequence[Clash]
    answer: Answer


def _fault(
    span: Span,
    evidence: Evidence,
    refutation: Callable[[str], Diagnostic],
    doubt: Diagnostic,
    call: ActiveCall | None = None,
) -> Obligation:
    """`refutation` is given the name of the qubit at fault.

    As in any type system, a fault that depends on no value is sure even if it is never reached.
    """
    fault = Obligation(Site(Topic.OBSERVED, span), *evidence, call, Frame(None, (), {}), {})
    fault.is_sure = fault.condition is True or fault.is_exact
    fault.wording = lambda is_sure: refutation(FaultyQubit(fault).name) if is_sure else doubt
    return fault


def _name(var: Var) -> str:
    return excerpt(var.span) if var.generated else var.name


def blocked(access: Access, loan: Loan, evidence: Evidence) -> Obligation:
    span, alias = access.term.span, _name(loan.alias)
    needed = Label(loan.needed, f"the loan lasts until this use of `{alias}`")
    labels = _others([Label(loan.made, f"lent to `{alias}` here"), needed], span)
    return _fault(
        span,
        evidence,
        lambda qubit: errors.Blocked(span, qubit, _name(access.var), alias, labels=labels),
        errors.Undecided(span, f"this is apart from what is on loan to `{alias}`", labels=labels),
    )


def shared(call: ActiveCall | None, first: Span, second: Span, evidence: Evidence) -> Obligation:
    """Two pieces of a call's argument, or else of a value, overlap. They may be one piece."""
    holder = f"the argument of `{excerpt(call.term.callee.span)}`" if call else "this value"

    def refutation(qubit: str) -> Diagnostic:
        role = f"this holds `{qubit}` more than once"
        role = role if first == second else f"`{qubit}` is used again"
        labels = _others([Label(first, f"`{qubit}` is first used here")], second)
        return errors.Shared(second, holder, qubit, role, labels=labels)

    suspected = _others([Label(first, "this may overlap")], second)
    doubt = errors.Undecided(second, f"{holder} holds no qubit twice", labels=suspected)
    return _fault(second, evidence, refutation, doubt)


def consumed(run: Flow, misuse: Misuse) -> Obligation:
    measured, used = _calls(misuse.consuming.call), _calls(misuse.use.call)
    span = used[0] if used else run.span
    again = misuse.use.serial <= misuse.consuming.serial or measured[:1] == [span]
    when = ", in an earlier iteration" if again and measured == used else ""
    labels = [Label(each, f"measured here{when}") for each in measured[:1]]
    labels += [Label(x, "measured under this call") for x in measured[1:] if x not in used]
    labels += [Label(x, "used under this call") for x in used[1:] if x not in measured]
    shown = _others(labels, span)
    advice = "reset it straight after the measurement, or measure it with `MResetZ`"
    fault = _fault(
        span,
        Evidence(misuse.path, [misuse.clash], misuse.answer),
        lambda qubit: errors.Consumed(span, qubit, labels=shown),
        errors.Undecided(span, "what was measured is reset before this", advice, labels=shown),
        misuse.use.call,
    )
    fault.is_sure &= misuse.certain
    return fault


def unordered(run: Flow) -> Obligation:
    span = run.blamed_span()
    claim = f"`{excerpt(span)}` keeps to the discipline"
    doubt = errors.Undecided(span, claim, "split it into smaller operations")
    fault = _fault(span, Evidence(run.path, (), Answer(True)), lambda _: doubt, doubt)
    fault.is_sure = False
    return fault


def _calls(call: ActiveCall | None) -> list[Span]:
    """The user's calls that are under way, innermost first."""

    def spans(call: ActiveCall | None) -> Iterator[Span]:
        while call:
            yield call.blamed.term.span
            call = call.blamed.caller

    return list(islice(spans(call), _MAX_CALLERS + 1))


def _others(labels: Sequence[Label], primary: Span) -> tuple[Label, ...]:
    first = {label.span: label for label in reversed(labels) if label.span != primary}
    return tuple(reversed(first.values()))
