"""What a loop keeps true of the values that have no closed form.

For `while low < high { …; low += 1; high -= 1; }` with unknown steps, a proof may need `low ≥ 0`,
or that `low` was smaller in every earlier iteration. Such facts are costly to find and seldom
needed, so they are put on the path as lemmas, and worked out only when a proof has failed without
them. There are four: about the present iteration, about all earlier ones, about any two of them,
and about all the items of an array.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from itertools import combinations, islice

from qsharp_core.borrow import budgets
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.rewriting import substitute
from qsharp_core.borrow.domain.shapes import Simple, TupleShape, shape_of
from qsharp_core.borrow.domain.slots import same
from qsharp_core.borrow.domain.values import Indices, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic import nodes
from qsharp_core.borrow.logic.nodes import Formula, Int, Kind, Symbol, Term, Truth
from qsharp_core.borrow.logic.paths import PathCondition, Reason
from qsharp_core.borrow.logic.prover import Effort, Prover
from qsharp_core.borrow.logic.substitution import Substitution
from qsharp_core.borrow.run import houdini
from qsharp_core.borrow.run.houdini import Candidate, Lemmas, Subject, Surroundings
from qsharp_core.borrow.run.transition import Carried, Step, Transition


class Invariants:
    """`steps` and `unsolved` are filled in by the caller, before any fact is asked for."""

    def __init__(
        self,
        prover: Prover,
        transition: Transition,
        carried: Sequence[Carried],
        steps: dict[Term, Step],
        unsolved: Sequence[Carried],
    ) -> None:
        self._prover, self._transition, self._carried = prover, transition, carried
        self._steps, self._unsolved = steps, unsolved
        self._position, self._earlier, self._later = (v.position_variable() for _ in range(3))
        self._signs: dict[bool, dict[Term, list[int]]] = {}

    def facts(self, context: Indices) -> list[Truth]:
        return [self._lemmas.hold(context)]

    @cached_property
    def _lemmas(self) -> Lemmas:
        transition, moving = self._transition, {atom.head for atom in self._steps}
        lemmas, earlier, later = Lemmas(transition.context), self._earlier, self._later
        guarded = nodes.support(transition.completed) if transition.is_guarded else set()
        # Each is there twice: as it is without a search for invariants, and with what that finds.
        for cheap in (True, False) if self._carried else (True,):
            if self._carried:
                about = moving | {transition.counter.head}
                lemmas.add(partial(self._present, cheap), about, cheap=cheap)
            if moving or transition.is_guarded:
                lemmas.add(partial(self._past, cheap), moving | guarded, earlier, cheap=cheap)
            if moving:
                lemmas.add(partial(self._order, cheap), moving, earlier, later, cheap=cheap)
        return self._about_items(lemmas, lambda: self._kept[1]) if self._unsolved else lemmas

    def _invariant(self, is_cheap: bool) -> Truth:
        """What moves one way only stays on that side of its first value. Houdini may find more."""
        if not is_cheap:
            return self._kept[0]
        return f.every(
            f.nonnegative(f.multiply(sign, f.subtract(atom, self._steps[atom].entry)))
            for atom, signs in self._directions(is_cheap).items()
            for sign in signs
        )

    def _about_items(
        self, lemmas: Lemmas, state: Callable[[], Truth], cheap: bool = False
    ) -> Lemmas:
        about = [symbol for each in self._unsolved for symbol in each.template.symbols]
        return lemmas.add(state, about, self._position, cheap=cheap)

    def _present(self, is_cheap: bool) -> Truth:
        """The invariant holds, and each integer is at its first value or one step from its last."""
        k, invariant = self._transition.counter, self._invariant(is_cheap)
        before = Substitution({k: f.subtract(k, 1)})
        first = f.every(f.equal(atom, step.entry) for atom, step in self._steps.items())
        later = f.every(f.equal(x, before(step.following)) for x, step in self._steps.items())
        stepped = f.both(later, before(f.both(self._transition.completed, invariant)))
        lone = (each for each in self._carried if each.template.shape is Simple.QUBIT)
        origins = not is_cheap or f.every(map(self._origin, lone))
        return f.both(invariant, f.select(f.is_zero(k), first, stepped), origins)

    def _origin(self, qubit: Carried) -> Truth:
        """A qubit is the one that it was at first, or the one that its last change made it."""
        if not qubit.template.scalars:
            return True
        k, last = self._transition.counter, Symbol("last", natural=True)(*self._transition.context)
        then = Substitution({k: last})
        changed = f.both(self._transition.completed, f.negate(same(qubit.general, qubit.following)))
        since = same(qubit.general, substitute(qubit.following, then))
        return f.either(
            same(qubit.general, qubit.entry), f.both(f.less(last, k), then(changed), since)
        )

    def _past(self, is_cheap: bool) -> Truth:
        """Each earlier iteration ran to its end, and what moves one way has not moved back."""
        k, earlier = self._transition.counter, self._earlier
        then = Substitution({k: earlier})
        ran = then(f.both(self._transition.completed, self._invariant(is_cheap)))
        return f.implies(f.less(earlier, k), f.both(ran, self._moved(earlier, k, is_cheap)))

    def _order(self, is_cheap: bool) -> Truth:
        """Nor had it moved back by any iteration in between."""
        k, earlier, later = self._transition.counter, self._earlier, self._later
        between = f.both(f.less(earlier, later), f.at_most(later, k))
        return f.implies(between, self._moved(earlier, later, is_cheap))

    def _moved(self, earlier: Term, later: Term, is_cheap: bool) -> Truth:
        then, now = (Substitution({self._transition.counter: each}) for each in (earlier, later))
        is_next = f.equal(f.add(earlier, 1), later)
        facts = []
        for atom, signs in self._directions(is_cheap).items():
            gap = f.subtract(now(atom), then(self._steps[atom].following))
            facts += [f.nonnegative(f.multiply(sign, gap)) for sign in signs]
            facts.append(f.implies(is_next, f.is_zero(gap)))
        return f.every(facts)

    def _directions(self, is_cheap: bool) -> dict[Term, list[int]]:
        """For each integer, 1 if it never falls and -1 if it never rises."""

        def keeps_to(atom: Term, sign: int) -> bool:
            change = f.multiply(sign, f.subtract(self._steps[atom].following, atom))
            if not is_cheap and sign in self._directions(True)[atom]:
                return True
            return self.always(f.nonnegative(change), is_cheap or self._kept[0], Effort.THOROUGH)

        if is_cheap not in self._signs:
            signs = {x: [sign for sign in (1, -1) if keeps_to(x, sign)] for x in self._steps}
            self._signs[is_cheap] = signs
        return self._signs[is_cheap]

    def always(self, claim: Truth, given: Truth = True, effort: Effort = Effort.QUICK) -> bool:
        """Whether `claim` holds of every iteration that runs to its end."""
        return self._prover.proves(self._iteration(given), claim, effort)

    def _iteration(self, *assumed: Truth) -> PathCondition:
        path = self._transition.base
        for fact in *assumed, self._transition.completed:
            path = path.extended(fact, Reason.GUARD)
        return path

    @cached_property
    def _kept(self) -> tuple[Truth, Truth]:
        """The candidates that hold by induction: those about scalars, and those about items.

        Each is stated three times: as the loop is entered, at iteration k, and one iteration on.
        """
        k, steps = self._transition.counter, self._steps
        distinct = dict.fromkeys(each for each in self._guesses() if isinstance(each, Formula))
        guesses = list(islice(distinct, budgets.INVARIANT_CANDIDATES))
        start = Substitution({k: 0} | {atom: step.entry for atom, step in steps.items()})
        onwards = Substitution({k: f.add(k, 1)} | {x: step.following for x, step in steps.items()})
        present = self._candidates(guesses, Substitution({}), [x.general for x in self._unsolved])
        first = self._candidates(guesses, start, [x.entry for x in self._unsolved])
        following = self._candidates(guesses, onwards, [x.following for x in self._unsolved])

        def assumed(numbers: Sequence[int]) -> tuple[Truth, Truth]:
            scalars = f.every(present[n].assumed for n in numbers if n < len(guesses))
            return scalars, f.every(present[n].assumed for n in numbers if n >= len(guesses))

        def check(numbers: list[int]) -> tuple[PathCondition, Sequence[Candidate]]:
            scalars, items = assumed(numbers)
            context = self._transition.context
            lemmas = self._about_items(Lemmas(context), lambda: items, cheap=True)
            hypothesis = items is True or lemmas.hold(context)
            return self._iteration(scalars, hypothesis), following

        initially = houdini.proved(self._prover, self._transition.base, first, range(len(first)))
        return assumed(houdini.inductive(self._prover, initially, check))

    def _candidates(
        self, guesses: Sequence[Truth], when: Substitution, arrays: Sequence[Value]
    ) -> list[Candidate]:
        return houdini.plain(map(when, guesses)) + self._items(when, arrays)

    def _items(self, when: Substitution, values: Sequence[Value]) -> list[Candidate]:
        transition, unsolved = self._transition, self._unsolved
        if not unsolved:
            return []
        limits, qubits = _comparable([*transition.surroundings, *(each.entry for each in unsolved)])
        around = Surroundings(
            [*filter(transition.is_fixed, limits)], [*filter(transition.is_fixed, qubits)]
        )
        counters = [x.general for x in self._carried if x.general in self._steps]
        around = around._replace(cursors=[when(v.as_int(each)) for each in counters])
        roots = list({root: None for each in unsolved for root in each.template.roots})
        whole = Subject(TupleShape(tuple(each.template.shape for each in unsolved)), roots)
        return houdini.about_items(whole, tuple(values), transition.context, self._position, around)

    def _guesses(self) -> Iterator[Truth]:
        """Formulas over the carried values, the counter and what is fixed, and nothing else."""
        transition, steps, k = self._transition, self._steps, self._transition.counter
        moving = {atom.head for atom in steps}
        scalars = {scalar.symbol for each in self._carried for scalar in each.template.scalars}
        allowed = moving | scalars | {k.head}
        for guess in self._any_guesses():
            symbols = nodes.support(guess)
            changing = {symbol for symbol in symbols if symbol.serial > transition.born}
            if changing and changing <= allowed:
                yield guess

    def _any_guesses(self) -> Iterator[Truth]:
        """The kinds of fact that loops over registers usually keep, the likeliest first."""
        transition, steps, k = self._transition, self._steps, self._transition.counter
        limits, qubits = _comparable(
            [*(x.general for x in self._carried), *transition.surroundings]
        )
        pairs = (pair for pair in combinations(qubits, 2) if steps)
        yield from (f.negate(same(a, b)) for a, b in pairs)
        for x, (entry, _) in steps.items():
            yield from (f.at_most(entry, x), f.at_most(x, entry), f.nonnegative(x), f.less(0, x))
            yield from (f.at_most(x, f.add(entry, k)), f.at_most(f.subtract(entry, k), x))
            yield f.less(x, f.power(k))  # A number that is built bit by bit.
        for (x, first), (y, second) in combinations(steps.items(), 2):
            for sign in 1, -1:
                yield f.equal(f.add(x, y, sign), f.add(first.entry, second.entry, sign))
        for x, step in steps.items():
            for limit in limits:
                yield from houdini.comparisons(x, limit)
                if k.head in nodes.support(limit):  # The place of the best item so far.
                    lowest = Substitution({k: 0})(limit)
                    passed = f.both(f.at_most(lowest, x), f.less(x, limit))
                    yield f.either(f.equal(x, step.entry), passed)
        for test in _tests(transition.completed, set()):
            yield from (f.nonnegative(f.add(test, slack)) for slack in (0, 1))


def _comparable(values: Sequence[Value]) -> tuple[list[Int], list[v.Qubit]]:
    """The integers and lengths in some values, and the qubits that are not in arrays."""
    parts = [part for value in values for _, part in houdini.leaves(shape_of(value), value)]
    sizes = [part.length if isinstance(part, v.Array) else part for part in parts]
    limits: dict[Int, None] = {x: None for x in sizes if isinstance(x, Term) or type(x) is int}
    return list(limits)[: budgets.INVARIANT_LIMITS], [
        part for part in parts if isinstance(part, v.Qubit)
    ]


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
