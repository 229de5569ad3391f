"""How a real run picks its inputs, draws and measurement outcomes."""

from collections.abc import Hashable, Sequence
from random import Random
from typing import TypeAlias

from qsharp_core.borrow import budgets
from qsharp_core.borrow.domain.values import Indices
from qsharp_core.borrow.logic import overflow
from qsharp_core.borrow.logic.linear import Model
from qsharp_core.borrow.logic.nodes import Kind
from qsharp_core.borrow.witness.replay import Domain

_LEADING = 3
_SMALL = 3, 2, 1, 4, 0, 5, 6, 8, 7
_NEGATIVE = -1, -2

Hints: TypeAlias = dict[Hashable, dict[Indices, int]]
"""For each origin, the value that a model gives it at each iteration or position."""


def hints_from(model: Model) -> Hints:
    hints: Hints = {}
    for atom in model.atoms:
        if atom.kind is Kind.APPLY and atom.head.origin and abs(model.value(atom)) < overflow.WIDE:
            at = tuple(map(model.value, atom.args))
            hints.setdefault(atom.head.origin, {})[at] = model.value(atom)
    return hints


def options(domain: Domain) -> Sequence[int]:
    low, high, _ = domain
    if low is None or high is None:
        return _SMALL + _NEGATIVE * (low is None)
    if high - low < budgets.OPTIONS_A_CHOICE:
        return range(low, high + 1)
    return *range(low, low + 8), (low + high) // 2, high - 1, high


def is_listed(domain: Domain) -> bool:
    low, high, is_sample = domain
    return (
        not is_sample
        and low is not None
        and high is not None
        and high - low < budgets.OPTIONS_A_CHOICE
    )


class Choices:
    """Follows a prefix, then hints, and then takes the first option or a random one."""

    def __init__(self, prefix: Sequence[int], hints: Hints, seed: int, *, at_random: bool) -> None:
        self._prefix, self._hints, self._at_random = prefix, hints, at_random
        self._random = Random(seed)
        self._reuse = self._random.choice((0.0, 0.5, 0.9, 1.0))
        """How often this run makes an input from one of the first few."""
        self._seen: set[Hashable] = set()
        self.made: list[tuple[int, Domain]] = []

    def choose(self, origin: Hashable, at: Indices, domain: Domain) -> int:
        if len(self.made) < len(self._prefix):
            value = self._prefix[len(self.made)]
        elif (hinted := self._hinted(origin, at, domain)) is not None:
            value = hinted
        elif self._at_random or origin in self._seen:  # Always choosing alike may loop for ever.
            value = self._random_value(domain)
        else:
            value = options(domain)[0]
        self._seen.add(origin)
        self.made.append((value, domain))
        return value

    def _random_value(self, domain: Domain) -> int:
        """Inputs must often agree with each other, or be indices into each other."""
        random = self._random
        if domain.high is None and self.made and random.random() < self._reuse:
            earlier = random.choice(self.made[:_LEADING])[0]
            is_item = len(self.made) > _LEADING or random.random() < 0.3
            return random.randrange(earlier) if earlier > 0 and is_item else abs(earlier)
        return random.choice(options(domain))

    def _hinted(self, origin: Hashable, at: Indices, domain: Domain) -> int | None:
        values = self._hints.get(origin, {})
        value = values.get(at, None if origin in self._seen else next(iter(values.values()), None))
        if value is not None and domain.low is not None:
            value = max(value, domain.low)
        if value is not None and domain.high is not None:
            value = min(value, domain.high)
        return value
