"""Obligations: where qubits must differ or be alive, and what became of each.

An obligation is a list of clashes, none of which may be possible on the present path. Qubits of two
parameter roots never clash, but only by assumption, so the log notes each pair that it relied on.
Those pairs become the callable's contract.

No value in flight ever holds a qubit whose block has ended. That is checked at the two places where
one could get in: as a value leaves the block that allocated it, and as a stale variable is read.
Qubits that are released by hand are followed on a timeline.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from enum import Enum
from itertools import islice
from typing import NamedTuple, TypeAlias

from attrs import define

from qsharp_core.borrow import budgets
from qsharp_core.borrow.domain import slots
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.shapes import CAPTURED, ITEM, roots_of
from qsharp_core.borrow.domain.slots import Clash, Slot, Slots
from qsharp_core.borrow.domain.values import Provenance, Root, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic import nodes
from qsharp_core.borrow.logic.nodes import Symbol, Truth
from qsharp_core.borrow.logic.paths import PathCondition, Reason
from qsharp_core.borrow.logic.prover import Answer, Effort
from qsharp_core.borrow.run.flow import ActiveCall, Flow, Frame
from qsharp_core.borrow.run.timeline import Act, Timeline
from qsharp_core.diagnostics import Diagnostic
from qsharp_core.source import Span
from qsharp_core.terms import Var
from qsharp_core.types import Functors


class Topic(Enum):
    CLONE = "operands differ"
    CONTRACT = "the arguments of a call are as far apart as its callee needs"
    ASSUMED = "a callable whose code is not at hand gets distinct qubits"
    LOST = "whatever a call needs, where the checker could not follow it"
    ESCAPE = "a value that leaves a block holds none of its qubits"
    STALE = "a variable holds no released qubit when it is read"
    INVALID = "an operand is not a default value"
    RELEASED = "an operand has not been released by hand"
    RELEASE = "a qubit that is released by hand was allocated by hand"
    UNTRACKED = "qubits come only from allocations that the checker knows"
    OBSERVED = "a rule of the observer's"


OF_A_CALL = Topic.CONTRACT, Topic.ASSUMED, Topic.LOST
"""These stand for every obligation under their call, so any fault there explains them."""

OF_LIFETIMES = Topic.ESCAPE, Topic.STALE
"""These are about a qubit that outlives its block."""

_OF_ALIASING = Topic.CLONE, *OF_A_CALL


class Site(NamedTuple):
    topic: Topic
    span: Span


@define(eq=False)
class Obligation:
    """One that was not proved, with what is needed to refute or to explain it."""

    site: Site
    path: PathCondition
    clashes: Sequence[Clash]
    answer: Answer
    call: ActiveCall | None
    frame: Frame
    variables: dict[Var, Value]
    """What the variables of `frame`, where the site is, held at the time."""
    earlier: ActiveCall | None = None
    """The call that released the qubit."""
    wording: Callable[[bool], Diagnostic] | None = None
    """An observer's diagnostic, given whether the fault is sure."""
    is_sure: bool = False
    """Whether the observer needs no real run to call this a fault."""

    @property
    def condition(self) -> Truth:
        return f.some(clash.condition for clash in self.clashes)

    def symbols(self, *reasons: Reason) -> frozenset[Symbol]:
        """Those of the condition, and of the steps of the path that have one of `reasons`."""
        facts = [step.fact for step in self.path.since(None) if step.reason in reasons]
        return nodes.support(f.both(self.condition, *facts))

    @property
    def is_exact(self) -> bool:
        """Whether its model is a counterexample as it stands, with nothing approximated."""
        if not self.answer.genuine or self.site.topic is Topic.LOST:
            return False
        symbols = self.symbols(Reason.DECISION, Reason.GUARD)
        return all(each.exact or each.lemmas for each in symbols)


class Unproved(Exception):
    """An obligation was left open, where the run had asked to be told of the first."""

    def __init__(self, obligation: Obligation) -> None:
        self.obligation = obligation


Pair: TypeAlias = tuple[Root, Root]


class ObligationLog:
    def __init__(self, flow: Flow) -> None:
        self._flow = flow
        self.open: dict[Site, list[Obligation]] = {}
        """The list is empty for a site that a callee's summary has passed on."""
        self.met: set[Span] = set()
        """Every place where an obligation arose."""
        self.pairs: dict[Pair, None] = {}
        self.touched: dict[Root, None] = {}
        self.forms: dict[Functors, None] = {}
        """The forms in which callables were called whose code is not at hand."""
        self.passes_large_integers = False
        """Whether one of them was given an integer that is not small."""
        self.releases = Timeline(flow)
        self.stops_at: Callable[[Site], bool] | None = None
        """Says of a site whether to raise `Unproved` there, in place of recording it."""
        self.hopeless: Mapping[Site, int] = {}
        """The sites that a similar run has left open, which are left open here without asking."""
        self.focus: Sequence[Span] | None = None
        """To try out what one more assumption does for a site: that site, and the calls that lead
        to it. An earlier run has asked about all the others."""

    def slots(self, value: Value) -> Slots:
        found = slots.slots_of(value, self._flow.tier.listed_qubits)
        self._flow.spend(sum(map(len, found.values())))
        return found

    def all_slots(self, value: Value) -> list[Slot]:
        return slots.flat(self.slots(value))

    def held(self, value: Value) -> list[Slot]:
        """The slots that are not inside closures."""
        return [x for key, part in self.slots(value).items() if CAPTURED not in key for x in part]

    # Aliasing, and the assumptions that it rests on

    def repeats(self, held: Sequence[Slot]) -> list[Clash]:
        earlier: dict[Root, None] = {}
        for slot in held:
            if slot.root.provenance is Provenance.PARAMETER:
                self._rely([*earlier, slot.root] if slot.variables else earlier, slot.root)
                earlier[slot.root] = None
        if len(held) == 1 and held[0].is_injective:
            return []
        return self._listed(slots.repeats(held, self._flow.knows))

    def overlaps(self, left: Sequence[Slot], right: Sequence[Slot]) -> list[Clash]:
        ours, theirs = _roots(left), _roots(right)
        parameters = [root for root in ours if root.provenance is Provenance.PARAMETER]
        for root in theirs if parameters else ():
            if root.provenance is Provenance.PARAMETER:
                self._rely(parameters, root)
        return (
            []
            if ours.keys().isdisjoint(theirs)
            else self._listed(slots.overlaps(left, right, self._flow.knows))
        )

    def _rely(self, others: Iterable[Root], root: Root) -> None:
        for other in others:
            if other is not root or root.dimensions:
                self.pairs[other, root] = None

    def _listed(self, clashes: Iterable[Clash]) -> list[Clash]:
        listed = list(islice(clashes, budgets.CLASHES))
        self._flow.spend(10 * len(listed))
        if len(listed) == budgets.CLASHES:
            listed.append(listed[0]._replace(condition=self._flow.unknown_truth()))
        return [clash for clash in listed if not is_dead(clash.root)]

    def same(self, a: v.Qubit, b: v.Qubit) -> Truth:
        """The value of `a == b`. A root that stands for many allocations says nothing of it."""
        left, right = self.held(a), self.held(b)
        if any(is_dead(x.root) or x.root is v.FOREIGN or _is_reused(x) for x in left + right):
            return self._flow.unknown_truth()
        self._touch(left + right)  # A caller must not pass a default value for either.
        return f.some(clash.condition for clash in self.overlaps(left, right))

    def defaults(self, held: Sequence[Slot]) -> list[Clash]:
        """The ways in which one of `held`, which are to be acted on, can be a default value."""
        self._touch(held)
        return _at_roots(held, (v.INVALID,))

    def _touch(self, held: Sequence[Slot]) -> None:
        for slot in held:
            if slot.root.provenance is Provenance.PARAMETER:
                self.touched[slot.root] = None

    # Obligations

    def use(self, held: Sequence[Slot]) -> None:
        """The qubits are alive."""
        self.met.add(self._flow.blamed_span())
        self.releases.log(Act.USE, held)
        self.require(Topic.INVALID, self.defaults(held))

    def distinct(self, held: Sequence[Slot]) -> None:
        """cmd-GateApRef: the operands are alive, and all different."""
        self.use(held)
        self.require(Topic.CLONE, self.repeats(held))

    def controls(self, controls: Sequence[Slot], argument: Sequence[Slot]) -> None:
        """cmd-CtrlApRef: the controls differ from each other and from all of the argument."""
        self.use(controls)
        self.require(Topic.CLONE, self.repeats(controls) + self.overlaps(controls, argument))

    def assumed_call(self, callee: v.Closure, argument: Value) -> None:
        """The callee gets distinct qubits, and no closure shares one with anything else.

        One closure may capture a qubit twice, as `i => H(qs[i])` does with a `qs` that repeats.
        """
        parts = self.slots((callee, argument))
        earlier = [slot for key, part in parts.items() if CAPTURED not in key for slot in part]
        clashes = self.repeats(earlier)
        for key, part in parts.items():
            if CAPTURED in key:
                clashes += self.overlaps(earlier, part)
                clashes += self.repeats(part) if ITEM in key else ()
                earlier += part
        self.forms[callee.form] = None
        self.use(earlier)
        self.require(Topic.ASSUMED, clashes)

    def release(self, held: Sequence[Slot]) -> None:
        """The qubits are released by hand, so they must not belong to a `use` block."""
        self.require(Topic.INVALID, self.defaults(held))
        self.require(Topic.CLONE, self.repeats(held))
        kinds = {slot.root: slot.root.provenance for slot in held}
        owned = [root for root, kind in kinds.items() if kind is Provenance.LOCAL]
        self.require(Topic.RELEASE, _at_roots(held, owned))
        if self._flow.is_reordered or Provenance.CONTROL in kinds.values():
            self.give_up(Topic.UNTRACKED)
        self.releases.log(Act.CONSUME, held)

    def judge_releases(self) -> None:
        """Record each use that may come after a release by hand. This ends the run."""
        for misuse in self.releases.misuses():
            call = misuse.use.call
            site = Site(Topic.RELEASED, call.blamed.term.span if call else self._flow.span)
            frame = call.blamed.frame if call else self._flow.frame
            found = Obligation(site, misuse.path, [misuse.clash], misuse.answer, call, frame, {})
            found.earlier = misuse.consuming.call
            self.record(found)

    def outlives(self, topic: Topic, value: Value, roots: Collection[Root], span: Span) -> None:
        """cmd-Dcl: `value` holds no qubit of `roots`, whose lifetime is over."""
        if any(root in roots for root in roots_of(value)):
            self.require(topic, _at_roots(self.all_slots(value), roots), span)

    def give_up(self, topic: Topic) -> None:
        """The present call is beyond the checker, so it is safe only if it is never made."""
        self.require(topic, [Clash(True, v.FOREIGN, ())])

    def require(self, topic: Topic, clashes: list[Clash], span: Span | None = None) -> None:
        """No clash is possible. The site is the call under way, unless `span` gives another."""
        if not clashes:
            return
        flow = self._flow
        site = Site(topic, span or flow.blamed_span())
        self.met.add(site.span)
        if self._has_failed(site) or not self.is_in_focus(site.span):
            return
        answer = Answer(True)
        if site not in self.hopeless:
            effort = Effort.QUICK if topic is Topic.LOST else Effort.FULL
            answer = flow.ask(f.some(clash.condition for clash in clashes), effort)
        if answer.possible:
            self.record(self.obligation(site, clashes, answer, at_call=span is None))

    def is_in_focus(self, span: Span) -> bool:
        focus, call = self.focus, self._flow.call
        if focus is None or span in focus:
            return True
        return any(each.term.span == focus[0] for each in (call.chain() if call else ()))

    def obligation(
        self, site: Site, clashes: Sequence[Clash], answer: Answer, *, at_call: bool = True
    ) -> Obligation:
        flow = self._flow
        frame = flow.call.blamed.frame if flow.call and at_call else flow.frame
        variables = frame.env | frame.store
        flow.spend(len(variables) // 50)
        return Obligation(site, flow.path, clashes, answer, flow.call, frame, variables)

    def record(self, obligation: Obligation) -> None:
        if self.stops_at and self.stops_at(obligation.site):
            raise Unproved(obligation)
        self.open.setdefault(obligation.site, []).append(obligation)

    def _has_failed(self, site: Site) -> bool:
        """Whether there is nothing more to learn at `site`, during this call of the user's."""
        earlier, call = self.open.get(site, ()), self._flow.call
        last = earlier[-1].call if earlier else None
        is_same_call = bool(call and last and last.blamed is call.blamed)
        return is_same_call or len(earlier) >= budgets.OBLIGATIONS_A_SITE


def is_about_aliasing(site: Site) -> bool:
    """Whether arguments that overlap could be what leaves `site` open."""
    return site.topic in _OF_ALIASING


def is_dead(root: Root) -> bool:
    """Using such a qubit is a fault in itself, so it is not reported again as a clone."""
    return root.provenance is Provenance.RELEASED or root.provenance is Provenance.INVALID


def _is_reused(slot: Slot) -> bool:
    """A `while` loop's counter starts again after the peeled iterations, so two can share one."""
    return slot.root.provenance is Provenance.MANUAL and slot.known_indices is None


def _roots(held: Sequence[Slot]) -> dict[Root, None]:
    return {slot.root: None for slot in held}


def _at_roots(held: Sequence[Slot], roots: Collection[Root]) -> list[Clash]:
    return [Clash(slot.guard, slot.root, slot.indices) for slot in held if slot.root in roots]
