"""Can a formula hold on a path? Asked with more and more knowledge, until it cannot.

1. Its constructors have already folded it to `False`.
2. The linear solver, with the facts of the path that bear on it.
3. The same, and Z3 where that runs out of steps, with each kind of lemma added in turn.
4. Z3 with true multiplication, if the last model rests on a product that is wrong.

Leaving out a fact can only turn "impossible" into "possible", so every cut-off here is sound.
"""

from collections.abc import Callable, Iterator
from enum import IntEnum
from math import prod
from typing import NamedTuple, Protocol

from qsharp_core.borrow import budgets
from qsharp_core.borrow.logic import axioms, nodes, residues
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.linear import LinearSolver, Model, TooHard
from qsharp_core.borrow.logic.nodes import Formula, Kind, Lemma, Node, Symbol, Term, Truth
from qsharp_core.borrow.logic.paths import PathCondition


class Effort(IntEnum):
    QUICK = 2
    THOROUGH = 3
    """With lemmas, and with Z3 on linear arithmetic."""
    FULL = 4
    """With Z3 on products too."""


class Answer(NamedTuple):
    possible: bool
    """False is a proof. True may only be the want of one."""
    model: Model | None = None
    genuine: bool = False
    """Whether `model` meets every fact, with the true values of products, powers and the like."""


IMPOSSIBLE = Answer(False)


class _Solver(Protocol):
    work: int

    def solve(self, formulas: list[Truth], atoms: list[Term], multiplies: bool) -> Model | None: ...


class _Question:
    """A goal, with the facts and axioms that bear on it, nearest first."""

    def __init__(self, goal: Truth, facts: list[Formula], atoms: int) -> None:
        """It stops taking in more once it has so many `atoms`."""
        self._room = atoms
        self.formulas: dict[Truth, None] = {}
        self.atoms: list[Term] = []
        self._unused = facts
        self._symbols: set[Symbol] = set()
        self._seen: set[Node] = set()
        self._lemmas: list[tuple[Lemma, Term]] = []
        """Those that have been met and not yet stated."""
        self._universal: list[tuple[Truth, tuple[Term, ...]]] = []
        self._instances = 0
        self._add(goal)
        self._of_goal = frozenset(self._symbols)
        while not self.is_cut_short and self._add_related():
            pass

    @property
    def is_cut_short(self) -> bool:
        return len(self.atoms) >= self._room

    def make_room(self, atoms: int) -> None:
        self._room = atoms

    def _add(self, formula: Truth) -> None:
        """An axiom may mention its own symbol again, so a chain of them is followed only so far."""
        pending = [(formula, 0)]
        for each, depth in pending:
            if each is True or each in self.formulas:
                continue
            self.formulas[each] = None
            self._symbols |= nodes.support(each)
            for atom in axioms.atoms_in(each, self._seen):
                self.atoms.append(atom)
                if self.is_cut_short:
                    continue
                if atom.kind is not Kind.APPLY:
                    pending.append((axioms.axiom_of(atom), depth))
                    continue
                self._lemmas += [(lemma, atom) for lemma in atom.head.lemmas]
                has_room = self._instances < budgets.AXIOM_INSTANCES and depth < budgets.AXIOM_DEPTH
                if atom.head.axiom and has_room:
                    self._instances += 1
                    pending.append((axioms.axiom_of(atom), depth + 1))

    def _add_related(self) -> bool:
        related = [fact for fact in self._unused if not self._symbols.isdisjoint(fact.support)]
        self._unused = [fact for fact in self._unused if self._symbols.isdisjoint(fact.support)]
        for fact in related:
            if not self.is_cut_short:
                self._add(fact)
        return bool(related)

    def deepenings(self) -> Iterator[None]:
        """Add more, in three stages, and yield after each that has added anything.

        Finding invariants is by far the costliest part of a proof, so the lemmas that need none
        come first, and then those about the goal itself.
        """
        for fact in self._unused:
            if not self.is_cut_short:
                self._add(fact)
        stages: list[Callable[[Lemma], bool]] = [
            lambda lemma: lemma.is_cheap and not lemma.about.isdisjoint(self._symbols),
            lambda lemma: not lemma.about.isdisjoint(self._of_goal),
            lambda lemma: not lemma.about.isdisjoint(self._symbols),
        ]
        for number, is_wanted in enumerate(stages):
            if self._state_lemmas(is_wanted) or not number:
                for formula, bound in sorted(self._universal, key=lambda each: -len(each[1])):
                    for special in list(axioms.specializations(formula, bound, self.atoms)):
                        self._add(special)
                for relation in list(axioms.relations(self.atoms)):
                    self._add(relation)
                yield

    def _state_lemmas(self, is_wanted: Callable[[Lemma], bool]) -> bool:
        """A lemma may mention others, which are then wanted too. Say whether any was stated."""
        stated = False
        while True:
            wanted = [x for x in self._lemmas if is_wanted(x[0])]
            wanted = wanted[: max(0, budgets.AXIOM_INSTANCES - self._instances)]
            if not wanted:
                return stated
            self._lemmas = [each for each in self._lemmas if each not in wanted]
            self._instances += len(wanted)
            for lemma, atom in wanted:
                formula = axioms.instance(lemma, atom)
                stated |= formula is not True
                if lemma.bound:
                    self._universal.append((formula, lemma.bound))
                else:
                    self._add(formula)

    def answer(self, model: Model | None) -> Answer:
        if model is None:
            return IMPOSSIBLE
        is_true = all(_is_true_to(model, atom) for atom in self.atoms)
        return Answer(True, model, is_true and not self.is_cut_short)


def _is_true_to(model: Model, atom: Term) -> bool:
    if atom.kind not in (Kind.PRODUCT, Kind.POWER, Kind.BITS):
        return True
    args = [model.value(arg) for arg in atom.args]
    if atom.kind is Kind.PRODUCT:
        return model.value(atom) == prod(args)
    return model.value(atom) == (f.power(*args) if atom.kind is Kind.POWER else f.bits(*args))


def _still_stands(answer: Answer, earlier: PathCondition, path: PathCondition) -> bool:
    """A proof holds on every later path. A failure is worth another try only after a guard."""
    if answer.possible:
        return not answer.genuine and path.newest_guard is earlier.newest_guard
    return path.follows(earlier, within=budgets.OLDER_GUARDS)


class Prover:
    """Answers the questions of one run, and counts the work that they take.

    Failing is what costs: a proof is usually found at once, and a hard question uses every budget.
    So once `failed_work` has gone into questions that were not settled, or much more into all, each
    further one is cut short, and after a few more only the quick solver is asked. `patience`
    multiplies both.
    """

    def __init__(self, failed_work: int, patience: int = 1) -> None:
        self.work = 0
        self._failed, self._failed_work = 0, failed_work * patience
        self._question_work = budgets.QUESTION_WORK * patience
        self._run_work = budgets.RUN_WORK * patience
        self._answers: dict[Truth, tuple[PathCondition, Answer]] = {}
        self._z3: _Solver | None = None
        self._deadline: int | None = None
        """When to give up the question under way, with the lemmas that it has asked for."""

    def close(self) -> None:
        """Free Z3's megabytes now. A run is full of cycles, so it is itself collected late."""
        self._z3 = None

    def proves(self, path: PathCondition, claim: Truth, effort: Effort) -> bool:
        return claim is True or not self.ask(path, f.negate(claim), effort).possible

    def ask(self, path: PathCondition, goal: Truth, effort: Effort) -> Answer:
        """Whether `goal` can hold on `path`."""
        if goal is False:
            return IMPOSSIBLE
        if self._deadline is not None:  # A lemma is being proved, for another question.
            return Answer(True) if self._is_late() else self._solve(path, goal, effort)
        decide = self._solve_cases if effort is Effort.FULL else self._solve
        is_spent = self._failed >= self._failed_work or self.work >= self._run_work
        allowance = budgets.SHORT_QUESTION_WORK if is_spent else self._question_work
        if not self._failed_work or self._failed >= self._failed_work + 2 * self._question_work:
            effort = Effort.QUICK
        start, self._deadline = self.work, self.work + allowance
        try:
            answer = decide(path, goal, effort)
        finally:
            self._deadline = None
        if answer.possible and effort is not Effort.QUICK:
            self._failed += self.work - start
        return answer

    def _solve_cases(self, path: PathCondition, goal: Truth, effort: Effort) -> Answer:
        """An obligation is a list of clashes, and a register that is passed to one call after
        another has the same clashes each time. So each is asked about alone, and remembered.
        """
        cases = goal.args if isinstance(goal, Formula) and goal.kind is Kind.OR else (goal,)
        for case in cases:
            earlier, answer = self._answers.get(case, (None, IMPOSSIBLE))
            if not (earlier and _still_stands(answer, earlier, path)):
                if self._is_late():
                    return Answer(True)
                answer = self._solve(path, case, effort)
                self._answers[case] = path, answer
            if answer.possible:
                return answer
        return IMPOSSIBLE

    def _solve(self, path: PathCondition, goal: Truth, effort: Effort) -> Answer:
        if path.depth > 2 * budgets.NEWEST_STEPS:
            newest = _Question(goal, path.facts(budgets.NEWEST_STEPS), budgets.QUICK_ATOMS)
            if not self._linear(newest, budgets.QUICK_WORK).possible:
                return IMPOSSIBLE
        facts = path.facts()
        question = _Question(goal, facts, budgets.QUICK_ATOMS)
        answer = self._linear(question, budgets.QUICK_WORK)
        if answer.possible and answer.model is None and not question.is_cut_short:
            # The facts may only have been in the way.
            nearest = [fact for fact in facts if fact.support <= nodes.support(goal)]
            question = _Question(goal, nearest, budgets.QUICK_ATOMS)
            if not self._linear(question, budgets.QUICK_WORK).possible:
                return IMPOSSIBLE
        if not answer.possible or effort is Effort.QUICK:
            return answer
        if residues.is_refuted(goal):
            return IMPOSSIBLE
        size = len(question.formulas) if answer.model and not question.is_cut_short else 0
        if not size:
            question = _Question(goal, facts, budgets.ATOMS)
        question.make_room(budgets.ATOMS)
        for _ in question.deepenings():
            if len(question.formulas) > size:
                size = len(question.formulas)
                answer = self._either(question)
            if not answer.possible or self._is_late():
                return answer
        is_nonlinear = any(atom.kind is Kind.PRODUCT for atom in question.atoms)
        if effort is Effort.FULL and answer.model and is_nonlinear and not answer.genuine:
            return self._smt(question, multiplies=True) or answer
        return answer

    def _is_late(self) -> bool:
        return self._deadline is not None and self.work >= self._deadline

    def _either(self, question: _Question) -> Answer:
        """Our own solver is quicker on a small question, and Z3 on a large one."""
        if len(question.atoms) <= budgets.LINEAR_ATOMS:
            answer = self._linear(question, budgets.THOROUGH_WORK)
            if not answer.possible or answer.model:
                return answer
        return self._smt(question, multiplies=False) or Answer(True)

    def _linear(self, question: _Question, budget: int) -> Answer:
        solver = LinearSolver(question.atoms, budget)
        try:
            return question.answer(solver.solve(question.formulas))
        except TooHard:
            return Answer(True)
        finally:
            self.work += solver.work + 5 * (len(question.formulas) + len(question.atoms))

    def _smt(self, question: _Question, *, multiplies: bool) -> Answer | None:
        if self._z3 is None:
            from qsharp_core.borrow.logic import smt  # Z3 is slow to import.

            self._z3 = smt.Z3()
        formulas, before = list(question.formulas), self._z3.work
        try:
            return question.answer(self._z3.solve(formulas, question.atoms, multiplies))
        except TooHard:
            return None
        finally:
            writing = budgets.Z3_WORK + 25 * (len(formulas) + len(question.atoms))
            self.work += writing + self._z3.work - before
