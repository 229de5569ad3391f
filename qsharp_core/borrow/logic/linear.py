"""The cheap solver: linear integer arithmetic, by Fourier–Motzkin elimination and case splits.

It solves the comparisons that must hold, and splits only on a disjunction that the solution
breaks, so that facts which do not matter cost almost nothing. Atoms are variables to it.
"""

from collections.abc import Iterable, Sequence
from math import gcd
from typing import TypeAlias

from qsharp_core.borrow import budgets
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import (
    AND,
    APPLY,
    EQ,
    GE,
    NE,
    OR,
    SUM,
    Coefficients,
    Formula,
    Int,
    Symbol,
    Term,
    Truth,
)

Row: TypeAlias = tuple[int, Coefficients]
"""constant + Σ coefficient · atom, which is zero or is not negative."""

_System: TypeAlias = dict[frozenset[tuple[Term, int]], Row]
"""Inequalities by their coefficients, so that only the tightest of parallel ones is kept."""


class TooHard(Exception):
    """Neither a solution nor a refutation was found within the budget."""


class Model:
    """A value for each atom, which is zero unless given."""

    def __init__(self, atoms: Sequence[Term], values: dict[Term, int]) -> None:
        self.atoms = atoms
        """Those that the question was about."""
        self.values = values
        self._truths: dict[Formula, bool] = {}

    def value(self, term: Int) -> int:
        if not isinstance(term, Term):
            return term
        if term.kind is not SUM:
            return self.values.get(term, 0)
        result: int = term.head[0]
        for atom, weight in zip(term.args, term.head[1], strict=True):
            result += weight * self.values.get(atom, 0)
        return result

    def holds(self, formula: Truth) -> bool:
        if isinstance(formula, bool):
            return formula
        truth = self._truths.get(formula)
        if truth is None:
            kind = formula.kind
            if kind is AND or kind is OR:
                truth = (all if kind is AND else any)(map(self.holds, formula.args))
            else:
                value = self.value(formula.args[0])
                truth = value >= 0 if kind is GE else (value == 0) == (kind is EQ)
            self._truths[formula] = truth
        return truth


class LinearSolver:
    """One question. `work` counts what it took, in units of a few microseconds."""

    def __init__(self, atoms: Sequence[Term], budget: int) -> None:
        self._atoms = atoms
        self._applications = [atom for atom in atoms if atom.kind is APPLY and atom.args]
        self._budget = budget
        self.work = 0

    def solve(self, formulas: Iterable[Truth]) -> Model | None:
        """A solution, or None if there is none."""
        nearest = {atom: atom.low for atom in self._atoms if atom.low and atom.low > 0}
        return self._branch({}, [], formulas, Model(self._atoms, nearest))

    def _spend(self, work: int) -> None:
        self.work += work
        if self.work > self._budget:
            raise TooHard

    def _branch(
        self,
        literals: dict[Formula, None],
        clauses: list[Formula],
        more: Iterable[Truth],
        near: Model,
    ) -> Model | None:
        literals, clauses = dict(literals), list(clauses)
        if not self._propagate(literals, clauses, list(more)):
            return None
        affected, atoms = _affected(literals, near)
        values = self._solve_literals(affected, atoms)
        if values is None:
            return None
        model = Model(self._atoms, near.values | dict.fromkeys(atoms, 0) | values)
        broken = self._broken(model, literals, clauses)
        if broken is None:
            return model
        clauses = [clause for clause in clauses if clause is not broken]
        refuted: list[Truth] = []
        for case in _cases(broken):
            if (found := self._branch(literals, clauses, [case, *refuted], model)) is not None:
                return found
            if isinstance(case, Formula) and case.kind < AND:
                refuted.append(f.negate(case))
        return None

    def _propagate(
        self, literals: dict[Formula, None], clauses: list[Formula], pending: list[Truth]
    ) -> bool:
        """Sort formulas into literals and clauses, until no clause has only one case left."""
        while pending:
            self._spend(len(pending) + len(clauses))
            fresh = []
            pending.reverse()
            while pending:
                formula = pending.pop()
                if isinstance(formula, bool):
                    if not formula:
                        return False
                elif formula.kind is AND:
                    pending.extend(reversed(formula.args))
                elif formula.kind is OR:
                    fresh.append(formula)
                elif formula.negation in literals:
                    return False
                else:
                    literals[formula] = None
            undecided = []
            for clause in dict.fromkeys(fresh + clauses):
                if not any(case in literals for case in clause.args):
                    left = [case for case in clause.args if case.negation not in literals]
                    if len(left) > 1:
                        undecided.append(clause)
                    else:
                        pending.append(left[0] if left else False)
            clauses[:] = undecided
        return True

    def _broken(
        self, model: Model, literals: Iterable[Formula], clauses: list[Formula]
    ) -> Truth | None:
        self._spend(2 * len(clauses) + len(self._applications))
        for formula in (*clauses, *(each for each in literals if each.kind is NE)):
            if not model.holds(formula):
                return formula
        # A function has one value at one point.
        seen: dict[tuple[object, ...], Term] = {}
        for atom in self._applications:
            other = seen.setdefault((atom.head, *map(model.value, atom.args)), atom)
            if model.value(other) != model.value(atom):
                alike = f.every(map(f.equal, atom.args, other.args))
                return f.implies(alike, f.equal(atom, other))
        return None

    def _solve_literals(
        self, literals: list[Formula], atoms: Iterable[Term]
    ) -> dict[Term, int] | None:
        equations = [f.linear(each.args[0]) for each in literals if each.kind is EQ]
        rows = [f.linear(each.args[0]) for each in literals if each.kind is GE]
        rows += [(-atom.low, {atom: 1}) for atom in atoms if atom.low is not None]
        rows += [(atom.high, {atom: -1}) for atom in atoms if atom.high is not None]
        defined: list[tuple[Term, Row]] = []
        while equations:
            self._spend(len(equations) + len(rows) // 2)
            constant, coefficients = equations.pop()
            divisor = gcd(*coefficients.values())
            if constant % divisor if divisor else constant:
                return None
            if divisor:
                equation = constant // divisor, {x: c // divisor for x, c in coefficients.items()}
                atom, value = _isolate(equation)
                defined.append((atom, value))
                equations = [_replace(row, atom, value) for row in (*equations, equation)]
                rows = [_replace(row, atom, value) for row in rows]
        values = self._solve_rows(rows)
        if values is not None:
            for atom, row in reversed(defined):
                values[atom] = _value(row, values)
        return values

    def _solve_rows(self, rows: list[Row]) -> dict[Term, int] | None:
        system: _System = {}
        eliminated: list[tuple[Term, list[Row]]] = []
        while _insert(system, rows):
            self._spend(len(rows) + len(system) // 3 + 1)
            if not system:
                return _back_substitute(eliminated)
            atom = _cheapest(system.values())
            bounds = [system.pop(key) for key, row in list(system.items()) if atom in row[1]]
            eliminated.append((atom, bounds))
            lower = [row for row in bounds if row[1][atom] > 0]
            upper = [row for row in bounds if row[1][atom] < 0]
            if len(lower) * len(upper) > budgets.ROWS:
                raise TooHard
            rows = [_combine(a, -b[1][atom], b, a[1][atom]) for a in lower for b in upper]
        return None


def _affected(literals: Iterable[Formula], near: Model) -> tuple[list[Formula], dict[Term, None]]:
    """The comparisons that `near` breaks and all that are linked to them, and their atoms."""
    users: dict[Term, list[Formula]] = {}
    found = []
    for literal in literals:
        if literal.kind is not NE:
            for atom in _atoms_of(literal):
                users.setdefault(atom, []).append(literal)
            if not near.holds(literal):
                found.append(literal)
    seen, atoms = set(found), dict[Term, None]()
    for literal in found:
        for atom in _atoms_of(literal):
            atoms[atom] = None
            for other in users.pop(atom, ()):
                if other not in seen:
                    seen.add(other)
                    found.append(other)
    return found, atoms


def _atoms_of(literal: Formula) -> tuple[Term, ...]:
    term: Term = literal.args[0]
    return term.args if term.kind is SUM else (term,)


def _cases(formula: Truth) -> Sequence[Truth]:
    if isinstance(formula, Formula):
        if formula.kind is OR:
            return formula.args
        if formula.kind is NE:
            return f.less(0, formula.args[0]), f.less(formula.args[0], 0)
    return (formula,)


def _isolate(equation: Row) -> tuple[Term, Row]:
    """An atom and what to put for it: its solution, or else a step of Euclid's algorithm."""
    constant, coefficients = equation
    atom = min(coefficients, key=lambda atom: (abs(coefficients[atom]), -atom.serial))
    weight = coefficients[atom]
    others = {x: -(c // weight) for x, c in coefficients.items() if x is not atom and c // weight}
    if abs(weight) > 1:
        others[Symbol("auxiliary")()] = 1
    return atom, (-(constant // weight), others)


def _combine(a: Row, m: int, b: Row, n: int) -> Row:
    coefficients = {atom: m * weight for atom, weight in a[1].items()}
    for atom, weight in b[1].items():
        if combined := coefficients.get(atom, 0) + n * weight:
            coefficients[atom] = combined
        else:
            del coefficients[atom]
    return m * a[0] + n * b[0], coefficients


def _replace(row: Row, atom: Term, value: Row) -> Row:
    if atom not in row[1]:
        return row
    return _combine(row, 1, (value[0], {**value[1], atom: -1}), row[1][atom])


def _insert(system: _System, rows: list[Row]) -> bool:
    """Add rows, rounded to the integers, and say whether none of them is plainly false."""
    for row in rows:
        constant, coefficients = row
        if not coefficients:
            if constant < 0:
                return False
            continue
        if (divisor := gcd(*coefficients.values())) > 1:
            row = constant // divisor, {x: c // divisor for x, c in coefficients.items()}
        key = frozenset(row[1].items())
        if key not in system or row[0] < system[key][0]:
            system[key] = row
    return True


def _cheapest(rows: Iterable[Row]) -> Term:
    """The atom whose elimination makes the fewest rows, and is exact if any is."""
    counts: dict[Term, list[int]] = {}
    for _, coefficients in rows:
        for atom, weight in coefficients.items():
            counts.setdefault(atom, [0, 0])[weight > 0] += weight * weight
    return min(counts, key=lambda atom: counts[atom][0] * counts[atom][1])


def _value(row: Row, values: dict[Term, int]) -> int:
    return row[0] + sum([weight * values.get(atom, 0) for atom, weight in row[1].items()])


def _back_substitute(eliminated: list[tuple[Term, list[Row]]]) -> dict[Term, int]:
    """Give each atom the value nearest to zero that its bounds allow."""
    values: dict[Term, int] = {}
    for atom, bounds in reversed(eliminated):
        rests = [(row[1][atom], _value(row, values)) for row in bounds]
        lowest = [-(rest // weight) for weight, rest in rests if weight > 0]
        highest = [rest // -weight for weight, rest in rests if weight < 0]
        value = values[atom] = min([max([0, *lowest]), *highest])
        if value < max(lowest, default=value):
            raise TooHard  # the rational solution has no integer near it
    return values
