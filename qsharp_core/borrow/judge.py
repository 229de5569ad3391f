"""The tiers, in order, for one operation that nothing calls.

    1. the general proof                    nearly every program stops here
    2. a few real runs                      nearly every faulty one stops here
    3. a proof with known loops unrolled
    4. many real runs, perhaps all of them
    5. that proof again, for each value of the random draws

Any one proof of a site settles it, and so does any one run that breaks it.
"""

from collections.abc import Callable, Hashable
from typing import TypeAlias

from qsharp_core.borrow.domain.shapes import Formals
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic import nodes
from qsharp_core.borrow.logic.nodes import Truth
from qsharp_core.borrow.logic.paths import Reason
from qsharp_core.borrow.proof.analysis import GENERAL, UNROLLED, Analysis, Contracts, Tier
from qsharp_core.borrow.run.flow import Exhausted
from qsharp_core.borrow.run.ledger import Finding, Site, Topic
from qsharp_core.borrow.witness.search import Search, Witness
from qsharp_core.source import Span
from qsharp_core.terms import Lam

_FEW_RUNS = 40_000
_MANY_RUNS = 700_000
_ALL_DRAWS = 1_500_000
_MAX_DRAWN = 256
_SESSION_STEPS = 6_000_000
"""Once the later tiers have taken this many steps, only the first two are tried."""

Open: TypeAlias = dict[Site, list[Finding]]


class Judgement:
    def __init__(self, contracts: Contracts, lam: Lam, home: Span) -> None:
        self._contracts, self._lam, self._home = contracts, lam, home
        contracts.session.prover.renew()
        self.search = Search(contracts.session, lam)
        self.general = Analysis(contracts, home, GENERAL)
        self.open = self._prove(self.general)
        """The sites that no tier has proved."""

    def settle(self) -> None:
        session = self._contracts.session
        if session.may_overflow:
            self.search.glance()  # proofs take integers to be unbounded, and a run does not
        unrolled = self._analysis(UNROLLED)
        is_closed = not any(formals.symbols for formals in self.general.formals)
        tiers: list[Callable[[], None]] = [
            lambda: self._refute(_FEW_RUNS),
            lambda: self._narrow(self._prove(unrolled)),
            lambda: self._refute(_MANY_RUNS if is_closed else _MANY_RUNS // 4),
            lambda: self._narrow(self._prove_each_draw()) if unrolled.has_drawn else None,
        ]
        for number, tier in enumerate(tiers):
            if set(self._wanted()) - (session.condemned if number else set()):
                session.prover.renew()
                before = session.steps
                tier()
                session.searched += session.steps - before
            if session.searched > _SESSION_STEPS:
                break
        for site in self._wanted():
            exact = next(filter(is_exact, self.open[site]), None)
            if exact and site in self.search.cut_short:
                self.search.witnesses[site] = Witness(exact, {})

    def proves(self, site: Site, premise: Callable[[Formals], Truth]) -> bool:
        """Whether the general proof settles `site` if it may assume something of the arguments."""
        run = self._analysis(GENERAL)
        run.premise = premise
        found = self._prove(run)
        return site not in found and not _is_lost(found)

    def _wanted(self) -> list[Site]:
        return [site for site in self.undecided() if site.topic is not Topic.MANUAL]

    def undecided(self) -> list[Site]:
        if self.search.is_exhaustive:
            return []
        return [site for site in self.open if not self.search.accounts_for(site)]

    def lost(self) -> list[Site]:
        """The calls that no proof could follow, whatever real runs have met under them."""
        if self.search.is_exhaustive:
            return []
        return [site for site in self.open if site.topic is Topic.LOST]

    def _analysis(self, tier: Tier) -> Analysis:
        return Analysis(self._contracts, self._home, tier)

    def _prove(self, run: Analysis) -> Open:
        try:
            run.drive(self._lam)
        except Exhausted:
            run.ledger.findings[Site(Topic.LOST, self._home)] = []
        run.close()
        return run.ledger.findings

    def _refute(self, budget: int) -> None:
        for site in self._wanted():
            models = [each.answer.model for each in self.open[site] if each.answer.model]
            self.search.follow(site, models, budget)
        if wanted := self._wanted():
            self.search.explore(wanted, budget)

    def _narrow(self, other: Open) -> None:
        """A proof that lost its way says nothing about the sites that it does not mention."""
        if not _is_lost(other):
            both = {site: other[site] + self.open[site] for site in other if site in self.open}
            self.open = other if _is_lost(self.open) else both

    def _prove_each_draw(self) -> Open:
        found: Open = {}
        draws, spent = _Draws(), 0
        while True:
            run = self._analysis(UNROLLED)
            run.draw = draws.draw
            for site, findings in self._prove(run).items():
                found.setdefault(site, findings)
            spent += run.steps + 100
            if not draws.advance():
                return found
            if spent > _ALL_DRAWS or _is_lost(found):
                return {Site(Topic.LOST, self._home): []}


class _Draws:
    """An odometer over the values of the random draws of a run."""

    def __init__(self) -> None:
        self._wheels: list[tuple[Hashable, range]] = []
        self._next = 0

    def draw(self, place: Hashable, low: int, high: int) -> int | None:
        if high - low >= _MAX_DRAWN:
            return None
        identity = place, low, high
        if self._next == len(self._wheels):
            self._wheels.append((identity, range(low, high + 1)))
        expected, left = self._wheels[self._next]
        if expected != identity:
            raise Exhausted  # a budget ran out elsewhere than in the last run
        self._next += 1
        return left.start

    def advance(self) -> bool:
        self._next = 0
        while self._wheels:
            identity, left = self._wheels.pop()
            if len(left) > 1:
                self._wheels.append((identity, left[1:]))
                return True
        return False


def _is_lost(found: Open) -> bool:
    return any(site.topic is Topic.LOST for site in found)


def is_exact(finding: Finding) -> bool:
    """Whether its model is a counterexample as it stands, with nothing approximated on the way."""
    if not finding.answer.genuine or finding.site.topic is Topic.LOST:
        return False
    facts = [step.fact for step in finding.path.since(None) if step.reason is not Reason.BOUND]
    symbols = nodes.support(f.both(finding.condition, *facts))
    return all(each.exact or (each.law and each.law.about is not None) for each in symbols)
