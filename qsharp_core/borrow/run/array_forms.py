"""Closed forms for an array that a loop extends, or overwrites in places.

Each answers one question: which iteration put the item at position j there? Where arithmetic can
say, the answer is a term. Where it cannot, it is a fresh function of j, with an axiom that states
what is known of that iteration.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.rewriting import substitute
from qsharp_core.borrow.domain.values import Array, Patch, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.axioms import atoms_in, solve
from qsharp_core.borrow.logic.nodes import Axiom, Formula, Int, Symbol, Term, Truth
from qsharp_core.borrow.logic.substitution import Substitution
from qsharp_core.borrow.run.houdini import Lemmas
from qsharp_core.borrow.run.invariants import Invariants
from qsharp_core.borrow.run.transition import Step, Transition


class _Layout(NamedTuple):
    """Where the pieces that the iterations add come to lie."""

    length: Callable[[Int], Int]
    """How many items so many iterations have added."""
    locate: Callable[[Int, Int], tuple[Int, Int]]
    """After so many iterations, which one added the item at a position, and where in its piece."""


class ArrayForms:
    def __init__(
        self,
        transition: Transition,
        invariants: Invariants,
        steps: dict[Term, Step],
        solutions: Mapping[Term, Int],
    ) -> None:
        self._transition, self._invariants, self._k = transition, invariants, transition.counter
        self._steps, self._solutions = steps, solutions
        self._turns: Term | None = None
        """How many iterations a run completes. The axioms say nothing of any later ones."""

    def facts(self, number: Int) -> Iterator[Truth]:
        if self._turns:
            yield f.at_most(number, self._turns)

    @property
    def _solved(self) -> Substitution:
        return Substitution(self._solutions)

    # xs′ = D(k) + xs + E(k)

    def grown(self, entry: Array, general: Array, following: Array) -> Callable[[Int], Array]:
        parts = v.parts_of(following)
        cut = parts.index(general)
        front = self._pieces(v.concatenate(parts[:cut]), backwards=True)
        back = self._pieces(v.concatenate(parts[cut + 1 :]), backwards=False)
        return lambda number: v.concatenate((front(number), entry, back(number)))

    def _pieces(self, piece: Array, *, backwards: bool) -> Callable[[Int], Array]:
        """E(0) + … + E(k − 1), or the same pieces with the last first."""
        if piece.length == 0:
            return lambda _: piece
        size, offset = self._solved(piece.length), v.position_variable()
        within = f.subtract(size, f.add(offset, 1)) if backwards else offset
        item = substitute(piece.at(0 if size == 1 else within), self._solved)
        layout = _regular(size) if self._transition.is_fixed(size) else self._ragged(size)

        def form(number: Int) -> Array:
            length = layout.length(number)

            def at(position: Int) -> Value:
                rank = f.subtract(length, f.add(position, 1)) if backwards else position
                iteration, place = layout.locate(number, rank)
                return substitute(item, Substitution({self._k: iteration, offset: place}))

            return v.View(length, at, piece.size + 1)

        return form

    def _ragged(self, size: Int) -> _Layout:
        """Pieces of differing sizes, as in `Filtered`, where each has one item or none.

        Item j was put there by some iteration g, as item h of its piece, so j = total(g) + h. That
        iteration ran to its end, which is how an item of `Filtered` is known to pass the test.
        """
        transition = self._transition
        total, source, offset = (Symbol(name, natural=True) for name in ("total", "g", "h"))
        so_far, j = total(*transition.context), v.position_variable()
        self._steps[so_far] = Step(0, f.add(so_far, size))
        params = transition.at(self._k, j)
        g, h = source(*params), offset(*params)

        def axiom() -> Truth:
            then, known = transition.during(g), self._invariants.facts(transition.context)
            added = f.both(self._solved(transition.completed), f.less(0, size), *known)
            placed = f.both(f.less(h, then(size)), f.equal(j, f.add(then(so_far), h)))
            return f.implies(f.less(j, so_far), f.both(f.less(g, self._k), placed, then(added)))

        source.axiom = offset.axiom = Axiom(params, axiom)
        return _Layout(
            lambda number: total(*transition.at(number)),
            lambda n, at: (source(*transition.at(n, at)), offset(*transition.at(n, at))),
        )

    # xs′ = xs w/ i(k) <- e(k)

    def patched(self, entry: Array, general: Array, patch: Patch) -> Callable[[Int], Array]:
        """Position j has been `written` if some iteration covers it, and `last` is the latest."""
        transition, k, j = self._transition, self._k, v.position_variable()
        iterations = self._turns = self._turns or Symbol("turns")(*transition.outer)
        written, last = Symbol("written", natural=True), Symbol("last", natural=True)
        params = transition.at(k, j)
        covers, item = self._solved(patch.covers(j)), substitute(patch.item(j), self._solved)
        positions = [self._solved(each) for each in dict.fromkeys(patch.positions)]

        def axiom() -> Truth:
            is_written, when = f.less(0, written(*params)), last(*params)
            wrote = transition.during(when)(f.both(covers, self._solved(transition.completed)))
            only_if = f.implies(is_written, f.both(f.less(when, k), wrote))
            # The converse needs an iteration to point to. For `xs[2 * k + 1] = …` that is found by
            # solving j = 2k + 1. Where there is no solving, the prover picks some for a lemma.
            writers = [solve(each, j, k) for each in positions] + [0]
            seen = [
                f.both(f.within(writer, k), transition.during(writer)(covers))
                for writer in writers
                if writer is not None
            ]
            seen += [self._is_behind_cursor(each, patch, j) for each in patch.positions]
            for_any, other = Lemmas(params), v.position_variable()
            if None in writers:
                by_other = f.both(f.less(other, k), transition.during(other)(covers))
                for_any.add(lambda: f.implies(by_other, is_written), [written], other, cheap=True)
            known = f.both(only_if, f.implies(f.some(seen), is_written), for_any.hold(params))
            return f.implies(f.at_most(k, iterations), known)

        written.axiom = Axiom(params, axiom)

        def form(number: Int) -> Array:
            whole = Patch(
                lambda at: f.less(0, written(*transition.at(number, at))),
                lambda at: substitute(
                    item, Substitution({k: last(*transition.at(number, at)), j: at})
                ),
                tuple(map(transition.during(0), positions)),
            )
            return v.Patched(entry, whole, entry.size + 1)

        self._define(general.at(j), lambda: form(k).at(j), params)
        return form

    def _define(self, unknown: Value, item: Callable[[], Value], params: v.Indices) -> None:
        """Say by an axiom what the array's unknown items are.

        The transition speaks of them, as in `if not used[i] { … }`, so what an earlier iteration
        tested can then be put to use.
        """
        if isinstance(unknown, Term):
            unknown.head.axiom = Axiom(params, lambda: _is(unknown, item()))
        elif isinstance(unknown, Formula):
            [flag] = [x for x in atoms_in(unknown, set()) if x.args == params]
            flag.head.axiom = Axiom(params, lambda: _is(unknown, item()))

    def _is_behind_cursor(self, cursor: Int, patch: Patch, position: Term) -> Truth:
        """In `if … { xs[at] = x; at += 1; }`, every position that `at` has passed is written."""
        if not isinstance(cursor, Term) or cursor not in self._steps:
            return False
        entry, following = self._steps[cursor]
        writes = f.both(f.equal(following, f.add(cursor, 1)), patch.covers(cursor))
        if not self._invariants.always(f.either(f.at_most(following, cursor), writes)):
            return False
        return f.both(f.at_most(entry, position), f.less(position, cursor))


def _is(unknown: Term | Formula, item: Value) -> Truth:
    if item is v.NOTHING:
        return True
    if isinstance(unknown, Term):
        return f.equal(unknown, v.as_int(item))
    return f.select(unknown, v.as_truth(item), f.negate(v.as_truth(item)))


def _regular(size: Int) -> _Layout:
    """Pieces of one size, as in `Mapped`."""
    return _Layout(
        lambda number: f.multiply(size, number),
        lambda _, rank: (f.quotient(rank, size), f.remainder(rank, size)),
    )
