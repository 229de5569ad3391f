"""Real runs under the discipline, to show that a fault which a proof left in doubt can happen."""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from random import Random

from qsharp_core.borrow.domain.shapes import Indices
from qsharp_core.borrow.logic.linear import Model
from qsharp_core.borrow.run.flow import Exhausted
from qsharp_core.borrow.witness.replay import Domain, Replay
from qsharp_core.borrow.witness.search import Hints, hints_from
from qsharp_core.strict.discipline import Discipline
from qsharp_core.strict.faults import Fault
from qsharp_core.strict.survey import Survey
from qsharp_core.terms import Lam

_RUNS = 40
_RUN_STEPS = 100_000
_ALL_STEPS = 300_000
_LARGEST = 6


class _Trial(Replay, Discipline):
    session: Survey


class _Dice:
    """Chooses as a model suggests, and otherwise small values at random."""

    def __init__(self, hints: Hints, seed: int) -> None:
        self._hints, self._random = hints, Random(seed)
        self.thrown = False

    def choose(self, origin: Hashable, at: Indices, domain: Domain) -> int:
        self.thrown = True
        low = 0 if domain.low is None else domain.low
        high = low + _LARGEST if domain.high is None else domain.high
        value = self._hints.get(origin, {}).get(at, self._random.randint(low, high))
        value = value if domain.low is None else max(value, low)
        return value if domain.high is None else min(value, high)


def witnessed(survey: Survey, lam: Lam, models: Iterable[Model]) -> Iterator[list[Fault]]:
    """The faults of one real run after another."""
    hints, spent = [hints_from(model) for model in models], 0
    for seed in range(_RUNS):
        dice = _Dice(hints[seed // 2] if seed < 2 * len(hints) else {}, seed)
        run = _Trial(survey, lam.span, _RUN_STEPS, dice)
        with suppress(Exhausted):
            run.drive(lam)
        run.budget = run.steps + _RUN_STEPS
        with suppress(Exhausted):
            run.judge_timeline()
        yield [fault for fault in run.faults.values() if fault.refutation]
        spent += run.steps
        if spent > _ALL_STEPS or not dice.thrown:
            return
