"""The diagnostic for each site that a judgement has not proved."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, islice

from qsharp_core import types
from qsharp_core.borrow import errors
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.values import Value
from qsharp_core.borrow.judge import Judgement, is_exact
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic import nodes
from qsharp_core.borrow.logic.nodes import Symbol
from qsharp_core.borrow.logic.paths import Reason
from qsharp_core.borrow.logic.prover import Effort
from qsharp_core.borrow.run.ledger import Finding, Site, Topic
from qsharp_core.borrow.witness.search import Witness
from qsharp_core.borrow.wording import conditions
from qsharp_core.borrow.wording.operands import Culprit, Operand, excerpt
from qsharp_core.diagnostics import Diagnostic, Label, Severity
from qsharp_core.source import Span
from qsharp_core.traverse import free_variables

_MAX_VALUES = 6
_MAX_ITEMS = 8


def diagnose(judgement: Judgement, name: str | None) -> Iterator[tuple[Site, Diagnostic]]:
    """`name` is that of an operation that nothing calls, and None for the entry point."""
    found = list(_open_sites(judgement, name))
    yield from found
    # An error under a call that was not followed stands for the call. A warning cannot.
    if not any(diagnostic.severity is Severity.ERROR for _, diagnostic in found):
        yield from ((site, _unproven(site, judgement.open[site])) for site in judgement.lost())


def _open_sites(judgement: Judgement, name: str | None) -> Iterator[tuple[Site, Diagnostic]]:
    witnesses = dict(judgement.search.witnesses)
    for site in [*witnesses, *judgement.undecided()]:
        findings, witness = judgement.open.get(site, []), witnesses.get(site)
        if site.topic is Topic.MANUAL and not any(x.call or x.inherited for x in findings):
            continue  # declaring such an intrinsic does nothing; calling it is what is reported
        if name and (condition := _condition(judgement, site, findings, witness)):
            yield site, _conditional(site, name, condition, witness)
        elif witness:
            yield site, _refuted(witness.finding)
        else:
            yield site, _unproven(site, findings)


def _condition(
    judgement: Judgement, site: Site, findings: Sequence[Finding], witness: Witness | None
) -> str | None:
    """What callers could do to make the site safe, if it is up to them."""
    run = judgement.general
    if site.topic not in (Topic.CLONE, Topic.ASSUMED):
        return None
    if simple := conditions.sufficient(judgement, site):
        return simple
    if site.topic is Topic.ASSUMED:
        return conditions.restated(site)
    given = run.assumed.union(*(formals.symbols for formals in run.formals))
    if not witness:
        returned = any(x.root is v.FOREIGN for each in findings for x in each.clashes)
        is_real = returned or any(is_exact(each) and given & _symbols(each) for each in findings)
        return conditions.restated(site) if is_real else None
    # A proof that lost its way before the site has no findings there, and shows nothing about it.
    if not given or (findings and all(is_exact(x) and not given & _symbols(x) for x in findings)):
        return None
    scalars = {scalar.symbol for formals in run.formals for scalar in formals.scalars}
    if given - scalars and not any(each.condition is True for each in findings):
        return conditions.restated(site)  # a few runs tell little about what an array may hold
    safe = (run.prover.ask(x.path, f.negate(x.condition), Effort.FULL).model for x in findings)
    return (
        conditions.restated(site) if judgement.search.can_pass(site, filter(None, safe)) else None
    )


def _symbols(finding: Finding) -> frozenset[Symbol]:
    decisions = [step.fact for step in finding.path.since(None) if step.reason is Reason.DECISION]
    return nodes.support(f.both(finding.condition, *decisions))


def _conditional(site: Site, name: str, condition: str, witness: Witness | None) -> Diagnostic:
    failure = "this was not proved for all arguments"
    if witness:
        culprit = Culprit(witness.finding)
        given = dict(_shown(name, *each) for name, each in witness.given.items())
        given.pop("", None)
        failure = f"this is given `{culprit.name}` twice{_when({**given, **culprit.numbers()})}"
    return errors.Conditional(site.span, name, condition, failure)


def _shown(name: str, type_: types.Type, value: Value) -> tuple[str, object]:
    if type_ is types.INT or type_ is types.BOOL:
        return name, str(value).lower()
    if type_ == types.Array(types.INT) and value.length <= _MAX_ITEMS:
        return name, list(value.values)
    return (f"Length({name})", value.length) if isinstance(value, v.Array) else ("", None)


def _when(values: Mapping[str, object]) -> str:
    listed = [f"{name} = {value}" for name, value in islice(values.items(), _MAX_VALUES)]
    return " when " + ", ".join(listed) if listed else ""


def _callee(finding: Finding) -> str:
    return excerpt(finding.call.site.term.callee.span if finding.call else finding.site.span)


def _shown_to_user(labels: Sequence[Label], primary: Span) -> tuple[Label, ...]:
    first = {label.span: label for label in reversed(labels)}
    return tuple(
        x
        for x in labels
        if first[x.span] is x
        and x.span != primary
        and x.span.source.library == primary.source.library
    )


def _refuted(finding: Finding) -> Diagnostic:
    (topic, span), culprit = finding.site, Culprit(finding)
    name, labels = culprit.root.name, []
    if culprit.root.span:
        labels.append(Label(culprit.root.span, f"`{name}` lives to the end of this block"))
    if topic is Topic.ESCAPE:
        return errors.Escaped(span, name, labels=_shown_to_user(labels, span))
    if topic is Topic.STALE:
        for var, assignment in finding.frame.assignments.items():
            if span.text.startswith(var.name) and culprit.times_in(finding.variables.get(var)):
                labels.append(Label(assignment.span, f"`{var.name}` is last assigned here"))
        return errors.ReadAfterRelease(
            span, excerpt(span), name, labels=_shown_to_user(labels, span)
        )
    when = _when(culprit.numbers())
    if topic is Topic.INVALID:
        return errors.NeverAllocated(span, _callee(finding), when)
    operands = culprit.operands(finding.call.site) if finding.call else []
    labels = [Label(each.term.span, _role(each, culprit.name)) for each in operands]
    primary = labels[-1] if labels else Label(span, f"`{culprit.name}` is used twice")
    others = _shown_to_user(labels + culprit.history(), primary.span)
    return errors.Cloned(primary.span, _callee(finding), when, primary.message, labels=others)


def _role(operand: Operand, name: str) -> str:
    if isinstance(operand.value, v.Qubit):
        return f"this is `{name}`"
    verb = "captures" if isinstance(operand.value, v.Closure) else "holds"
    return f"this {verb} `{name}`" + " more than once" * (operand.times > 1)


def _unproven(site: Site, findings: Sequence[Finding]) -> Diagnostic:
    if not findings:
        return errors.NotFollowed(site.span, excerpt(site.span))
    finding = findings[0]
    if site.topic is Topic.LOST or finding.site.span != site.span:
        return errors.NotFollowed(site.span, _callee(finding))
    if site.topic is Topic.MANUAL:
        return errors.ManagedByHand(site.span, _callee(finding))
    culprit = Culprit(finding)
    if site.topic is Topic.INVALID:
        return errors.MayBeDead(site.span, "a default value")
    if site.topic is not Topic.CLONE:
        return errors.MayBeDead(site.span, f"`{culprit.root.name}`, after its block has ended")
    operands = culprit.operands(finding.call.site) if finding.call else []
    labels = [Label(each.term.span, "this may overlap") for each in operands] + culprit.callers()
    shown = _shown_to_user(labels, site.span)
    return errors.MayBeCloned(site.span, _callee(finding), _advice(operands), labels=shown)


def _advice(operands: Sequence[Operand]) -> str:
    texts = [each.term.span.text for each in operands if isinstance(each.value, v.Qubit)]
    if len(texts) == len(operands) > 1:
        differ = " and ".join(f"{a} != {b}" for a, b in combinations(texts, 2))
        return f'`Fact({differ}, "…")` before this would settle it'
    names = {
        var.name: None
        for each in operands
        for var in free_variables(each.term)
        if var.type is types.INT and not var.generated
    }
    bounded = " and ".join(f"`{name}`" for name in names) or "the indices that they are made from"
    return f"a `Fact` that bounds {bounded}, so as to keep these apart, would settle it"
