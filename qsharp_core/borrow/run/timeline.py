"""Is a qubit used after it was consumed, and before it is restored?

A release by hand consumes a qubit for good. Under `--strict` a measurement consumes one, and a
reset restores it. A run logs what is done to qubits as events, and the log is judged at the end, so
loops need no further state. An event in a loop that was run once, for iteration k, stands for one
instance in each iteration. A fault is an instance c that consumes and a later use u:

    ∃ c, u.  c before u  ∧  same qubit  ∧  ∀ r. ¬(r happens ∧ r restores that qubit ∧ c < r < u)

The ∀ is tried at a few likely instances only. Leaving one out can cost a proof, but not fake one.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from enum import Enum
from functools import cached_property
from heapq import merge
from itertools import islice
from typing import NamedTuple

from attrs import define

from qsharp_core.borrow import budgets
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.slots import Clash, Slot
from qsharp_core.borrow.logic import axioms
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.linear import Model
from qsharp_core.borrow.logic.nodes import Int, Kind, Node, Term, Truth
from qsharp_core.borrow.logic.paths import PathCondition, Reason
from qsharp_core.borrow.logic.prover import Answer, Effort
from qsharp_core.borrow.logic.substitution import Substitution
from qsharp_core.borrow.run.flow import ActiveCall, Flow


class Act(Enum):
    USE = "needs a qubit that is not consumed"
    CONSUME = "uses a qubit and consumes it"
    RESTORE = "restores a qubit, consumed or not"


@define(eq=False)
class Event:
    serial: int
    act: Act
    slot: Slot
    path: PathCondition
    counters: tuple[Term, ...]
    """Those of the loops around it that are not unrolled, outermost first."""
    call: ActiveCall | None
    certain: bool
    """False if it stands for whatever a call that was not entered may do."""

    @cached_property
    def decisions(self) -> frozenset[Truth]:
        """It happens where these hold, in a run that does not fail first."""
        found: set[Truth] = set()
        step: PathCondition | None = self.path
        while step:
            if step.reason is Reason.DECISION:
                found.add(step.fact)
            step = step.last_guard
        return frozenset(found)


class Misuse(NamedTuple):
    """A use that was not proved to be safe from an event that consumes."""

    consuming: Event
    use: Event
    path: PathCondition
    clash: Clash
    answer: Answer
    certain: bool
    """Whether nothing was left out of the question that `answer` answers."""


class _Instance:
    """An event with values for its first few counters and positions."""

    def __init__(self, event: Event, values: Sequence[Int]) -> None:
        self.event = event
        self.values = dict(zip(event.counters + event.slot.variables, values, strict=False))
        self.change = Substitution(self.values)

    @property
    def index(self) -> list[Int]:
        return [self.change(term) for term in self.event.slot.indices]

    def is_before(self, other: "_Instance") -> Truth:
        earlier: Truth = self.event.serial < other.event.serial
        for counter in reversed(_shared(self.event, other.event)):
            mine, theirs = self.values[counter], other.values[counter]
            earlier = f.either(f.less(mine, theirs), f.both(f.equal(mine, theirs), earlier))
        return earlier


def _shared(a: Event, b: Event) -> list[Term]:
    return [counter for counter in a.counters if counter in b.counters]


def _serial(event: Event) -> int:
    return event.serial


def _symbolic(counters: v.Indices) -> tuple[Term, ...]:
    """The counters of the loops that are not unrolled."""
    return tuple([each for each in counters if isinstance(each, Term)])


class Timeline:
    def __init__(self, flow: Flow) -> None:
        self._flow = flow
        self._log: list[
            tuple[Act, Sequence[Slot], PathCondition, v.Indices, ActiveCall | None, bool]
        ] = []
        self._events: dict[v.Root, dict[v.Indices | None, list[Event]]] = {}
        self.consumed: list[v.Root] = []
        """The root of each slot that has been consumed, in order."""
        self.changes_arguments = False
        """Whether a qubit that was passed in has been consumed or restored."""

    def log(self, act: Act, slots: Sequence[Slot], *, certain: bool = True) -> None:
        flow = self._flow
        self._log.append((act, slots, flow.path, flow.counters, flow.call, certain))
        if act is not Act.USE:
            self.consumed += [slot.root for slot in slots if act is Act.CONSUME]
            own = v.Provenance.LOCAL, v.Provenance.MANUAL
            self.changes_arguments |= any(slot.root.provenance not in own for slot in slots)

    def slots(self) -> Iterator[Slot]:
        return (slot for _, slots, *_ in self._log for slot in slots)

    def _index(self) -> list[Event]:
        """File the events by qubit, and return those that consume. Most runs never need this."""
        found = []
        for serial, (act, slots, path, counters, call, certain) in enumerate(self._log):
            for slot in slots:
                event = Event(serial, act, slot, path, _symbolic(counters), call, certain)
                by_indices = self._events.setdefault(slot.root, {})
                by_indices.setdefault(slot.known_indices, []).append(event)
                found += [event] * (act is Act.CONSUME)
        return found

    def _born(self, root: v.Root) -> tuple[Term, ...]:
        return _symbolic(self._flow.births.get(root, ()))

    def misuses(self) -> Iterator[Misuse]:
        """The uses that may come too late. Of those that surely do, the first is enough."""
        for consuming in self._index() if self.consumed else ():
            uses, restores = self._uses_after(consuming)
            found = []
            for use in uses:
                misuse = self._evident(consuming, use, restores) or self._judge(
                    consuming, use, restores
                )
                if misuse and misuse.certain and use.call:
                    found = [misuse]
                    break
                found += [misuse] if misuse else []
            yield from found

    def _evident(self, consuming: Event, use: Event, restores: Sequence[Event]) -> Misuse | None:
        """The misuse that takes no solver to see."""
        if (
            consuming.certain
            and use.certain
            and _is_same_qubit(consuming, use)
            and consuming.serial < use.serial
            and not any(consuming.serial < each.serial < use.serial for each in restores)
            and not any(_shared(each, use)[len(consuming.counters) :] for each in restores)
            and consuming.counters == use.counters[: len(consuming.counters)]
            and consuming.decisions <= use.decisions
        ):
            self._flow.path = use.path
            if (answer := self._flow.ask(_are_taken(use), Effort.QUICK)).possible:
                clash = Clash(True, use.slot.root, use.slot.indices)
                return Misuse(consuming, use, use.path, clash, answer, True)
        return None

    def _uses_after(self, consuming: Event) -> tuple[list[Event], list[Event]]:
        """The uses that may come after it until it is surely undone, and the restores there."""
        by_indices, known = self._events[consuming.slot.root], consuming.slot.known_indices
        lists = (
            [*by_indices.values()]
            if known is None
            else [by_indices[known], by_indices.get(None, [])]
        )
        cuts = [(each, bisect_right(each, consuming.serial, key=_serial)) for each in lists]
        loops = consuming.counters[len(self._born(consuming.slot.root)) :]
        found = []
        later = (map(each.__getitem__, range(cut, len(each))) for each, cut in cuts)
        undoing: Event | None = None
        for event in merge(*later, key=_serial):
            if undoing and {*_shared(undoing, event)} <= {*consuming.counters}:
                break
            found.append(event)
            if not undoing and event.act is Act.RESTORE and self._undoes(event, consuming):
                undoing = event
                loops = tuple(each for each in loops if each not in event.counters)
        for each, cut in cuts if loops else ():
            found += [event for event in each[:cut] if loops[0] in event.counters]
        self._flow.spend(len(found))
        restores = [event for event in found if event.act is Act.RESTORE]
        return [event for event in found if event.act is not Act.RESTORE], restores

    def _undoes(self, restore: Event, consuming: Event) -> bool:
        """Whether it follows every instance that consumes, before their loops go round."""
        first = self._any(consuming)
        chosen: list[Int] = [first.values[each] for each in _shared(restore, consuming)]
        instances = islice(
            self._instances(restore, chosen, first, first), budgets.RESTORE_INSTANCES
        )
        undone = f.some(self._restores(instance, first) for instance in instances)
        if isinstance(undone, bool):
            return undone
        self._assume(PathCondition(), first, consuming.counters)
        return self._flow.knows(f.implies(first.change(consuming.slot.guard), undone))

    def _assume(self, path: PathCondition, instance: _Instance, within: Sequence[Term]) -> None:
        self._flow.spend(10)
        for fact in reversed(self._facts(instance, within)):
            path = path.extended(fact, Reason.GUARD)
        self._flow.path = path

    def _judge(self, consuming: Event, use: Event, restores: Sequence[Event]) -> Misuse | None:
        born = self._born(use.slot.root)
        first, second = self._any(consuming), _Instance(use, use.counters)
        meet = f.both(
            first.is_before(second),
            first.change(consuming.slot.guard),
            use.slot.guard,
            *map(f.equal, first.index, use.slot.indices),
        )
        if meet is False:
            return None
        self._assume(use.path, first, use.counters)
        undone = f.some(
            self._comes_between(instance, first, second)
            for restore in restores
            for instance in islice(
                self._instances(restore, [*born], first, second), budgets.RESTORE_INSTANCES
            )
        )
        condition = f.both(meet, f.negate(undone))
        answer = self._flow.ask(condition, Effort.FULL)
        if not answer.possible:
            return None
        clash = Clash(condition, use.slot.root, use.slot.indices)
        certain = consuming.certain and use.certain
        certain = certain and self._is_unrestored(restores, answer.model, first, second)
        return Misuse(consuming, use, self._flow.path, clash, answer, certain)

    def _any(self, event: Event) -> _Instance:
        """An instance that could be any, among those that concern one allocation."""
        born = self._born(event.slot.root)
        free = event.counters[len(born) :] + event.slot.variables
        return _Instance(event, [*born, *(v.position_variable() for _ in free)])

    def _is_unrestored(
        self, restores: Sequence[Event], model: Model | None, first: _Instance, second: _Instance
    ) -> bool:
        """Whether, in this counterexample, the instances that were not tried do not help either."""
        if model is None:
            return False
        fixed = Substitution({x: model.value(x) for x in model.atoms if x.kind is Kind.APPLY})
        between = f.some(self._comes_between(self._any(each), first, second) for each in restores)
        return not self._flow.prover.ask(PathCondition(), fixed(between), Effort.THOROUGH).possible

    def _facts(self, instance: _Instance, within: Sequence[Term]) -> list[Truth]:
        """What follows if the instance happens, as seen later from `within` some loops."""
        facts: list[Truth] = [self._is_reached(instance)]
        for counter, last, outer in self._loops(instance):
            number = instance.values[counter]
            start, end = self._flow.iterations[counter]
            completed = end is not None and f.every(step.fact for step in end.since(start))
            ended = Substitution(outer | {counter: number})(completed)
            is_over = f.less(number, last) if counter in within or not counter.head.exact else True
            facts.append(f.implies(is_over, ended))
        return facts + [instance.change(fact) for fact in instance.event.path.facts()]

    def _loops(self, instance: _Instance) -> Iterator[tuple[Term, Int, dict[Term, Int]]]:
        """Each counter, the last iteration that starts if the loop can be left, and outer ones."""
        outer: dict[Term, Int] = {}
        for counter in instance.event.counters:
            yield counter, Substitution(outer)(counter), outer
            outer = outer | {counter: instance.values[counter]}

    def _is_reached(self, instance: _Instance) -> Truth:
        """After a loop that can be left early, its counter is the iteration that left it."""
        return f.every(
            f.at_most(instance.values[counter], last)
            for counter, last, _ in self._loops(instance)
            if not counter.head.exact
        )

    def _comes_between(self, restore: _Instance, first: _Instance, second: _Instance) -> Truth:
        return f.both(
            first.is_before(restore), restore.is_before(second), self._restores(restore, second)
        )

    def _restores(self, restore: _Instance, other: _Instance) -> Truth:
        """Whether the restore happens, to the qubit of `other`."""
        self._flow.spend(10)
        return f.both(
            *map(f.equal, restore.index, other.index),
            *map(f.nonnegative, restore.values.values()),
            self._is_reached(restore),
            restore.change(restore.event.slot.guard),
            restore.change(_are_taken(restore.event)),
        )

    def _instances(
        self, restore: Event, chosen: list[Int], first: _Instance, second: _Instance
    ) -> Iterator[_Instance]:
        """The instances that begin with `chosen` and are likely to come between the two."""
        partial, unknowns = _Instance(restore, chosen), restore.counters + restore.slot.variables
        if len(chosen) == len(unknowns):
            yield partial
            return
        unknown = unknowns[len(chosen)]
        last = Substitution(partial.values)(unknown)
        assert isinstance(last, Term)
        axes = zip(partial.index, second.index, strict=True)
        solved = [axioms.solve(index, wanted, last) for index, wanted in axes]
        likely: list[Int] = [each for each in solved if each is not None]
        for other in first, second:
            if unknown in other.values:
                number = other.values[unknown]
                likely += [number, f.add(number, 1 if other is first else -1)]
            else:  # a loop of its own, which may go over the same qubits in the same way
                likely += [*other.values.values()][len(chosen) :][:1]
        for value in dict.fromkeys([*likely, 0, last]):
            yield from self._instances(restore, [*chosen, value], first, second)


def _are_taken(event: Event) -> Truth:
    """Its decisions, in an order that is the same in every run of qsc."""
    return f.every(sorted(event.decisions, key=lambda x: x.serial if isinstance(x, Node) else 0))


def _is_same_qubit(a: Event, b: Event) -> bool:
    return a.slot.indices == b.slot.indices and all(
        slot.guard is True and not slot.variables for slot in (a.slot, b.slot)
    )
