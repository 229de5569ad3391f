"""The search for runs that break an obligation.

A run is fixed by its sequence of choices. First come the runs that follow a solver's model, then
all runs, by how many choices they change, and between them some seeded random ones. If all runs
have been tried, which can happen only in a closed program, that is a proof of the rest.
"""

from collections import deque
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from itertools import chain
from random import Random
from typing import NamedTuple, TypeAlias

from qsharp_core.borrow.domain.shapes import Indices
from qsharp_core.borrow.domain.values import Value
from qsharp_core.borrow.logic.linear import Model
from qsharp_core.borrow.logic.nodes import Kind
from qsharp_core.borrow.run.flow import Exhausted
from qsharp_core.borrow.run.ledger import Finding, Site, Topic
from qsharp_core.borrow.run.session import Session
from qsharp_core.borrow.witness.replay import Domain, Replay
from qsharp_core.source import Span
from qsharp_core.terms import Lam
from qsharp_core.types import QUBITS, Type

_RUN_STEPS = 400_000
_PASSING_STEPS = 60_000
_GLANCE_STEPS = 30_000
_PASSING_RUNS = 100
_STARTING_COST = 50
_MAX_OPTIONS = 64
_MAX_PENDING = 4_000
_MAX_KIN = 3
_SMALL = 3, 2, 1, 4, 0, 5, 6, 8, 7
_NEGATIVE = -1, -2

Hints: TypeAlias = dict[Hashable, dict[Indices, int]]
"""For each origin, the value that a model gives it at each iteration or position."""


def hints_from(model: Model) -> Hints:
    hints: Hints = {}
    for atom in model.atoms:
        if atom.kind is Kind.APPLY and atom.head.origin:
            at = tuple(map(model.value, atom.args))
            hints.setdefault(atom.head.origin, {})[at] = model.value(atom)
    return hints


def _options(domain: Domain) -> Sequence[int]:
    low, high, _ = domain
    if low is None or high is None:
        return _SMALL + _NEGATIVE * (low is None)
    if high - low < _MAX_OPTIONS:
        return range(low, high + 1)
    return *range(low, low + 8), (low + high) // 2, high - 1, high


def _is_listed(domain: Domain) -> bool:
    low, high, is_sample = domain
    return not is_sample and low is not None and high is not None and high - low < _MAX_OPTIONS


class _Choices:
    """Follows a prefix, then hints, and then takes the first option or a random one."""

    def __init__(self, prefix: Sequence[int], hints: Hints, seed: int, *, wild: bool) -> None:
        self._prefix, self._hints, self._wild = prefix, hints, wild
        self._random = Random(seed)
        self._kinship = self._random.choice((0.0, 0.5, 0.9, 1.0))
        self._seen: set[Hashable] = set()
        self.greatest: Hints = {}
        self.made: list[tuple[int, Domain]] = []

    def choose(self, origin: Hashable, at: Indices, domain: Domain) -> int:
        if len(self.made) < len(self._prefix):
            value = self._prefix[len(self.made)]
        elif (hinted := self._hinted(origin, at, domain)) is not None:
            value = hinted
        elif self._wild or origin in self._seen:  # always choosing alike may never leave a loop
            value = self._at_random(domain)
        else:
            value = _options(domain)[0]
        self._seen.add(origin)
        if domain.high is not None and domain.high > max(value, 1):
            self.greatest.setdefault(origin, {})[at] = domain.high
        self.made.append((value, domain))
        return value

    def _at_random(self, domain: Domain) -> int:
        """Inputs must often agree with each other, or be indices into each other."""
        random, options = self._random, _options(domain)
        if domain.high is None and self.made and random.random() < self._kinship:
            earlier = random.choice(self.made[:_MAX_KIN])[0]
            is_item = len(self.made) > _MAX_KIN or random.random() < 0.3
            return random.randrange(earlier) if earlier > 0 and is_item else abs(earlier)
        return random.choice(options)

    def _hinted(self, origin: Hashable, at: Indices, domain: Domain) -> int | None:
        values = self._hints.get(origin, {})
        value = values.get(at, None if origin in self._seen else next(iter(values.values()), None))
        if value is not None and domain.low is not None:
            value = max(value, domain.low)
        if value is not None and domain.high is not None:
            value = min(value, domain.high)
        return value


class Witness(NamedTuple):
    finding: Finding
    given: dict[str, tuple[Type, Value]]


class Search:
    def __init__(self, session: Session, lam: Lam) -> None:
        self._session, self._lam = session, lam
        self.witnesses: dict[Site, Witness] = {}
        self.cut_short: set[Site] = set()
        """The sites whose model was followed by a run that ran out of steps."""
        self._pending: deque[tuple[int, ...]] = deque([()])
        self._passed: set[Site] = set()
        self._faulty: set[Span] = set()
        """The calls that were under way at some fault."""
        self._lists_all = True
        self._runs = 0
        self._steps = 0

    @property
    def is_exhaustive(self) -> bool:
        return self._lists_all and not self._pending

    def accounts_for(self, site: Site) -> bool:
        """A call that a proof could not follow is accounted for by a fault under it."""
        return site in self.witnesses or (site.topic is Topic.LOST and site.span in self._faulty)

    def glance(self) -> None:
        """Make the beginning of one run, and of another with each draw at its greatest."""
        choices = _Choices((), {}, 0, wild=True)
        self._run(choices, _GLANCE_STEPS)
        if choices.greatest:
            self._run(_Choices((), choices.greatest, 0, wild=True), _GLANCE_STEPS)

    def follow(self, site: Site, models: Iterable[Model], budget: int) -> None:
        for model in models:
            for wild in False, True:
                if self._steps < budget:
                    choices = _Choices((), hints_from(model), self._runs, wild=wild)
                    if not self._run(choices, _RUN_STEPS):
                        self.cut_short.add(site)
                        break
                if site in self.witnesses:
                    break

    def explore(self, wanted: Collection[Site], budget: int) -> None:
        """Try more runs, until each wanted site has a witness or `budget` steps have been taken."""
        while self._steps < budget and not self.is_exhaustive:
            if all(map(self.accounts_for, wanted)):
                return
            steps = min(_RUN_STEPS, budget - self._steps)
            if not self._pending or (not self._lists_all and self._runs % 2):
                self._run(_Choices((), {}, self._runs, wild=True), steps)
                continue
            prefix = self._pending.popleft()
            choices = _Choices(prefix, {}, self._runs, wild=False)
            self._lists_all &= self._run(choices, steps)
            for other in self._alternatives(choices.made, len(prefix)):
                if len(self._pending) == _MAX_PENDING:
                    self._lists_all = False
                    break
                self._pending.append(other)
            if not choices.made:
                return

    def can_pass(self, site: Site, models: Iterable[Model]) -> bool:
        """Whether some run, on no empty register, reaches `site` and never finds it at fault."""
        budget = self._steps + _PASSING_STEPS
        hints = [hints_from(model) for model in models]
        for attempt in range(_PASSING_RUNS):
            if site not in self._passed and self._steps < budget:
                hint = hints[attempt // 2] if attempt < 2 * len(hints) else {}
                self._run(_Choices((), hint, self._runs, wild=attempt > 0), _PASSING_STEPS)
        return site in self._passed

    def _alternatives(
        self, made: list[tuple[int, Domain]], first: int
    ) -> Iterator[tuple[int, ...]]:
        values = tuple(value for value, _ in made)
        for number, (value, domain) in enumerate(made[first:], first):
            self._lists_all &= _is_listed(domain)
            self._steps += number // 100
            yield from ((*values[:number], other) for other in _options(domain) if other != value)

    def _run(self, choices: _Choices, steps: int) -> bool:
        """Make one run, and say whether it came to an end."""
        replay, ended = Replay(self._session, self._lam.span, steps, choices), True
        try:
            replay.drive(self._lam)
            if all(value.length for type_, value in replay.given.values() if type_ == QUBITS):
                self._passed |= replay.ledger.met - replay.ledger.findings.keys()
        except Exhausted:
            ended = False
        for finding in chain(*replay.ledger.findings.values()):
            site, call = finding.site, finding.call
            if finding.answer.genuine and site.topic not in (Topic.LOST, Topic.MANUAL):
                self.witnesses.setdefault(site, Witness(finding, replay.given))
                self._faulty.update(each.term.span for each in (call.chain() if call else ()))
            else:
                ended = False
        self._runs += 1
        self._steps += replay.steps + _STARTING_COST
        self._session.steps += replay.steps
        return ended
