"""What a loop's assignables hold as iteration k begins.

A probe gives each as x′ = F(x, k), where x stands for its true value at k. The usual forms of F are
solved outright:

    x′ = x + c      x′ = 2x      xs′ = xs + E(k)      xs′ = E(k) + xs      xs′ = xs w/ i(k) <- e(k)

where E may be empty or of any length. That covers `Mapped`, `Zipped`, `Filtered`, `Flattened`,
`Excluding` and whatever users write in that way, so no array function needs a trusted model. All
else stays general, and `invariants` finds out about it if a proof asks.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeAlias

from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.rewriting import put, substitute, symbols_in
from qsharp_core.borrow.domain.shapes import Indices, Simple
from qsharp_core.borrow.domain.values import Array, Patch, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic import nodes
from qsharp_core.borrow.logic.laws import solve
from qsharp_core.borrow.logic.nodes import Int, Law, Symbol, Term, Truth
from qsharp_core.borrow.logic.prover import Prover
from qsharp_core.borrow.logic.substitution import Substitution
from qsharp_core.borrow.run.claims import lemma
from qsharp_core.borrow.run.invariants import Carried, Invariants, Probe, Step
from qsharp_core.terms import Var

_MAX_DEPTH = 24
"""How many arrays may lie under one that is solved for."""

_Form: TypeAlias = Callable[[Int], Value]
"""A value, given the number of the iteration."""


class Recurrence:
    def __init__(self, prover: Prover, probe: Probe, carried: dict[Var, Carried]) -> None:
        self.probe = probe
        self._k = probe.counter
        self._open: dict[Term, Step] = {}
        self._solved: dict[Term, Int] = {}
        self._reached: Symbol | None = None
        for each in carried.values():
            for scalar in each.template.scalars:
                step = Step(scalar.read(each.entry), scalar.read(each.following))
                self._open[scalar.symbol(*probe.context)] = step
        # Solving one may fix the step of another.
        while any(self._solve(atom, step) for atom, step in self._open.items()):
            pass
        for atom, step in self._open.items():
            self._note_drift(atom, step)
        self.compounds = any(
            other is not atom and other in self._open
            for atom, step in self._open.items()
            for other in f.linear(step.following)[1]
            if len(f.linear(step.following)[1]) > 1
        )
        """Whether its integers feed each other, as Fibonacci's do, and so may grow fast."""
        self._loose: list[Carried] = []
        """What holds an array whose items were not solved for."""
        self._forms = {
            var: self._form(each, each.entry, each.general, each.following)
            for var, each in carried.items()
        }
        if self._loose:  # a lone qubit may have to stay out of such an array
            lone = (each for each in carried.values() if each.template.shape is Simple.QUBIT)
            self._loose.extend(lone)
        self._invariants = Invariants(
            prover, probe, list(carried.values()), self._open, self._loose
        )

    def values(self, number: Int) -> dict[Var, Value]:
        return {var: form(number) for var, form in self._forms.items()}

    def facts(self, number: Int) -> Iterator[Truth]:
        """What holds once `number` iterations have run to their end."""
        if self.probe.completed is False:
            yield f.is_zero(number)
            return
        if self._reached:
            yield f.less(0, self._reached(*self._at(number)))
        yield from self._invariants.facts(self._at(number))

    def _at(self, number: Int, *more: Int) -> Indices:
        return *self.probe.trail, number, *more

    def closed(self, value: Value) -> Value:
        """`value`, from the probe, with what has been solved put in."""
        return substitute(value, Substitution(self._solved))

    def _during(self, value: Value, number: Int) -> Value:
        return put(value, self._k, number)

    # Integers

    def _solve(self, atom: Term, step: Step) -> bool:
        following = self.closed(step.following)
        change = f.subtract(following, atom)
        if self.probe.is_fixed(change):
            self._settle(atom, f.add(step.entry, f.multiply(change, self._k)))
            return True
        constant, coefficients = f.linear(following)
        ratio = coefficients.get(atom, 0)
        if not constant and len(coefficients) == 1 and ratio > 0 and ratio.bit_count() == 1:
            doublings = f.multiply(ratio.bit_length() - 1, self._k)
            self._settle(atom, f.multiply(step.entry, f.power(doublings)))
            return True
        return False

    def _note_drift(self, atom: Term, step: Step) -> None:
        """What plainly moves one way only is its first value, give or take a natural number."""
        for sign in () if atom.natural else (1, -1):
            if nodes.is_natural(f.multiply(sign, f.subtract(self.closed(step.following), atom))):
                drift = Symbol("drift", natural=True)
                self._solved[atom] = f.add(step.entry, drift(*self.probe.context), sign)
                law = partial(f.equal, atom, self._solved[atom])
                atom.head.law = drift.law = Law(self.probe.context, law)
                return

    def _settle(self, atom: Term, term: Int) -> None:
        del self._open[atom]
        self._solved[atom] = term
        law = f.implies(not atom.natural or f.nonnegative(term), f.equal(atom, term))
        atom.head.law = Law(self.probe.context, lambda: law)

    # Arrays

    def _form(self, whole: Carried, entry: Value, general: Value, following: Value) -> _Form:
        if following is general and general is not v.OPAQUE:
            return lambda _: entry
        if isinstance(general, tuple):
            forms = [
                self._form(whole, *each) for each in zip(entry, general, following, strict=True)
            ]
            return lambda number: tuple([form(number) for form in forms])
        if isinstance(general, Array):
            if form := self._grown(entry, general, following):
                return form
            patch = v.difference(following, general)
            if patch and not _reads(patch, whole):
                return self._patched(entry, patch)
            if whole not in self._loose:
                self._loose.append(whole)
        return lambda number: self._during(self.closed(general), number)

    def _grown(self, entry: Array, general: Array, following: Array) -> _Form | None:
        parts = v.parts_of(following)
        if general not in parts or following.size > _MAX_DEPTH:
            return None
        cut = parts.index(general)
        front = self._pieces(v.concatenate(parts[:cut]), backwards=True)
        back = self._pieces(v.concatenate(parts[cut + 1 :]), backwards=False)

        def form(number: Int) -> Array:
            return v.concatenate((front(number), entry, back(number)))

        if isinstance(general.length, Term) and general.length in self._open:
            self._settle(general.length, form(self._k).length)
        return form

    def _pieces(self, piece: Array, *, backwards: bool) -> Callable[[Int], Array]:
        """E(0) + … + E(k − 1), or the same pieces with the last first."""
        if piece.length == 0:
            return lambda _: piece
        size, offset = self.closed(piece.length), v.position_variable()
        place = f.subtract(size, f.add(offset, 1)) if backwards else offset
        item = self.closed(piece.at(0 if size == 1 else place))
        total, locate = self._regular(size) if self.probe.is_fixed(size) else self._ragged(size)

        def form(number: Int) -> Array:
            length = total(number)

            def at(position: Int) -> Value:
                rank = f.subtract(length, f.add(position, 1)) if backwards else position
                iteration, within = locate(number, rank)
                return substitute(item, Substitution({self._k: iteration, offset: within}))

            return v.View(length, at, piece.size + 1)

        return form

    @staticmethod
    def _regular(size: Int) -> tuple[Callable[[Int], Int], Callable[[Int, Int], tuple[Int, Int]]]:
        return (
            lambda number: f.multiply(size, number),
            lambda _, rank: (f.quotient(rank, size), f.remainder(rank, size)),
        )

    def _ragged(
        self, size: Int
    ) -> tuple[Callable[[Int], Int], Callable[[Int, Int], tuple[Int, Int]]]:
        """Item j was put there by some iteration g, as item h of its piece: j = total(g) + h."""
        total, source, offset = (Symbol(name, natural=True) for name in ("total", "g", "h"))
        so_far, rank = total(*self.probe.context), v.position_variable()
        self._open[so_far] = Step(0, f.add(so_far, size))
        params = self._at(self._k, rank)
        g, h = source(*params), offset(*params)

        def law() -> Truth:
            known = self._invariants.facts(self.probe.context)
            added = f.both(self.closed(self.probe.completed), f.less(0, size), *known)
            placed = f.both(
                f.less(h, self._during(size, g)), f.equal(rank, f.add(total(*self._at(g)), h))
            )
            return f.implies(
                f.less(rank, so_far), f.both(f.less(g, self._k), placed, self._during(added, g))
            )

        source.law = offset.law = Law(params, law)
        return (
            lambda number: total(*self._at(number)),
            lambda number, at: (source(*self._at(number, at)), offset(*self._at(number, at))),
        )

    def _patched(self, entry: Array, patch: Patch) -> _Form:
        """Position j has been `written` if some iteration covers it, and `last` is the latest."""
        reached = self._reached = self._reached or Symbol("reached", natural=True)
        written, last = Symbol("written", natural=True), Symbol("last", natural=True)
        k, position = self._k, v.position_variable()
        params = self._at(k, position)
        covers, item = self.closed((patch.covers(position), patch.item(position)))
        positions = [self.closed(each) for each in dict.fromkeys(patch.positions)]

        def law() -> Truth:
            hit, when = f.less(0, written(*params)), last(*params)
            wrote = f.both(covers, self.closed(self.probe.completed))
            suspects = [solve(each, position, k) for each in positions] + [0]
            seen = f.some(
                f.both(f.within(suspect, k), self._during(covers, suspect))
                for suspect in suspects
                if suspect is not None
            )
            seen = f.either(
                seen, *(self._is_swept(each, patch, position) for each in patch.positions)
            )
            told: Truth = True
            if None in suspects:  # leave it to the prover to pick iterations
                other = v.position_variable()
                whenever = f.implies(f.both(f.less(other, k), self._during(covers, other)), hit)
                told = lemma(params, lambda: whenever, [written], other)(params)
            exactly = f.implies(hit, f.both(f.less(when, k), self._during(wrote, when)))
            return f.implies(
                f.less(0, reached(*self._at(k))), f.both(exactly, f.implies(seen, hit), told)
            )

        written.law = Law(params, law)

        def form(number: Int) -> Array:
            whole = Patch(
                lambda at: f.less(0, written(*self._at(number, at))),
                lambda at: substitute(
                    item, Substitution({k: last(*self._at(number, at)), position: at})
                ),
                tuple(self._during(each, 0) for each in positions),
            )
            return v.Patched(entry, whole, entry.size + 1)

        return form

    def _is_swept(self, cursor: Int, patch: Patch, position: Term) -> Truth:
        """Whether `position` is behind a cursor that moves on only by one, and on writing."""
        if not isinstance(cursor, Term) or cursor not in self._open:
            return False
        entry, following = self._open[cursor]
        writes = f.both(f.equal(following, f.add(cursor, 1)), patch.covers(cursor))
        steady = f.either(f.at_most(following, cursor), writes)
        if not self._invariants.always(steady):
            return False
        return f.both(f.at_most(entry, position), f.less(position, cursor))


def _reads(patch: Patch, carried: Carried) -> bool:
    """Whether the new items are made from the array's own, as in a swap."""
    template = carried.template
    own = set(template.symbols) - {scalar.symbol for scalar in template.scalars}
    return not own.isdisjoint(symbols_in(patch.item(v.position_variable())))
