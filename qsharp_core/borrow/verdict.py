"""One verdict for a program, from the findings of the callables that were judged.

Several callables may rule on one site: its own, and each that leads to it. The gravest ruling is
reported. A site that is only undecided is an error if it is so for a closed program or for a
callable that nothing calls. Otherwise every call that is made here was proved, and it is a warning.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping

from attrs import evolve, field, frozen

from qsharp_core import terms as t
from qsharp_core.borrow.graphs import components
from qsharp_core.borrow.names import Names, definition_in
from qsharp_core.borrow.rulings import Outcome, Ruling
from qsharp_core.borrow.run.obligations import Site, Topic
from qsharp_core.borrow.schedule import Schedule
from qsharp_core.borrow.storage import users_mentioned
from qsharp_core.borrow.tasks import Task, TaskResult
from qsharp_core.diagnostics import Diagnostic, Severity
from qsharp_core.program import Definition
from qsharp_core.source import Span
from qsharp_core.traverse import walk
from qsharp_core.types import may_hold_qubits


@frozen
class Verdict:
    diagnostics: tuple[Diagnostic, ...]
    """One for each site that fails, in source order."""
    proved: int
    refuted: int
    unproven: int
    """The sites that are undecided, or safe only under a condition."""
    contracts: Callable[[], Mapping[Definition, tuple[str, ...]]]
    """What each operation needs of its callers, one clause a line, worked out when it is read."""
    timings: Mapping[str, float] = field(factory=dict)
    """The seconds that each callable took, unless it came from the cache."""


def conclude(
    schedule: Schedule,
    names: Names,
    judged: Iterable[Definition],
    contracts: Callable[[], Mapping[Definition, tuple[str, ...]]],
) -> Verdict:
    rulings = _explained(_gravest(schedule.results, names), schedule, names)
    places = {ruling.site.span for ruling in rulings}
    rulings.sort(key=lambda each: (each.diagnostic.span.source.name, each.diagnostic.span.start))
    refuted = sum(ruling.outcome is Outcome.REFUTED for ruling in rulings)
    # Nothing is counted as proved in a callable that could not be followed to its end.
    followed = (each for each in judged if each.span not in places)
    proved = len({span for each in followed for span in _obligations(each)} - places)
    diagnostics = tuple(ruling.diagnostic for ruling in rulings)
    return Verdict(
        diagnostics, proved, refuted, len(rulings) - refuted, contracts, schedule.timings
    )


def _obligations(definition: Definition) -> Iterator[Span]:
    """The calls that are counted: those of an operation that is given or has captured qubits."""
    for node in walk(definition.value):
        if isinstance(node, t.Run):
            callee = node.call.callee
            while isinstance(callee, t.Adjoint):
                callee = callee.operation
            if may_hold_qubits(node.call.argument.type) or not isinstance(callee, t.Global):
                yield node.call.span


def _gravest(results: Mapping[Task, TaskResult], names: Names) -> list[Ruling]:
    called = _called(results, names)
    conditional = {
        ruling.site
        for findings in results.values()
        for ruling in findings.rulings
        if ruling.outcome is Outcome.CONDITIONAL
    }
    by_site: dict[Site, list[Ruling]] = {}
    for task, findings in results.items():
        for ruling in findings.rulings:
            # A caller that only passes a condition on to its own callers adds nothing to it.
            is_passed_on = ruling.outcome is Outcome.INHERITED and findings.has_inputs
            if is_passed_on and ruling.site in conditional:
                continue
            if ruling.outcome <= Outcome.UNDECIDED and task.definition in called:
                ruling = ruling if task.is_closed else _softened(ruling, task.definition)
            by_site.setdefault(ruling.site, []).append(ruling)
    gravest = {site: _gravest_of(rulings) for site, rulings in by_site.items()}
    return [ruling for ruling in gravest.values() if not _is_echo(ruling, gravest)]


def _gravest_of(rulings: list[Ruling]) -> Ruling:
    """A ruling that was only inherited has little to say, so it borrows the words of another."""
    gravest = max(rulings, key=lambda x: (x.diagnostic.severity is Severity.ERROR, x.outcome))
    first_hand = next((x for x in rulings if x.outcome is Outcome.UNDECIDED), None)
    if gravest.outcome is Outcome.INHERITED and first_hand:
        return _reworded(gravest, first_hand)
    return gravest


def _reworded(ruling: Ruling, other: Ruling) -> Ruling:
    own, words = ruling.diagnostic, other.diagnostic
    notes = own.notes + tuple(x for x in words.notes if not own.notes and _CALLS_PROVED not in x)
    return other._replace(diagnostic=evolve(words, severity=own.severity, notes=notes))


def _is_echo(ruling: Ruling, others: Mapping[Site, Ruling]) -> bool:
    """Whether the call that a doubt is about has a diagnostic of the same kind that says more."""
    topics = [Topic.CLONE, Topic.CONTRACT, Topic.ASSUMED, Topic.LOST, Topic.OBSERVED]
    (topic, (source, start, end)), own = ruling.site, ruling.diagnostic
    plainer = topics[: topics.index(topic)] if topic in topics else []
    return any(
        site.topic in plainer
        and site.span.source is source
        and (site.span.start <= start <= end <= site.span.end)
        and (site.span == ruling.site.span or topic is Topic.OBSERVED)
        and (other.diagnostic.code, other.diagnostic.severity) == (own.code, own.severity)
        for site, other in others.items()
    )


def _called(results: Mapping[Task, TaskResult], names: Names) -> set[Definition]:
    """The definitions that something calls from outside their own recursion."""
    if all(x.outcome > Outcome.UNDECIDED for each in results.values() for x in each.rulings):
        return set()
    cycles = {each: cycle for cycle in components(names.of, users_mentioned) for each in cycle}
    called: set[Definition] = set()
    for task, findings in results.items():
        for name in set(map(definition_in, findings.entered)):
            if (cycle := cycles[names.definitions[name]]) is not cycles[task.definition]:
                called.update(cycle)
    return called


_CALLS_PROVED = "every call of it here is proved"


def _softened(ruling: Ruling, definition: Definition) -> Ruling:
    note = f"`{definition.name}` was judged for all arguments; {_CALLS_PROVED}"
    notes = (*ruling.diagnostic.notes, note)
    return ruling._replace(
        diagnostic=evolve(ruling.diagnostic, severity=Severity.WARNING, notes=notes)
    )


def _explained(rulings: list[Ruling], schedule: Schedule, names: Names) -> list[Ruling]:
    """For a site that was only inherited, judge its own callable too, to have something to say."""
    owners = {x.site: names.owner(x.site.span) for x in rulings if x.outcome is Outcome.INHERITED}
    tasks = [schedule.alone(each) for each in dict.fromkeys(owners.values()) if each]
    own = {x.site: x for each in schedule.perform(tasks).values() for x in each.rulings}
    explained = []
    for ruling in rulings:
        other = own.get(ruling.site) if ruling.site in owners else None
        if other and other.outcome is Outcome.UNDECIDED:
            ruling = _reworded(ruling, other)
        elif other and other.outcome is not Outcome.INHERITED:
            notes = (other.diagnostic.message, *ruling.diagnostic.notes)
            ruling = ruling._replace(diagnostic=evolve(ruling.diagnostic, notes=notes))
        explained.append(ruling)
    return explained
