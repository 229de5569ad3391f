"""The tiers, in order, for one form of a callable that is judged on its own.

    1. separation, on qubits and linear indices      most callables stop here
    2. the general proof, with invariants and Z3     nearly all the other safe ones stop here
    3. a few real runs                               nearly every faulty one stops here
    4. a proof with known loops unrolled
    5. many real runs, perhaps all of them

Any one proof of a site settles it, and so does any one run that breaks it.
"""

from collections.abc import Callable, Container
from typing import TypeAlias

from qsharp_core import types
from qsharp_core.borrow import budgets
from qsharp_core.borrow.budgets import GENERAL, UNROLLED
from qsharp_core.borrow.domain import shapes
from qsharp_core.borrow.domain.templates import Formals
from qsharp_core.borrow.logic.nodes import Truth
from qsharp_core.borrow.proof.analysis import ProofRun
from qsharp_core.borrow.proof.proofs import Proofs
from qsharp_core.borrow.proof.signatures import ProofSignature
from qsharp_core.borrow.run.obligations import OF_A_CALL, Obligation, Site, Topic
from qsharp_core.borrow.witness.search import Search, Witness

Open: TypeAlias = dict[Site, list[Obligation]]

_MAY_MOVE = *OF_A_CALL, Topic.UNTRACKED, Topic.RELEASED, Topic.OBSERVED
"""One proof may put such a site at a call, where another puts it at a gate under that call."""


class Judgement:
    def __init__(
        self, proofs: Proofs, signature: ProofSignature, search: Search | None = None
    ) -> None:
        self.proofs, self.signature = proofs, signature
        self.general = proofs.alone(signature)
        self.search = search or Search(proofs.context, signature)
        self.open: Open = dict(self.general.log.open)
        """The sites that no tier has proved."""
        self.inputs = shapes.leaf_types(types.Product(tuple(self.general.input_types)))
        """The parts of all that a caller chooses, for it and for the callables that it hands on."""

    @property
    def has_inputs(self) -> bool:
        """Whether a caller has anything to choose, beyond which distinct qubits to pass."""
        fixed = types.UNIT, types.QREF
        return any(leaf not in fixed or shapes.ITEM in key for key, leaf in self.inputs.items())

    def settle(self, share: int, reported: Container[Site] = ()) -> None:
        """Try the later tiers, with budgets divided by `share`, on the sites not yet `reported`."""
        if self.has_inputs:  # No number of runs is then a proof, and most loops stay symbolic.
            share *= 8
        is_first_hand = any(self.open.values())
        tiers: list[Callable[[], None]] = [
            lambda: self._refute(budgets.FEW_RUNS // (1 if is_first_hand else share)),
            self._trust_exact_models,
            lambda: self._unroll(UNROLLED.steps // share),
            lambda: self._refute(budgets.MANY_RUNS // share),
        ]
        for tier in tiers:
            if any(site not in reported for site in self._wanted()):
                tier()

    def undecided(self) -> list[Site]:
        if self.search.is_exhaustive:
            return []
        return [site for site in self.open if not self.search.witness(site)]

    def proves(
        self,
        site: Site,
        premise: Callable[[Formals], Truth] | None = None,
        run: ProofRun | None = None,
    ) -> bool:
        """Whether the general proof settles `site` if it may assume something more."""
        if self.general.steps > budgets.ADVISED_STEPS * self.proofs.session.scale.patience:
            return False
        run = run or self.proofs.start(self.signature, GENERAL)
        obligations = self.general.log.open.get(site, ())
        if 0 < len(obligations) < budgets.OBLIGATIONS_A_SITE and site.topic is not Topic.OBSERVED:
            calls = [call for each in obligations if each.call for call in each.call.chain()]
            run.log.focus = [site.span, *(call.term.span for call in calls)]
        found = self.proofs.finish(run, premise).open
        if site.topic is Topic.OBSERVED:  # Those rules are kept or broken as a whole.
            return all(each.topic is not Topic.OBSERVED for each in found)
        is_hidden = any(each.topic in OF_A_CALL and each not in self.open for each in found)
        return site not in found and not is_hidden

    def _wanted(self) -> list[Site]:
        """The undecided sites that a real run could still tell something about."""
        return [
            site
            for site in self.undecided()
            if site.topic is not Topic.UNTRACKED and not any(x.is_sure for x in self.open[site])
        ]

    def _refute(self, budget: int) -> None:
        for site in self._wanted():
            models = [each.answer.model for each in self.open[site] if each.answer.model]
            self.search.follow(site, models, budget)
        if wanted := self._wanted():
            self.search.explore(wanted, budget)

    def _trust_exact_models(self) -> None:
        """A run over millions of qubits is not followed to its end. Where the proof approximated
        nothing, the solver's model is as good as that run.
        """
        for site in () if self.general.may_have_failed else self._wanted():
            exact = next((each for each in self.open[site] if each.is_exact), None)
            # These rest on a summary, which uses more of a register than the real call may.
            is_summarised = site.topic in (*OF_A_CALL, Topic.RELEASED)
            if exact and site in self.search.too_long and not is_summarised:
                self.search.witnesses[site] = Witness(exact, {})

    def _unroll(self, budget: int) -> None:
        """A site that stands for a whole call hides those under it, so with one of those on either
        side the two proofs cannot be compared site by site, and the better one is kept whole.
        """
        if not self.general.was_held_back or budget < budgets.LEAST_UNROLLING:
            return
        run = self.proofs.start(self.signature, UNROLLED, budget)
        self.proofs.finish(run)
        other = run.log.open
        if not any(x.topic in _MAY_MOVE for x in (*self.open, *other)):
            self.open = {site: other[site] + self.open[site] for site in other if site in self.open}
        elif _doubt(other) < _doubt(self.open):
            self.open = other


def _doubt(found: Open) -> tuple[int, int]:
    return sum(site.topic in (Topic.LOST, Topic.UNTRACKED) for site in found), len(found)
