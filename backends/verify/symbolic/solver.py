"""Z3, for the questions that folding leaves open.

A question is put first over the integers, which is quick but may not settle it, and then over bit
vectors. Z3 works under a resource count rather than a clock, so a verdict repeats. One question has
a budget and so has the whole module; past either, the answer is "perhaps".
"""

from collections.abc import Iterable, Sequence
from enum import Enum, auto
from functools import cached_property
from typing import Any

from qsharp_core.backends.verify.symbolic import terms
from qsharp_core.backends.verify.symbolic.bitvectors import BitVectorTranslation
from qsharp_core.backends.verify.symbolic.integers import IntegerTranslation
from qsharp_core.backends.verify.symbolic.terms import GENERALIZED, FreeSymbol, Int, SymbolicTerm

MODULE_BUDGET = 12_000_000
_QUESTION_BUDGET = 9_000_000
_INTEGER_QUESTION_BUDGET = 200_000
_OVERHEAD = 5_000
"""What setting a question up is charged, so that many easy ones exhaust the budget too."""
_OVERHEAD_PER_TERM = 50
_OVERHEAD_PER_DIVISION = 50_000
_MANY_OUTCOMES = 24
_SMALL = 64
"""A witness reads better with inputs below this."""


class Satisfiability(Enum):
    NEVER = auto()
    PERHAPS = auto()


Assignment = dict[SymbolicTerm, Int]
"""A value for each symbol of a condition, under which the condition holds."""
Witness = dict[str, int]
"""Values of the named inputs on a run that really happens."""


class PathSolver:
    def __init__(
        self, budget: int = MODULE_BUDGET, *, per_question: int = _QUESTION_BUDGET
    ) -> None:
        self._per_question = per_question
        self._answers: dict[SymbolicTerm, Assignment | Satisfiability] = {}
        self._integers = IntegerTranslation()
        self._budget = budget
        self._counted = 0

    @cached_property
    def _z3(self) -> Any:
        import z3

        return z3

    @cached_property
    def _context(self) -> Any:
        return self._z3.Context()

    @cached_property
    def _vectors(self) -> BitVectorTranslation:
        return BitVectorTranslation(self._z3, self._context)

    def impossible(self, condition: Int) -> bool:
        return self._satisfy(condition) is Satisfiability.NEVER

    def plainly_impossible(self, condition: Int) -> bool:
        """Whether the quick attempt alone shows that `condition` never holds."""
        if isinstance(condition, int) or self._budget <= 0:
            return condition == 0
        return self._over_integers(list(terms.subterms(condition))) is Satisfiability.NEVER

    def reach(self, path: Int, event: Int) -> Satisfiability | Witness:
        """Whether `event` happens on `path`: never, perhaps, or on a run that we can show."""
        goal = terms.both(path, event)
        # The event alone is a smaller question, and its answer serves other paths too.
        if self.impossible(event) or self.impossible(goal):
            return Satisfiability.NEVER
        real = terms.both(goal, terms.negate(GENERALIZED))
        if isinstance(model := self._satisfy(real), Satisfiability):
            return Satisfiability.PERHAPS
        inputs = [
            t for t in terms.subterms(goal) if isinstance(t, FreeSymbol) and not t.approximate
        ]
        named = sorted((symbol for symbol in inputs if symbol.name), key=lambda s: s.born)
        simpler = self._satisfy(terms.both(real, *(terms.below(s, _SMALL, s.bits) for s in named)))
        model = model if isinstance(simpler, Satisfiability) else simpler
        values: Assignment = {symbol: model.get(symbol, 0) for symbol in inputs}
        # These inputs must bring the event about whatever the lost values are.
        is_approximate = isinstance(goal, SymbolicTerm) and goal.approximate
        if is_approximate and not self.impossible(terms.negate(terms.substitute(goal, values))):
            return Satisfiability.PERHAPS
        return {s.name: terms.signed(terms.bounds(values[s])[0], max(s.bits, 2)) for s in named}

    def doubted(self, premise: Int, claims: Sequence[Int]) -> set[int]:
        """The positions of some claims that may fail under `premise`; none if all follow."""
        if false := {position for position, claim in enumerate(claims) if claim == 0}:
            return false
        model = self._satisfy(terms.both(premise, terms.negate(terms.both(*claims))))
        if model is Satisfiability.NEVER:
            return set()
        if isinstance(model, Satisfiability):
            # One claim that is too hard must not take the easy ones with it.
            failures = (terms.both(premise, terms.negate(claim)) for claim in claims)
            return {at for at, each in enumerate(failures) if not self.plainly_impossible(each)}
        # Folding may have dropped a symbol from the question, and any value then does for it.
        model = dict.fromkeys(_symbols(terms.subterms(*claims)), 0) | model
        failing = {at for at, claim in enumerate(claims) if terms.substitute(claim, model) == 0}
        return failing or set(range(len(claims)))

    def _satisfy(self, condition: Int) -> Assignment | Satisfiability:
        if isinstance(condition, int):
            return {} if condition else Satisfiability.NEVER
        if condition not in self._answers:
            if self._budget <= 0:
                return Satisfiability.PERHAPS
            parts = list(terms.subterms(condition))
            answer = self._over_integers(parts)
            self._answers[condition] = (
                self._over_vectors(parts) if answer is Satisfiability.PERHAPS else answer
            )
        return self._answers[condition]

    def _over_integers(self, parts: list[SymbolicTerm]) -> Assignment | Satisfiability:
        """`parts` are the subterms of the condition, which is the last of them."""
        z3, solver = self._z3, self._new_solver(_INTEGER_QUESTION_BUDGET)
        self._budget -= len(parts) * _OVERHEAD_PER_TERM
        solver.from_string(self._integers.script(parts))
        if isinstance(found := self._check(solver), Satisfiability):
            return found
        model: Assignment = {}
        for symbol in _symbols(parts):
            constant = z3.Bool if symbol.bits == 1 else z3.Int
            value = found.eval(constant(self._integers.name(symbol), self._context), True)
            number = int(z3.is_true(value)) if symbol.bits == 1 else value.as_long()
            model[symbol] = number % (1 << symbol.bits)
        return model if terms.substitute(parts[-1], model) == 1 else Satisfiability.PERHAPS

    def _over_vectors(self, parts: list[SymbolicTerm]) -> Assignment | Satisfiability:
        if self._budget <= 0:
            return Satisfiability.PERHAPS
        vectors, symbols = self._vectors, _symbols(parts)
        # Z3 does not count the building of circuits, which is most of the cost of a division.
        divisions = sum(part.op[1:] in ("div", "rem") for part in parts)
        self._budget -= len(parts) * _OVERHEAD_PER_TERM + divisions * _OVERHEAD_PER_DIVISION
        # Among very many measurement outcomes, all zeros and all ones are the hardest to find.
        outcomes = [vectors.translate(s) for s in symbols if s.bits == 1 and s is not GENERALIZED]
        guesses = [[each == bit for each in outcomes] for bit in (0, 1)]
        for guess in [*guesses, []] if len(outcomes) > _MANY_OUTCOMES else [[]]:
            found = self._solve_vectors(vectors.holds(parts[-1]), *guess)
            if not isinstance(found, Satisfiability):
                return {s: found.eval(vectors.translate(s), True).as_long() for s in symbols}
        return Satisfiability(found)

    def _solve_vectors(self, *facts: Any) -> Any:
        if self._budget <= 0:
            return Satisfiability.PERHAPS
        solver = self._new_solver(self._per_question)
        solver.set("relevancy", 0)
        solver.add(*facts)
        found = self._check(solver)
        if isinstance(found, Satisfiability) or not self._vectors.remainders:
            return found
        solver.add(*self._vectors.remainders)
        return self._check(solver)

    def _new_solver(self, budget: int) -> Any:
        solver = self._z3.SimpleSolver(ctx=self._context)
        solver.set("rlimit", min(budget, self._budget))
        return solver

    def _check(self, solver: Any) -> Any:
        """Z3's model, or a `Satisfiability` if it finds none."""
        outcome = solver.check()
        counted = solver.statistics().get_key_value("rlimit count")
        self._budget -= counted - self._counted + _OVERHEAD
        self._counted = counted
        if outcome == self._z3.sat:
            return solver.model()
        return Satisfiability.NEVER if outcome == self._z3.unsat else Satisfiability.PERHAPS


def _symbols(parts: Iterable[SymbolicTerm]) -> list[SymbolicTerm]:
    return [part for part in parts if isinstance(part, FreeSymbol)]
