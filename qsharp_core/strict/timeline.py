"""Is a qubit used between a measurement and the next reset?

A run logs what is done to qubits, as events. An event in a loop that was run once, for iteration k,
stands for one instance in each iteration. A fault is an instance of a measurement, and a later one
of a use, with no instance of a reset between them:

    ∃ m, u.  m before u  ∧  same qubit  ∧  ∀ r. ¬(r happens ∧ r resets that qubit ∧ m < r < u)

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

from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.slots import Clash, Slot
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic import laws
from qsharp_core.borrow.logic.linear import Model
from qsharp_core.borrow.logic.nodes import Int, Kind, Node, Term, Truth
from qsharp_core.borrow.logic.paths import Path, Reason
from qsharp_core.borrow.logic.prover import Answer, Effort
from qsharp_core.borrow.logic.substitution import Substitution
from qsharp_core.borrow.run.flow import Call, Flow

_MAX_INSTANCES = 24


class Act(Enum):
    USE = "needs a qubit that is not consumed"
    MEASURE = "uses a qubit and consumes it"
    RESET = "restores a qubit, consumed or not"


@define(eq=False)
class Event:
    serial: int
    act: Act
    slot: Slot
    path: Path
    counters: tuple[Term, ...]
    """Those of the loops around it that are not unrolled, outermost first."""
    call: Call | None
    certain: bool
    """False if it stands for whatever a call that was not entered may do."""

    @cached_property
    def decisions(self) -> frozenset[Truth]:
        """It happens where these hold, in a run that does not fail first."""
        found: set[Truth] = set()
        step: Path | None = self.path
        while step:
            if step.reason is Reason.DECISION:
                found.add(step.fact)
            step = step.landmark
        return frozenset(found)


class Misuse(NamedTuple):
    """A use that was not proved to be safe from a measurement."""

    measurement: Event
    use: Event
    path: Path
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


def _known_index(slot: Slot) -> tuple[Int, ...] | None:
    return None if any(isinstance(term, Term) for term in slot.indices) else slot.indices


class Timeline:
    def __init__(self, flow: Flow) -> None:
        self._flow = flow
        self._count = 0
        self._events: dict[v.Root, dict[tuple[Int, ...] | None, list[Event]]] = {}
        self._measurements: list[Event] = []
        self.births: dict[v.Root, tuple[Term, ...]] = {}
        """The loops around each allocation. Each of their iterations has qubits of its own."""
        self.iterations: dict[Term, tuple[Path, Path | None]] = {}
        """For the counter of each loop, the paths before and after an iteration, if it can end."""
        self.changes_parameters = False
        """Whether a qubit that was passed in has been measured or reset."""

    def counters(self) -> tuple[Term, ...]:
        return tuple([each for each in self._flow.trail if isinstance(each, Term)])

    def log(self, act: Act, slots: Sequence[Slot], *, certain: bool = True) -> None:
        flow, counters = self._flow, self.counters()
        self._count += 1
        for slot in slots:
            event = Event(self._count, act, slot, flow.path, counters, flow.call, certain)
            self._events.setdefault(slot.root, {}).setdefault(_known_index(slot), []).append(event)
            if act is Act.MEASURE:
                self._measurements.append(event)
            if act is not Act.USE and slot.root.provenance is not v.Provenance.LOCAL:
                self.changes_parameters = True

    def misuses(self) -> Iterator[Misuse]:
        """A measurement that is surely misused is reported once."""
        for measurement in self._measurements:
            uses, resets = self._exposed(measurement)
            found = []
            for use in uses:
                misuse = self._plain(measurement, use, resets) or self._judge(
                    measurement, use, resets
                )
                if misuse and misuse.certain and use.call:
                    found = [misuse]
                    break
                found += [misuse] if misuse else []
            yield from found

    def _plain(self, measurement: Event, use: Event, resets: Sequence[Event]) -> Misuse | None:
        """The misuse that takes no solver to see."""
        if (
            measurement.certain
            and use.certain
            and _is_same_qubit(measurement, use)
            and measurement.serial < use.serial
            and not any(measurement.serial < each.serial < use.serial for each in resets)
            and not any(_shared(each, use)[len(measurement.counters) :] for each in resets)
            and measurement.counters == use.counters[: len(measurement.counters)]
            and measurement.decisions <= use.decisions
        ):
            self._flow.path = use.path
            if (answer := self._flow.ask(_are_taken(use), Effort.QUICK)).possible:
                clash = Clash(True, use.slot.root, use.slot.indices)
                return Misuse(measurement, use, use.path, clash, answer, True)
        return None

    def _exposed(self, measurement: Event) -> tuple[list[Event], list[Event]]:
        """The uses that may come after it before it is surely undone, and the resets among them."""
        drawers, known = self._events[measurement.slot.root], _known_index(measurement.slot)
        lists = [*drawers.values()] if known is None else [drawers[known], drawers.get(None, [])]
        cuts = [(each, bisect_right(each, measurement.serial, key=_serial)) for each in lists]
        loops = measurement.counters[len(self.births.get(measurement.slot.root, ())) :]
        found = []
        later = (map(each.__getitem__, range(cut, len(each))) for each, cut in cuts)
        undoing: Event | None = None
        for event in merge(*later, key=_serial):
            if undoing and {*_shared(undoing, event)} <= {*measurement.counters}:
                break
            found.append(event)
            if not undoing and event.act is Act.RESET and self._undoes(event, measurement):
                undoing = event
                loops = tuple(each for each in loops if each not in event.counters)
        for each, cut in cuts if loops else ():
            found += [event for event in each[:cut] if loops[0] in event.counters]
        self._flow.spend(len(found))
        resets = [event for event in found if event.act is Act.RESET]
        return [event for event in found if event.act is not Act.RESET], resets

    def _undoes(self, reset: Event, measurement: Event) -> bool:
        """Whether it follows every instance of the measurement, before their loops go round."""
        first = self._any(measurement)
        chosen: list[Int] = [first.values[each] for each in _shared(reset, measurement)]
        instances = islice(self._instances(reset, chosen, first, first), _MAX_INSTANCES)
        undone = f.some(self._restores(instance, first) for instance in instances)
        if isinstance(undone, bool):
            return undone
        self._assume(Path(), first, measurement.counters)
        return self._flow.knows(f.implies(first.change(measurement.slot.guard), undone))

    def _assume(self, path: Path, instance: _Instance, within: Sequence[Term]) -> None:
        self._flow.spend(10)
        for fact in reversed(self._facts(instance, within)):
            path = path.extended(fact, Reason.GUARD)
        self._flow.path = path

    def _judge(self, measurement: Event, use: Event, resets: Sequence[Event]) -> Misuse | None:
        born = self.births.get(use.slot.root, ())
        first, second = self._any(measurement), _Instance(use, use.counters)
        meet = f.both(
            first.is_before(second),
            first.change(measurement.slot.guard),
            use.slot.guard,
            *map(f.equal, first.index, use.slot.indices),
        )
        if meet is False:
            return None
        self._assume(use.path, first, use.counters)
        undone = f.some(
            self._comes_between(instance, first, second)
            for reset in resets
            for instance in islice(self._instances(reset, [*born], first, second), _MAX_INSTANCES)
        )
        condition = f.both(meet, f.negate(undone))
        answer = self._flow.ask(condition, Effort.FULL)
        if not answer.possible:
            return None
        clash = Clash(condition, use.slot.root, use.slot.indices)
        certain = measurement.certain and use.certain
        certain = certain and self._escapes(resets, answer.model, first, second)
        return Misuse(measurement, use, self._flow.path, clash, answer, certain)

    def _any(self, event: Event) -> _Instance:
        """An instance that could be any, among those that concern one allocation."""
        born = self.births.get(event.slot.root, ())
        free = event.counters[len(born) :] + event.slot.variables
        return _Instance(event, [*born, *(v.position_variable() for _ in free)])

    def _escapes(
        self, resets: Sequence[Event], model: Model | None, first: _Instance, second: _Instance
    ) -> bool:
        """Whether, in this counterexample, the instances that were not tried do not help either."""
        if model is None:
            return False
        fixed = Substitution({x: model.value(x) for x in model.atoms if x.kind is Kind.APPLY})
        between = f.some(self._comes_between(self._any(each), first, second) for each in resets)
        return not self._flow.prover.ask(Path(), fixed(between), Effort.THOROUGH).possible

    def _facts(self, instance: _Instance, within: Sequence[Term]) -> list[Truth]:
        """What follows if the instance happens, as seen later from `within` some loops."""
        facts: list[Truth] = [self._is_reached(instance)]
        for counter, last, outer in self._loops(instance):
            number = instance.values[counter]
            start, end = self.iterations[counter]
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

    def _comes_between(self, reset: _Instance, first: _Instance, second: _Instance) -> Truth:
        return f.both(
            first.is_before(reset), reset.is_before(second), self._restores(reset, second)
        )

    def _restores(self, reset: _Instance, other: _Instance) -> Truth:
        """Whether the reset happens, to the qubit of `other`."""
        self._flow.spend(10)
        return f.both(
            *map(f.equal, reset.index, other.index),
            *map(f.nonnegative, reset.values.values()),
            self._is_reached(reset),
            reset.change(reset.event.slot.guard),
            reset.change(_are_taken(reset.event)),
        )

    def _instances(
        self, reset: Event, chosen: list[Int], first: _Instance, second: _Instance
    ) -> Iterator[_Instance]:
        """The instances that begin with `chosen` and are likely to come between the two."""
        partial, unknowns = _Instance(reset, chosen), reset.counters + reset.slot.variables
        if len(chosen) == len(unknowns):
            yield partial
            return
        unknown = unknowns[len(chosen)]
        last = Substitution(partial.values)(unknown)
        assert isinstance(last, Term)
        axes = zip(partial.index, second.index, strict=True)
        solved = [laws.solve(index, wanted, last) for index, wanted in axes]
        likely: list[Int] = [each for each in solved if each is not None]
        for other in first, second:
            if unknown in other.values:
                number = other.values[unknown]
                likely += [number, f.add(number, 1 if other is first else -1)]
            else:  # a loop of its own, which may go over the same qubits in the same way
                likely += [*other.values.values()][len(chosen) :][:1]
        for value in dict.fromkeys([*likely, 0, last]):
            yield from self._instances(reset, [*chosen, value], first, second)


def _are_taken(event: Event) -> Truth:
    """Its decisions, in an order that is the same in every run of qsc."""
    return f.every(sorted(event.decisions, key=lambda x: x.serial if isinstance(x, Node) else 0))


def _is_same_qubit(a: Event, b: Event) -> bool:
    return a.slot.indices == b.slot.indices and all(
        slot.guard is True and not slot.variables for slot in (a.slot, b.slot)
    )
