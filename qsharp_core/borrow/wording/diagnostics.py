"""The diagnostic for a site that is refuted, conditional or undecided."""

from collections.abc import Mapping, Sequence
from itertools import islice

from attrs import evolve

from qsharp_core import types
from qsharp_core.borrow import errors
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.values import Value
from qsharp_core.borrow.judge import Judgement
from qsharp_core.borrow.run.obligations import OF_LIFETIMES, Obligation, Site, Topic
from qsharp_core.borrow.witness.search import Witness
from qsharp_core.borrow.wording.advice import settling_fact
from qsharp_core.borrow.wording.conditions import Condition
from qsharp_core.borrow.wording.operands import FaultyQubit, Operand, excerpt
from qsharp_core.diagnostics import Diagnostic, Label
from qsharp_core.source import Span

_MAX_VALUES = 6
_MAX_ITEMS = 8


def conditional(
    site: Site,
    name: str,
    condition: Condition,
    witness: Witness | None,
    obligations: Sequence[Obligation],
) -> Diagnostic:
    failure, shown = "this was not proved for all arguments", [*obligations[:1]]
    shown = [witness.obligation] if witness else shown
    if shown and shown[0].wording:
        failure = shown[0].wording(bool(witness) or shown[0].is_sure).message
    elif site.topic in OF_LIFETIMES:
        failure = "this would otherwise hold a released qubit"
    elif witness:
        qubit = FaultyQubit(witness.obligation)
        given = dict(_shown(name, *each) for name, each in witness.given.items())
        given.pop("", None)
        failure = f"this is given `{qubit.name}` twice{_when({**given, **qubit.numbers()})}"
    fixes = (condition.fix,) if condition.fix else ()
    advice = f"; a `Fact` at the top of `{name}` states it" if fixes else ""
    return errors.Conditional(site.span, name, condition.text, failure, advice, fixes=fixes)


def _shown(name: str, type_: types.Type, value: Value) -> tuple[str, object]:
    if type_ is types.INT or type_ is types.BOOL:
        return name, str(value).lower()
    if (
        type_ == types.Array(types.INT)
        and isinstance(value, v.Items)
        and value.values[_MAX_ITEMS:] == ()
    ):
        return name, list(value.values)
    return (f"Length({name})", value.length) if isinstance(value, v.Array) else ("", None)


def _when(values: Mapping[str, object]) -> str:
    listed = [f"{name} = {value}" for name, value in islice(values.items(), _MAX_VALUES)]
    return " when " + ", ".join(listed) if listed else ""


def _callee(obligation: Obligation) -> str:
    return excerpt(
        obligation.call.blamed.term.callee.span if obligation.call else obligation.site.span
    )


def _shown_to_user(labels: Sequence[Label], primary: Span) -> tuple[Label, ...]:
    first = {label.span: label for label in reversed(labels)}
    return tuple(
        x
        for x in labels
        if first[x.span] is x
        and x.span != primary
        and x.span.source.library == primary.source.library
    )


def refuted(obligation: Obligation) -> Diagnostic:
    """For an obligation that a real run has broken."""
    if obligation.wording:
        return obligation.wording(True)
    (topic, span), qubit = obligation.site, FaultyQubit(obligation)
    name, labels = qubit.root.name, []
    if qubit.root.span:
        labels.append(Label(qubit.root.span, f"`{name}` lives to the end of this block"))
    if topic is Topic.ESCAPE:
        return errors.Escaped(span, name, labels=_shown_to_user(labels, span))
    if topic is Topic.STALE:
        for var, assignment in obligation.frame.assignments.items():
            if span.text.startswith(var.name) and qubit.times_in(obligation.variables.get(var, ())):
                labels.append(Label(assignment.span, f"`{var.name}` is last assigned here"))
        return errors.ReadAfterRelease(
            span, excerpt(span), name, labels=_shown_to_user(labels, span)
        )
    if topic is Topic.RELEASE:
        return errors.ReleasedEarly(span, name, labels=_shown_to_user(labels, span))
    if topic is Topic.RELEASED:
        return errors.UsedAfterRelease(span, _callee(obligation), labels=_release(obligation))
    when = _when(qubit.numbers())
    if topic is Topic.INVALID:
        return errors.NeverAllocated(span, _callee(obligation), when)
    operands = qubit.operands(obligation.call.blamed) if obligation.call else []
    labels = [Label(each.term.span, _role(each, qubit.name)) for each in operands]
    primary = labels[-1] if labels else Label(span, f"`{qubit.name}` is used twice")
    others = _shown_to_user(labels + qubit.history(), primary.span)
    return errors.Cloned(primary.span, _callee(obligation), when, primary.message, labels=others)


def _role(operand: Operand, name: str) -> str:
    if isinstance(operand.value, v.Qubit):
        return f"this is `{name}`"
    verb = "captures" if isinstance(operand.value, v.Closure) else "holds"
    return f"this {verb} `{name}`" + " more than once" * (operand.times > 1)


def _release(obligation: Obligation) -> tuple[Label, ...]:
    calls = [obligation.earlier.blamed.term.span] if obligation.earlier else []
    return _shown_to_user([Label(x, "released here") for x in calls], obligation.site.span)


def unproven(judgement: Judgement, site: Site) -> Diagnostic:
    """It says how far real runs went, so that the user can judge how much doubt is left."""
    diagnostic = _doubt(judgement, site)
    if coverage := judgement.search.passed.get(site.span):
        runs = f"{coverage.runs} real runs" if coverage.runs > 1 else "one real run"
        note = f"{runs} passed it, with no fault up to {coverage.qubits} qubits"
    else:
        note = "no real run that was tried got through it"
    return evolve(diagnostic, notes=(note,))


def _doubt(judgement: Judgement, site: Site) -> Diagnostic:
    topic, span = site
    obligation = next(iter(judgement.open[site]), None)
    if obligation and obligation.wording:
        return obligation.wording(False)
    callee = _callee(obligation) if obligation else excerpt(span)
    if topic is Topic.UNTRACKED:
        return errors.Untracked(span, callee)
    if topic is Topic.LOST or topic is Topic.OBSERVED:
        return errors.NotFollowed(span, callee)
    if topic is Topic.INVALID:
        return errors.MayBeDead(span, "a default value")
    if topic is Topic.RELEASED:
        labels = _release(obligation) if obligation else ()
        return errors.MayBeDead(span, "a qubit that was released by hand", labels=labels)
    if topic is Topic.RELEASE:
        return errors.MayBeDead(span, "a qubit that its `use` block will release again")
    if topic is Topic.ESCAPE or topic is Topic.STALE:
        name = f"`{FaultyQubit(obligation).root.name}`" if obligation else "a qubit"
        return errors.MayBeDead(span, f"{name}, after its block has ended")
    if obligation is None or obligation.call is None:
        return errors.MayBeCloned(span, callee, _NO_ADVICE)
    qubit, fix = FaultyQubit(obligation), settling_fact(judgement, obligation)
    found = [Label(x.term.span, "this may overlap") for x in qubit.operands(obligation.call.blamed)]
    if obligation.earlier:
        found.append(Label(obligation.earlier.blamed.term.span, "they must differ here"))
    advice = f"`{fix.text.strip().removesuffix(';')}` before this settles it" if fix else _NO_ADVICE
    labels = _shown_to_user(found + qubit.callers(), span)
    return errors.MayBeCloned(span, callee, advice, labels=labels, fixes=(fix,) if fix else ())


_NO_ADVICE = "if you know that they do, let it through with `// qsc: allow(qubit-unproven)`"
