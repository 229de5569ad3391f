"""Can a formula hold on a path? Asked of each tier in turn, cheapest first.

1. Its constructors have already folded it to `False`.
2. The linear solver, with the facts of the path that bear on it.
3. The linear solver, with all the facts, and with what loops and recursion keep true.
4. Z3, if that left a doubt.

Leaving out a fact can only turn "impossible" into "possible", so every cut-off here is sound.
"""

from enum import IntEnum
from math import prod
from typing import NamedTuple

from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic import laws, nodes
from qsharp_core.borrow.logic.linear import Model, Search, TooHard
from qsharp_core.borrow.logic.nodes import Formula, Kind, Law, Node, Symbol, Term, Truth
from qsharp_core.borrow.logic.paths import Path

_NEWEST = 12
"""How many steps of a long path are tried alone, before the rest."""
_QUICK_WORK = 1_500
_THOROUGH_WORK = 6_000
_SMT_WORK = 8_000
_SMT_FAILURE = 60_000
_MAX_ATOMS = 400
_MAX_INSTANCES = 80
_QUESTION_WORK = 400_000
_RESERVE = 12_000_000
_PATIENCE = 800_000
_LEAST_PATIENCE = 50_000


class Effort(IntEnum):
    QUICK = 2
    THOROUGH = 3
    """Z3 is asked only if the linear solver ran out of steps."""
    FULL = 4


class Answer(NamedTuple):
    possible: bool
    """False is a proof. True may only be the want of one."""
    model: Model | None = None
    genuine: bool = False
    """Whether `model` gives products, powers and bitwise operators their true values."""


IMPOSSIBLE = Answer(False)


class _Question:
    """A goal, with the facts and laws that bear on it, nearest first."""

    def __init__(self, goal: Truth, facts: list[Formula]) -> None:
        self.formulas: dict[Truth, None] = {}
        self.atoms: list[Term] = []
        self._unused = facts
        self._symbols: set[Symbol] = set()
        self._seen: set[Node] = set()
        self._deferred: list[tuple[Law, Term]] = []
        self._instances = 0
        self._add(goal)
        while len(self.atoms) < _MAX_ATOMS and self._add_related():
            pass

    def _add(self, formula: Truth) -> None:
        pending = [formula]
        for each in pending:
            if each is True or each in self.formulas:
                continue
            self.formulas[each] = None
            self._symbols |= nodes.support(each)
            for atom in laws.atoms_in(each, self._seen):
                self.atoms.append(atom)
                if len(self.atoms) < _MAX_ATOMS:
                    pending.append(self._law(atom))

    def _law(self, atom: Term) -> Truth:
        if atom.kind is not Kind.APPLY:
            return laws.law_of(atom)
        law = atom.head.law
        if law is None or self._instances >= _MAX_INSTANCES:
            return True
        if law.about is not None:
            self._deferred.append((law, atom))
            return True
        self._instances += 1
        return laws.law_of(atom)

    def _add_related(self) -> bool:
        related = [fact for fact in self._unused if not self._symbols.isdisjoint(fact.support)]
        self._unused = [fact for fact in self._unused if self._symbols.isdisjoint(fact.support)]
        for fact in related:
            self._add(fact)
        return bool(related)

    def deepen(self) -> bool:
        """Add the other facts and the costly laws, and say whether there were any."""
        known = len(self.formulas)
        for fact in self._unused:
            if len(self.atoms) < _MAX_ATOMS:
                self._add(fact)
        universal = []
        while wanted := self._take_wanted():
            for law, atom in wanted:
                if not law.bound:
                    self._add(laws.law_of(atom))
                else:
                    universal.append((laws.law_of(atom), law.bound))
        for formula, bound in sorted(universal, key=lambda each: -len(each[1])):
            for special in list(laws.specializations(formula, bound, self.atoms)):
                self._add(special)
        for relation in list(laws.relations(self.atoms)):
            self._add(relation)
        return len(self.formulas) > known

    def _take_wanted(self) -> list[tuple[Law, Term]]:
        wanted = [each for each in self._deferred if self._symbols & (each[0].about or set())]
        wanted = wanted[: max(0, _MAX_INSTANCES - self._instances)]
        self._deferred = [each for each in self._deferred if each not in wanted]
        self._instances += len(wanted)
        return wanted

    def answer(self, model: Model | None) -> Answer:
        if model is None:
            return IMPOSSIBLE
        return Answer(True, model, all(_is_true_to(model, atom) for atom in self.atoms))


def _is_true_to(model: Model, atom: Term) -> bool:
    if atom.kind not in (Kind.PRODUCT, Kind.POWER, Kind.BITS):
        return True
    args = [model.value(arg) for arg in atom.args]
    if atom.kind is Kind.PRODUCT:
        return model.value(atom) == prod(args)
    return model.value(atom) == (f.power(*args) if atom.kind is Kind.POWER else f.bits(*args))


class Prover:
    """Answers questions for one program, and counts the work that they take.

    Work past the quick tier comes out of a reserve and, if it ends in no proof, out of a smaller
    fund of patience. Once either is gone, only the quick tier is tried.
    """

    def __init__(self) -> None:
        self.work = 0
        self._patience = _PATIENCE
        self._renewal = _PATIENCE
        self._reserve = _RESERVE
        self._ceiling: int | None = None
        """When to give up the question under way, with the lemmas that it has asked for."""

    def renew(self) -> None:
        """Start on another part of the program, with less patience each time that it runs low."""
        if self._patience < self._renewal // 2:
            self._renewal = max(self._renewal // 2, _LEAST_PATIENCE)
        self._patience = self._renewal

    def proves(self, path: Path, claim: Truth, effort: Effort) -> bool:
        return claim is True or not self.ask(path, f.negate(claim), effort).possible

    def ask(self, path: Path, goal: Truth, effort: Effort) -> Answer:
        if goal is False:
            return IMPOSSIBLE
        if self._ceiling is not None:
            return self._decide(path, goal, effort) if self.work < self._ceiling else Answer(True)
        start, self._ceiling = self.work, self.work + _QUESTION_WORK
        try:
            can_afford = min(self._patience, self._reserve) > 0
            answer = self._decide(path, goal, effort if can_afford else Effort.QUICK)
        finally:
            self._ceiling = None
        spent = self.work - start
        if effort is not Effort.QUICK or spent > _THOROUGH_WORK:
            self._reserve -= spent
            self._patience -= spent * answer.possible
        return answer

    def _decide(self, path: Path, goal: Truth, effort: Effort) -> Answer:
        if path.depth > 2 * _NEWEST:
            answer = self._linear(_Question(goal, path.facts(_NEWEST)), _QUICK_WORK)
            if not answer.possible:
                return answer
        question = _Question(goal, path.facts())
        answer = self._linear(question, _QUICK_WORK)
        if not answer.possible or effort is Effort.QUICK:
            return answer
        if question.deepen() or answer.model is None:
            answer = self._linear(question, _THOROUGH_WORK)
        if not answer.possible or answer.genuine or (answer.model and effort is Effort.THOROUGH):
            return answer
        return self._smt(question) or answer

    def _linear(self, question: _Question, budget: int) -> Answer:
        search = Search(question.atoms, budget)
        try:
            return question.answer(search.solve(question.formulas))
        except TooHard:
            return Answer(True)
        finally:
            self.work += search.work + 5 * (len(question.formulas) + len(question.atoms))

    def _smt(self, question: _Question) -> Answer | None:
        from qsharp_core.borrow.logic import smt  # Z3 is slow to import

        self.work += _SMT_WORK
        try:
            return question.answer(smt.solve(list(question.formulas), question.atoms))
        except TooHard:
            self.work += _SMT_FAILURE
            return None
