"""What a loop keeps true of the values that have no closed form.

It is told in lemmas, each worked out only when a proof has failed without it: about the
present iteration and the one before, about all earlier iterations, and about all items of an array.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import combinations, islice
from typing import NamedTuple

from attrs import define, frozen

from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.rewriting import substitute, symbols_in
from qsharp_core.borrow.domain.shapes import Indices, Simple, Template, TupleShape, shape_of
from qsharp_core.borrow.domain.slots import same
from qsharp_core.borrow.domain.values import Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic import nodes
from qsharp_core.borrow.logic.nodes import Formula, Int, Kind, Symbol, Term, Truth
from qsharp_core.borrow.logic.paths import Path, Reason
from qsharp_core.borrow.logic.prover import Effort, Prover
from qsharp_core.borrow.logic.substitution import Substitution
from qsharp_core.borrow.run import claims
from qsharp_core.borrow.run.claims import Claim, Subject, Surroundings, lemma

_MAX_GUESSES = 160
_MAX_LIMITS = 6


@frozen(eq=False)
class Probe:
    """One iteration, run from the most general state."""

    base: Path
    trail: Indices
    counter: Term
    born: int
    """Symbols made before this do not change while the loop runs."""
    completed: Truth
    """What holds if the iteration runs to its end."""
    is_guarded: bool
    """Whether that says more than that the iteration exists and its indices are in range."""
    surroundings: Sequence[Value]
    """What the body reads and does not assign."""

    @property
    def context(self) -> Indices:
        return *self.trail, self.counter

    def is_fixed(self, value: Value) -> bool:
        return all(symbol.serial < self.born for symbol in symbols_in(value))


@define(eq=False)
class Carried:
    template: Template
    entry: Value
    general: Value
    following: Value


class Step(NamedTuple):
    """An integer as the loop is entered, and after one more iteration."""

    entry: Int
    following: Int


class Invariants:
    def __init__(
        self,
        prover: Prover,
        probe: Probe,
        carried: Sequence[Carried],
        steps: dict[Term, Step],
        loose: Sequence[Carried],
    ) -> None:
        self._prover, self._probe, self._carried = prover, probe, carried
        self._steps, self._loose = steps, loose
        self._position, self._earlier, self._later = (v.position_variable() for _ in range(3))
        context, k = probe.context, probe.counter
        moving = {atom.head for atom in steps}
        self._lemmas = []
        if carried:
            self._lemmas.append(lemma(context, self._present, moving | {k.head}))
        if steps or probe.is_guarded:
            about = moving | (nodes.support(probe.completed) if probe.is_guarded else set())
            self._lemmas.append(lemma(context, self._past, about, self._earlier))
        if steps:
            self._lemmas.append(lemma(context, self._order, moving, self._earlier, self._later))
        if loose:
            self._lemmas.append(self._about_items(lambda: self._kept[1]))

    def facts(self, context: Indices) -> list[Truth]:
        return [holds(context) for holds in self._lemmas]

    def _about_items(self, state: Callable[[], Truth]) -> Callable[[Indices], Truth]:
        about = [symbol for each in self._loose for symbol in each.template.symbols]
        return lemma(self._probe.context, state, about, self._position)

    def _present(self) -> Truth:
        k, invariant = self._probe.counter, self._kept[0]
        before = Substitution({k: f.subtract(k, 1)})
        first = f.every(f.equal(atom, step.entry) for atom, step in self._steps.items())
        later = f.every(f.equal(x, before(step.following)) for x, step in self._steps.items())
        stepped = f.both(later, before(f.both(self._probe.completed, invariant)))
        lone = (each for each in self._carried if each.template.shape is Simple.QUBIT)
        origins = f.every(map(self._origin, lone))
        return f.both(invariant, f.select(f.is_zero(k), first, stepped), origins)

    def _origin(self, qubit: Carried) -> Truth:
        """A qubit is the one that it was at first, or the one that its last change made it."""
        if not qubit.template.scalars:
            return True
        k, last = self._probe.counter, Symbol("last", natural=True)(*self._probe.context)
        then = Substitution({k: last})
        changed = f.both(self._probe.completed, f.negate(same(qubit.general, qubit.following)))
        since = same(qubit.general, substitute(qubit.following, then))
        return f.either(
            same(qubit.general, qubit.entry), f.both(f.less(last, k), then(changed), since)
        )

    def _past(self) -> Truth:
        """Each earlier iteration ran to its end, and what moves one way has not moved back."""
        k, earlier = self._probe.counter, self._earlier
        then = Substitution({k: earlier})
        ran = then(f.both(self._probe.completed, self._kept[0]))
        return f.implies(f.less(earlier, k), f.both(ran, self._moved(earlier, k)))

    def _order(self) -> Truth:
        """Nor had it moved back by any iteration in between."""
        k, earlier, later = self._probe.counter, self._earlier, self._later
        between = f.both(f.less(earlier, later), f.at_most(later, k))
        return f.implies(between, self._moved(earlier, later))

    def _moved(self, earlier: Term, later: Term) -> Truth:
        then, now = (Substitution({self._probe.counter: each}) for each in (earlier, later))
        is_next = f.equal(f.add(earlier, 1), later)
        facts = []
        for atom, signs in self._directions.items():
            gap = f.subtract(now(atom), then(self._steps[atom].following))
            facts += [f.nonnegative(f.multiply(sign, gap)) for sign in signs]
            facts.append(f.implies(is_next, f.is_zero(gap)))
        return f.every(facts)

    @cached_property
    def _directions(self) -> dict[Term, list[int]]:
        """For each integer, 1 if it never falls and -1 if it never rises."""

        def keeps_to(atom: Term, sign: int) -> bool:
            change = f.multiply(sign, f.subtract(self._steps[atom].following, atom))
            return self.always(f.nonnegative(change), self._kept[0], Effort.THOROUGH)

        return {atom: [sign for sign in (1, -1) if keeps_to(atom, sign)] for atom in self._steps}

    def always(self, claim: Truth, given: Truth = True, effort: Effort = Effort.QUICK) -> bool:
        """Whether `claim` holds of every iteration that runs to its end."""
        return self._prover.proves(self._iteration(given), claim, effort)

    def _iteration(self, *assumed: Truth) -> Path:
        path = self._probe.base
        for fact in *assumed, self._probe.completed:
            path = path.extended(fact, Reason.GUARD)
        return path

    @cached_property
    def _kept(self) -> tuple[Truth, Truth]:
        """The invariant of the scalars, and that of the items."""
        k, steps = self._probe.counter, self._steps
        distinct = dict.fromkeys(each for each in self._guesses() if isinstance(each, Formula))
        guesses = list(islice(distinct, _MAX_GUESSES))
        start = Substitution({k: 0} | {atom: step.entry for atom, step in steps.items()})
        onwards = Substitution({k: f.add(k, 1)} | {x: step.following for x, step in steps.items()})
        present = claims.plain(guesses) + self._items([each.general for each in self._loose])
        first = claims.plain(map(start, guesses)) + self._items([x.entry for x in self._loose])
        following = claims.plain(map(onwards, guesses))
        following += self._items([each.following for each in self._loose])

        def assumed(numbers: Sequence[int]) -> tuple[Truth, Truth]:
            scalars = f.every(present[n].assumed for n in numbers if n < len(guesses))
            return scalars, f.every(present[n].assumed for n in numbers if n >= len(guesses))

        def check(numbers: list[int]) -> tuple[Path, Sequence[Claim]]:
            scalars, items = assumed(numbers)
            hypothesis = items is True or self._about_items(lambda: items)(self._probe.context)
            return self._iteration(scalars, hypothesis), following

        initially = claims.proved(self._prover, self._probe.base, first, range(len(first)))
        return assumed(claims.sieve(self._prover, initially, check))

    def _items(self, values: Sequence[Value]) -> list[Claim]:
        probe, loose = self._probe, self._loose
        if not loose:
            return []
        limits, qubits = _comparable([*probe.surroundings, *(each.entry for each in loose)])
        around = Surroundings([*filter(probe.is_fixed, limits)], [*filter(probe.is_fixed, qubits)])
        roots = list({root: None for each in loose for root in each.template.roots})
        whole = Subject(TupleShape(tuple(each.template.shape for each in loose)), roots)
        return claims.about_items(whole, tuple(values), probe.context, self._position, around)

    def _guesses(self) -> Iterator[Truth]:
        """Formulas over the carried values, the counter and what is fixed, and nothing else."""
        probe, steps, k = self._probe, self._steps, self._probe.counter
        moving = {atom.head for atom in steps}
        scalars = {scalar.symbol for each in self._carried for scalar in each.template.scalars}
        allowed = moving | scalars | {k.head}
        for guess in self._any_guesses():
            symbols = nodes.support(guess)
            changing = {symbol for symbol in symbols if symbol.serial > probe.born}
            if changing and changing <= allowed:
                yield guess

    def _any_guesses(self) -> Iterator[Truth]:
        probe, steps, k = self._probe, self._steps, self._probe.counter
        limits, qubits = _comparable([*(x.general for x in self._carried), *probe.surroundings])
        pairs = (pair for pair in combinations(qubits, 2) if steps)
        yield from (f.negate(same(a, b)) for a, b in pairs)
        for x, (entry, _) in steps.items():
            yield from (f.at_most(entry, x), f.at_most(x, entry), f.nonnegative(x), f.less(0, x))
            yield from (f.at_most(x, f.add(entry, k)), f.at_most(f.subtract(entry, k), x))
            yield f.less(x, f.power(k))  # such as a number that is built bit by bit
        for (x, first), (y, second) in combinations(steps.items(), 2):
            for sign in 1, -1:
                yield f.equal(f.add(x, y, sign), f.add(first.entry, second.entry, sign))
        for x, step in steps.items():
            for limit in limits:
                yield from claims.comparisons(x, limit)
                if k.head in nodes.support(limit):  # such as the place of the best item so far
                    lowest = Substitution({k: 0})(limit)
                    passed = f.both(f.at_most(lowest, x), f.less(x, limit))
                    yield f.either(f.equal(x, step.entry), passed)
        for test in _tests(probe.completed, set()):
            yield from (f.nonnegative(f.add(test, slack)) for slack in (0, 1))


def _comparable(values: Sequence[Value]) -> tuple[list[Int], list[v.Qubit]]:
    """The integers and lengths in some values, and the qubits that are not in arrays."""
    parts = [part for value in values for _, part in claims.leaves(shape_of(value), value)]
    sizes = [part.length if isinstance(part, v.Array) else part for part in parts]
    limits = dict.fromkeys(each for each in sizes if isinstance(each, Term) or type(each) is int)
    return list(limits)[:_MAX_LIMITS], [part for part in parts if isinstance(part, v.Qubit)]


def _tests(formula: Truth, seen: set[Formula]) -> Iterator[Int]:
    """The terms that `formula` compares with zero."""
    if isinstance(formula, Formula) and formula not in seen:
        seen.add(formula)
        if formula.kind is Kind.AND or formula.kind is Kind.OR:
            for each in formula.args:
                yield from _tests(each, seen)
        else:
            yield formula.args[0]
            if formula.kind is not Kind.GE:
                yield f.subtract(0, formula.args[0])
