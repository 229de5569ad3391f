"""Obligations: where qubits must differ or be alive, and what became of each.

An obligation is a list of clashes, none of which may be possible on the present path. Qubits of two
parameter roots never clash, but only by assumption, so the ledger notes each pair that it relied
on. Those pairs are the first half of an operation's contract, and the findings are the second.

No value in flight ever holds a released qubit. That is checked at the two places where one could
get in: as a value leaves the block that allocated it, and as a stale assignable is read.
"""

from collections.abc import Collection, Container, Iterable, Sequence
from enum import Enum
from itertools import islice
from typing import NamedTuple, TypeAlias

from attrs import define

from qsharp_core.borrow.domain import slots
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.shapes import roots_of
from qsharp_core.borrow.domain.slots import Clash, Slot
from qsharp_core.borrow.domain.values import Provenance, Root, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Truth
from qsharp_core.borrow.logic.paths import Path
from qsharp_core.borrow.logic.prover import Answer, Effort
from qsharp_core.borrow.run.flow import Call, Flow, Frame
from qsharp_core.source import Span
from qsharp_core.terms import Var

_FINDINGS_A_SITE = 3
_MAX_CLASHES = 20_000


class Topic(Enum):
    CLONE = "operands differ"
    ASSUMED = "a callable argument, which may need that, gets different qubits"
    ESCAPE = "a value that leaves a block holds none of its qubits"
    STALE = "an assignable holds no released qubit when it is read"
    INVALID = "an operand is not a default value"
    MANUAL = "qubits are allocated and released by blocks alone"
    LOST = "whatever a call needs, where the checker could not follow it"


class Site(NamedTuple):
    topic: Topic
    span: Span


@define(eq=False)
class Finding:
    """An obligation that was not proved."""

    site: Site
    path: Path
    clashes: Sequence[Clash]
    answer: Answer
    call: Call | None
    frame: Frame
    variables: dict[Var, Value]
    """What the variables of `frame`, where the site is, held at the time."""
    inherited: bool = False
    """Whether it comes from a contract, and so speaks of other symbols than the present run."""

    @property
    def condition(self) -> Truth:
        return f.some(clash.condition for clash in self.clashes)


Pair: TypeAlias = tuple[Root, Root]


class Fence(NamedTuple):
    """The controls of a call that is under way, which its callee must not touch."""

    controls: Sequence[Slot]
    call: Call | None


class Ledger:
    def __init__(self, flow: Flow, condemned: Container[Site] = ()) -> None:
        self._flow = flow
        self._condemned = condemned
        """The sites that have earned an error already, and are worth no more effort."""
        self.findings: dict[Site, list[Finding]] = {}
        self.met: set[Site] = set()
        """Every site where an obligation arose."""
        self.pairs: dict[Pair, None] = {}
        self.touched: dict[Root, None] = {}
        self.fences: list[Fence] = []

    def slots(self, value: Value) -> list[Slot]:
        found = slots.slots_of(value, self._flow.spell_out)
        self._flow.spend(len(found))
        return found

    def site(self, topic: Topic, call: Call | None) -> Site:
        return Site(topic, call.site.term.span if call else self._flow.home)

    # Aliasing, and the assumptions that it rests on

    def repeats(self, held: Sequence[Slot]) -> list[Clash]:
        if len(held) == 1 and not held[0].variables:
            return []
        earlier: dict[Root, None] = {}
        for slot in held:
            if slot.root.provenance is Provenance.PARAMETER:
                self._rely([*earlier, slot.root] if slot.variables else earlier, slot.root)
                earlier[slot.root] = None
        return self._listed(slots.repeats(held))

    def overlaps(self, left: Sequence[Slot], right: Sequence[Slot]) -> list[Clash]:
        parameters = _parameters(left)
        for root in _parameters(right):
            self._rely(parameters, root)
        return self._listed(slots.overlaps(left, right))

    def _rely(self, others: Iterable[Root], root: Root) -> None:
        for other in others:
            if other is not root or root.dimensions:
                self.pairs[other, root] = None

    def _listed(self, clashes: Iterable[Clash]) -> list[Clash]:
        listed = list(islice(clashes, _MAX_CLASHES))
        self._flow.spend(10 * len(listed))
        if len(listed) == _MAX_CLASHES:
            listed.append(listed[0]._replace(condition=self._flow.unknown_truth()))
        return [clash for clash in listed if not _is_dead(clash.root)]

    def same(self, a: v.Qubit, b: v.Qubit) -> Truth | None:
        """The value of `a == b`, or None if one of them only stands in for another qubit."""
        kinds = {place.root.provenance for place in a.places + b.places}
        if kinds - {Provenance.LOCAL, Provenance.PARAMETER}:
            return None
        left, right = self.slots(a), self.slots(b)
        self.touched.update(_parameters(left + right))  # so that no stand-in hides a control
        return f.some(clash.condition for clash in self.overlaps(left, right))

    def misuses(self, held: Sequence[Slot]) -> list[tuple[Topic, Call | None, list[Clash]]]:
        """What can go wrong in acting on each of `held` alone."""
        self.touched.update(_parameters(held))
        found = [(Topic.CLONE, call, self.overlaps(fence, held)) for fence, call in self.fences]
        if invalid := _at_roots(held, (v.INVALID,)):
            found.append((Topic.INVALID, self._flow.call, invalid))
        return found

    # Obligations

    def use(self, held: Sequence[Slot]) -> None:
        self.note()
        for topic, call, clashes in self.misuses(held):
            self._require(self.site(topic, call), clashes, call)

    def distinct(self, held: Sequence[Slot], topic: Topic = Topic.CLONE) -> None:
        """cmd-GateApRef and cmd-CtrlApRef: the operands are alive, and all different."""
        self.use(held)
        call = self._flow.call
        self.met.add(self.site(topic, call))
        self._require(self.site(topic, call), self.repeats(held), call)

    def controls(self, controls: Sequence[Slot], argument: Sequence[Slot]) -> None:
        """The controls differ from each other and from every qubit of the argument."""
        self.use(controls)
        call = self._flow.call
        clashes = self.repeats(controls) + self.overlaps(controls, argument)
        self._require(self.site(Topic.CLONE, call), clashes, call)

    def outlives(self, topic: Topic, value: Value, roots: Collection[Root], span: Span) -> None:
        """cmd-Dcl: `value` holds no qubit of `roots`, whose lifetime is over."""
        if any(root in roots for root in roots_of(value)):
            clashes = _at_roots(self.slots(value), roots)
            self._require(Site(topic, span), clashes, self._flow.call, self._flow.frame)

    def give_up(self, topic: Topic) -> None:
        """The present call is beyond the checker, so it is safe only if it is never made."""
        call = self._flow.call
        self._require(self.site(topic, call), [Clash(True, v.FOREIGN, ())], call)

    def note(self) -> None:
        self.met.add(self.site(Topic.CLONE, self._flow.call))

    def has_failed(self, site: Site, call: Call | None) -> bool:
        """Whether there is nothing more to learn at `site`, during this call of the user's."""
        earlier = self.findings.get(site, ())
        last = earlier[-1].call if earlier else None
        return len(earlier) >= _FINDINGS_A_SITE or bool(call and last and last.site is call.site)

    def _require(
        self, site: Site, clashes: list[Clash], call: Call | None, frame: Frame | None = None
    ) -> None:
        if not clashes or self.has_failed(site, call):
            return
        flow = self._flow
        self.met.add(site)
        effort = (
            Effort.QUICK if site.topic is Topic.LOST or site in self._condemned else Effort.FULL
        )
        answer = flow.ask(f.some(clash.condition for clash in clashes), effort)
        if answer.possible:
            frame = frame or (call.site.frame if call else flow.frame)
            variables = frame.env | frame.store
            flow.spend(len(variables) // 50)
            finding = Finding(site, flow.path, clashes, answer, call, frame, variables)
            self.findings.setdefault(site, []).append(finding)


def _parameters(held: Sequence[Slot]) -> dict[Root, None]:
    return {slot.root: None for slot in held if slot.root.provenance is Provenance.PARAMETER}


def _at_roots(held: Sequence[Slot], roots: Collection[Root]) -> list[Clash]:
    return [Clash(slot.guard, slot.root, slot.indices) for slot in held if slot.root in roots]


def _is_dead(root: Root) -> bool:
    """Such a qubit has been reported once, and is not reported again as a clone."""
    return root.provenance is Provenance.RELEASED or root.provenance is Provenance.INVALID
