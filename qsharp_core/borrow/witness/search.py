"""The search for runs that break an obligation.

A run is fixed by its sequence of choices. First come the runs that follow a solver's model, then
all runs, by how many choices they change, and between them some seeded random ones. If all runs
have been tried, which needs the inputs to be few, that is a proof of the rest.
"""

from collections import deque
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from qsharp_core.borrow import budgets
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.values import Provenance, Value
from qsharp_core.borrow.logic.linear import Model
from qsharp_core.borrow.proof.analysis import Context
from qsharp_core.borrow.proof.signatures import ProofSignature, run_alone
from qsharp_core.borrow.run.flow import Exhausted
from qsharp_core.borrow.run.obligations import OF_A_CALL, Obligation, Site, Topic
from qsharp_core.borrow.witness.choices import Choices, hints_from, is_listed, options
from qsharp_core.borrow.witness.replay import Domain, Replay
from qsharp_core.source import Span
from qsharp_core.types import QUBITS, Type


class Witness(NamedTuple):
    obligation: Obligation
    given: dict[str, tuple[Type, Value]]
    has_given_back: bool = False
    """Whether a callable input has returned a local qubit in this run."""

    def spans(self) -> list[Span]:
        """The site, and the calls that were under way there."""
        call = self.obligation.call
        return [self.obligation.site.span, *(x.term.span for x in (call.chain() if call else ()))]


class Coverage(NamedTuple):
    """The runs that reached a place and found no fault there."""

    runs: int = 0
    qubits: int = 0
    """The most that one of them used."""


class Search:
    def __init__(self, context: Context, signature: ProofSignature) -> None:
        self._context, self._signature = context, signature
        self.witnesses: dict[Site, Witness] = {}
        self.passed: dict[Span, Coverage] = {}
        self.too_long: set[Site] = set()
        """The sites whose model was followed by a run that ran out of steps."""
        self._pending: deque[tuple[int, ...]] = deque([()])
        """The beginnings of the runs that are still to be made."""
        self._lists_all = True
        self._skips = True
        self._runs = 0
        self._steps = 0
        self._ran_out = False
        """Whether the last run was cut short for want of steps."""

    @property
    def is_exhaustive(self) -> bool:
        return self._lists_all and not self._pending

    def witness(self, site: Site) -> Witness | None:
        """A site that stands for all that is under a call is explained by any fault there."""
        if site in self.witnesses:
            return self.witnesses[site]
        definition = self._context.session.definitions.get(self._signature.code)
        is_all = definition is not None and site.span == definition.span
        under = (x for x in self.witnesses.values() if is_all or site.span in x.spans())
        return next(under, None) if site.topic in OF_A_CALL else None

    def follow(self, site: Site, models: Iterable[Model], budget: int) -> None:
        """Make the runs that the models suggest, with plain and then with random other choices."""
        for model in models:
            for at_random in False, True:
                if self._steps < budget and not self.witness(site):
                    choices = Choices((), hints_from(model), self._runs, at_random=at_random)
                    self._run(choices, min(budgets.REAL_RUN.steps, 2 * budget))
                    if self._ran_out:
                        self.too_long.add(site)
                        break

    def probe(self, budget: int) -> None:
        """Start one run that skips nothing, to catch an overflow that a proof presumed away."""
        skips, self._skips = self._skips, False
        self._run(Choices((), {}, self._runs, at_random=True), budget)
        self._skips = skips

    def explore(self, wanted: Collection[Site], budget: int) -> None:
        """Try more runs, until each wanted site has a witness or `budget` steps have been taken."""
        while self._steps < budget and not self.is_exhaustive:
            if all(map(self.witness, wanted)):
                return
            steps = min(budgets.REAL_RUN.steps, budget - self._steps)
            if not self._pending or (not self._lists_all and self._runs % 2):
                self._run(Choices((), {}, self._runs, at_random=True), steps)
                continue
            prefix, skipped = self._pending.popleft(), self._skips
            choices = Choices(prefix, {}, self._runs, at_random=False)
            is_whole = self._run(choices, steps)
            if skipped != self._skips:
                continue
            if self._ran_out and steps < budgets.REAL_RUN.steps:  # A later budget may finish it.
                self._pending.appendleft(prefix)
                return
            self._lists_all &= is_whole
            for other in self._alternatives(choices.made, len(prefix)):
                if len(self._pending) == budgets.PENDING_RUNS:
                    self._lists_all = False
                    break
                self._pending.append(other)
            if not choices.made:
                return

    def may_pass(self, span: Span, models: Sequence[Model]) -> bool:
        """Whether some run, on no empty register, reaches `span` and never finds it at fault.

        A model that calls for too long a run gets the benefit of the doubt.
        """
        budget, hints = self._steps + budgets.PASSING_RUNS, list(map(hints_from, models))
        for attempt in range(budgets.PASSING_ATTEMPTS):
            is_led = attempt < 2 * len(hints)
            if span not in self.passed and (is_led or self._steps < budget):
                hint = hints[attempt // 2] if is_led else {}
                choices = Choices((), hint, self._runs, at_random=attempt % 2 > 0 or not is_led)
                faulty = self._note_passes(self._replay(choices, budgets.PASSING_RUNS // 2))
                if span not in faulty and self._ran_out and is_led:
                    return True
        return span in self.passed

    def _alternatives(
        self, made: list[tuple[int, Domain]], first: int
    ) -> Iterator[tuple[int, ...]]:
        """The runs that part from this one at a choice, from choice number `first` on."""
        values = tuple(value for value, _ in made)
        for number, (value, domain) in enumerate(made[first:], first):
            self._lists_all &= is_listed(domain)
            self._steps += number // 100
            yield from ((*values[:number], other) for other in options(domain) if other != value)

    def _replay(self, choices: Choices, steps: int, inside: Choices | None = None) -> Replay:
        signature, ended = self._signature, False
        replay = Replay(self._context, signature, steps, choices, skips=self._skips, inside=inside)
        with suppress(Exhausted):
            run_alone(replay, signature, self._context.summaries.parameters(signature))
            ended = True
        self._ran_out = not ended and (replay.steps > steps or replay.is_too_long)
        replay.call, replay.budget = None, replay.steps + steps
        try:
            if replay.observer:
                replay.observer.finish(())
            replay.log.judge_releases()
        except Exhausted:
            ended = False
        replay.has_ended = ended
        self._runs += 1
        self._steps += replay.steps + budgets.STARTING_A_RUN
        return replay

    def _run(self, choices: Choices, steps: int) -> bool:
        """Make a run and keep its faults. Say whether all that it shows is known."""
        replay = self._replay(choices, steps)
        self._note_passes(replay)
        faults, are_real = _faults(replay)
        if replay.has_skipped and faults.keys() - self.witnesses.keys():
            made = [value for value, _ in choices.made]
            same, inside = (Choices(x, {}, self._runs, at_random=False) for x in (made, ()))
            whole = self._replay(same, max(steps, budgets.FEW_RUNS), inside)
            confirmed = _faults(whole)[0]
            # A run of millions of gates cannot be confirmed. It is believed if the calls that it
            # skipped check nothing but what their summaries say.
            if not (self._ran_out and not replay.may_have_failed):
                if not self._ran_out and faults.keys() - confirmed.keys():
                    self._skips, self._pending, self._lists_all = False, deque([()]), True
                are_real &= faults.keys() <= confirmed.keys()
                faults = confirmed
            self._ran_out = False
        for site, obligation in faults.items():
            self.witnesses.setdefault(
                site, Witness(obligation, replay.given, replay.has_given_back)
            )
        return replay.has_ended and are_real and not replay.has_guessed

    def _note_passes(self, replay: Replay) -> set[Span]:
        """Count the places that a run has passed, and return those at or above a fault."""
        found = [Witness(x, {}) for obligations in replay.log.open.values() for x in obligations]
        faulty = {span for witness in found for span in witness.spans()}
        lengths = [v.as_array(x).length for type_, x in replay.given.values() if type_ == QUBITS]
        if replay.has_ended and all(lengths):
            qubits = _qubits_in(replay)
            for span in replay.log.met - faulty:
                runs, most = self.passed.get(span, Coverage())
                self.passed[span] = Coverage(runs + 1, max(most, qubits))
        return faulty


def _faults(replay: Replay) -> tuple[dict[Site, Obligation], bool]:
    """The real faults of a run, and whether it left nothing else open."""
    faults = {
        site: first
        for site, (first, *_) in replay.log.open.items()
        if first.answer.genuine and site.topic not in (Topic.LOST, Topic.UNTRACKED)
    }
    return faults, len(faults) == len(replay.log.open)


def _qubits_in(replay: Replay) -> int:
    """How many of its inputs' qubits, and of those that it allocated, a run has acted on."""
    kinds = Provenance.PARAMETER, Provenance.LOCAL
    used = replay.log.releases.slots()
    return len({(x.root.name, x.indices) for x in used if x.root.provenance in kinds})
