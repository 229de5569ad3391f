"""Closed forms for what a loop's variables hold as iteration k begins.

The transition gives each variable as x′ = F(x, k), where the unknown x stands for its value at k.
The usual forms of F are solved outright:

    x′ = x + c                    x₀ + c·k                  here
    x′ = 2x                       x₀ · 2ᵏ                   here
    xs′ = xs + E(k)               xs₀ + E(0) + … + E(k−1)   `array_forms`
    xs′ = xs w/ i(k) <- e(k)      the last write, if any    `array_forms`

That covers `Mapped`, `Zipped`, `Filtered`, `Flattened`, `Excluding` and whatever users write in the
same way, so no array function needs a trusted model. Any other variable keeps its unknown, and
`invariants` infers facts about that lazily, when a proof needs them.
"""

from collections.abc import Callable, Iterator
from functools import partial

from qsharp_core.borrow import budgets
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.rewriting import substitute, symbols_in
from qsharp_core.borrow.domain.shapes import Simple
from qsharp_core.borrow.domain.values import Array, Patch, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic import nodes
from qsharp_core.borrow.logic.nodes import Axiom, Int, Symbol, Term, Truth
from qsharp_core.borrow.logic.prover import Prover
from qsharp_core.borrow.logic.substitution import Substitution
from qsharp_core.borrow.run.array_forms import ArrayForms
from qsharp_core.borrow.run.invariants import Invariants
from qsharp_core.borrow.run.transition import Carried, Step, Transition
from qsharp_core.terms import Var


class Recurrence:
    def __init__(self, prover: Prover, transition: Transition, carried: dict[Var, Carried]) -> None:
        self.transition = transition
        self._open: dict[Term, Step] = {}
        """The unknowns, for integers and lengths, that have no exact closed form so far."""
        self._solutions: dict[Term, Int] = {}
        """What to put in for an unknown. One that is only monotonic is here and in `_open` too."""
        self._unsolved: list[Carried] = []
        """The variables whose items or qubits are left to the search for invariants."""
        self._invariants = Invariants(
            prover, transition, list(carried.values()), self._open, self._unsolved
        )
        self._arrays = ArrayForms(transition, self._invariants, self._open, self._solutions)
        for each in carried.values():
            for scalar in each.template.scalars:
                step = Step(scalar.read(each.entry), scalar.read(each.following))
                self._open[scalar.symbol(*transition.context)] = step
        # Solving one integer can make the step of another a constant, so repeat while any is
        # solved.
        while any(self._solve_integer(atom, step) for atom, step in self._open.items()):
            pass
        for atom, step in self._open.items():
            self._note_monotonic(atom, step)
        self._forms = {
            var: self._form(each, each.entry, each.general, each.following)
            for var, each in carried.items()
        }
        if self._unsolved:
            # With `mutable spare : Qubit`, the invariant may be that `spare` is not in the array.
            self._unsolved += [x for x in carried.values() if x.template.shape is Simple.QUBIT]

    def values(self, number: Int) -> dict[Var, Value]:
        """What the variables hold as iteration `number` begins."""
        return {var: form(number) for var, form in self._forms.items()}

    def facts(self, number: Int) -> Iterator[Truth]:
        """What holds once `number` iterations have run to their end."""
        if self.transition.completed is False:
            yield f.is_zero(number)
        else:
            yield from self._arrays.facts(number)
            yield from self._invariants.facts(self.transition.at(number))

    def solved(self, value: Value) -> Value:
        """A value of the transition, with the closed forms put in for the unknown integers."""
        return substitute(value, Substitution(self._solutions))

    # Integers

    def _solve_integer(self, atom: Term, step: Step) -> bool:
        k, following = self.transition.counter, Substitution(self._solutions)(step.following)
        change = f.subtract(following, atom)
        if self.transition.is_fixed(change):
            self._settle(atom, f.add(step.entry, f.multiply(change, k)))
            return True
        constant, coefficients = f.linear(following)
        ratio = coefficients.get(atom, 0)
        if not constant and len(coefficients) == 1 and ratio > 0 and ratio.bit_count() == 1:
            doublings = f.multiply(ratio.bit_length() - 1, k)
            self._settle(atom, f.multiply(step.entry, f.power(doublings)))
            return True
        return False

    def _settle(self, atom: Term, solution: Int) -> None:
        """Record a solution, with an axiom for the terms that still mention the unknown.

        Axioms are assumed even for iterations that never run, where the solution for a length may
        be negative. That would be a contradiction, so the equation is stated only where it is not.
        """
        del self._open[atom]
        self._solutions[atom] = solution
        tied = f.implies(not atom.natural or f.nonnegative(solution), f.equal(atom, solution))
        atom.head.axiom = Axiom(self.transition.context, lambda: tied)

    def _note_monotonic(self, atom: Term, step: Step) -> None:
        """`at += Length(part)` never falls, so `at` is its first value plus a natural number."""
        change = f.subtract(Substitution(self._solutions)(step.following), atom)
        for sign in () if atom.natural else (1, -1):
            if nodes.is_natural(f.multiply(sign, change)):
                gain = Symbol("gain", natural=True)
                gain.magnitude = atom.head.magnitude  # It may be as large: see `overflow`.
                self._solutions[atom] = f.add(step.entry, gain(*self.transition.context), sign)
                tied = partial(f.equal, atom, self._solutions[atom])
                atom.head.axiom = gain.axiom = Axiom(self.transition.context, tied)
                return

    # Whole values

    def _form(
        self, whole: Carried, entry: Value, general: Value, following: Value
    ) -> Callable[[Int], Value]:
        """A part of the variable `whole`, as a function of the number of the iteration.

        The part is `entry` before the loop, `general` as iteration k begins, and `following` after.
        """
        # All untracked doubles are the one object `OPAQUE`, so there identity shows nothing.
        if following is general and general is not v.OPAQUE:
            return lambda _: entry
        if isinstance(general, tuple):
            parts = zip(v.as_tuple(entry), general, v.as_tuple(following), strict=True)
            forms = [self._form(whole, *each) for each in parts]
            return lambda number: tuple([form(number) for form in forms])
        if isinstance(general, Array):
            if form := self._array_form(whole, v.as_array(entry), general, v.as_array(following)):
                return form
            if whole not in self._unsolved:
                self._unsolved.append(whole)
        return lambda number: self.transition.value_during(self.solved(general), number)

    def _array_form(
        self, whole: Carried, entry: Array, general: Array, following: Array
    ) -> Callable[[Int], Array] | None:
        if general in v.parts_of(following) and following.size <= budgets.VIEW_DEPTH:
            form = self._arrays.grown(entry, general, following)
            if isinstance(general.length, Term) and general.length in self._open:
                self._settle(general.length, form(self.transition.counter).length)
            return form
        patch = v.difference(following, general)
        if patch and not _moves_items(patch, whole):
            return self._arrays.patched(entry, general, patch)
        return None


def _moves_items(patch: Patch, carried: Carried) -> bool:
    """Whether the new items are made from the array's own, as in a swap."""
    template = carried.template
    own = set(template.symbols) - {scalar.symbol for scalar in template.scalars}
    return not own.isdisjoint(symbols_in(patch.item(v.position_variable())))
