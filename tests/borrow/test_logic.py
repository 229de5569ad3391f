"""The formulas and the solvers, against Python's integers on random expressions."""

import operator
from itertools import product
from random import Random

import pytest

from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic import smt
from qsharp_core.borrow.logic.axioms import atoms_in, axiom_of
from qsharp_core.borrow.logic.nodes import Kind, Symbol
from qsharp_core.borrow.logic.paths import PathCondition, Reason, join
from qsharp_core.borrow.logic.prover import Effort, Prover
from qsharp_core.borrow.logic.substitution import Substitution

POINTS = list(product(range(-4, 5), range(-4, 5), range(5)))


def euclid(a, b):
    return divmod(a - a % abs(b), b)[0] if b else 0


ARITHMETIC = [
    (f.add, operator.add),
    (f.subtract, operator.sub),
    (f.multiply, operator.mul),
    (f.bits, operator.and_),
    (f.quotient, euclid),
    (f.remainder, lambda a, b: a % abs(b) if b else 0),
    (lambda a, b: f.power(f.remainder(a, 5)), lambda a, b: 2 ** (a % 5)),
]
COMPARISONS = [(f.less, operator.lt), (f.at_most, operator.le), (f.equal, operator.eq)]


class Expressions:
    """Each comes with the Python function of (x, y, n) that it should mean. n is natural."""

    def __init__(self, seed):
        self.random = Random(seed)
        self.variables = Symbol("x")(), Symbol("y")(), Symbol("n", natural=True)()

    def apply(self, operators, *operands):
        build, meaning = self.random.choice(operators)
        terms, functions = zip(*operands, strict=True)
        return build(*terms), lambda point: meaning(*(each(point) for each in functions))

    def term(self, depth):
        if depth and self.random.random() < 0.2:
            choice = f.ite, lambda test, a, b: a if test else b
            return self.apply([choice], self.truth(0), self.term(depth - 1), self.term(depth - 1))
        if depth:
            return self.apply(
                ARITHMETIC, self.term(depth - 1), self.term(self.random.randrange(depth))
            )
        number = self.random.randrange(-6, 10)
        if self.random.random() < 0.35:
            return number, lambda _: number
        return self.variables[number % 3], operator.itemgetter(number % 3)

    def truth(self, depth):
        if not depth:
            return self.apply(COMPARISONS, *(self.term(self.random.randrange(3)) for _ in "ab"))
        connectives = [
            (f.both, operator.and_),
            (f.either, operator.or_),
            (lambda a, b: f.both(a, f.negate(b)), operator.gt),
        ]
        return self.apply(connectives, self.truth(depth - 1), self.truth(depth - 1))

    def at(self, point):
        return Substitution(dict(zip(self.variables, point, strict=True)))


def test_folding_keeps_the_meaning():
    for seed in range(200):
        expressions = Expressions(seed)
        for built, meaning in expressions.term(3), expressions.truth(1):
            for point in Random(seed).sample(POINTS, 12):
                assert expressions.at(point)(built) == meaning(point), seed


def test_the_laws_and_bounds_of_an_atom_are_true():
    kinds = set()
    for seed in range(200):
        expressions = Expressions(seed)
        for atom in atoms_in(expressions.term(2)[0], set()):
            kinds.add(atom.kind)
            for point in Random(seed).sample(POINTS, 12):
                value = expressions.at(point)(atom)
                assert expressions.at(point)(axiom_of(atom)) is True, seed
                assert atom.low is None or atom.low <= value
                assert atom.high is None or value <= atom.high
    assert kinds == {kind for kind in Kind if kind < Kind.GE} - {Kind.SUM}


def test_the_prover_never_denies_what_is_possible_and_mostly_denies_what_is_not():
    impossible = denied = 0
    for seed in range(110):
        expressions = Expressions(seed)
        goal, meaning = expressions.truth(2)
        box = f.every(f.within(f.add(each, 4), 9) for each in expressions.variables)
        answer = Prover(100_000).ask(PathCondition().extended(box, Reason.GUARD), goal, Effort.FULL)
        if any(map(meaning, POINTS)):
            assert answer.possible, seed
        else:
            impossible += 1
            denied += not answer.possible
    assert denied > 0.9 * impossible > 20


@pytest.mark.parametrize("effort", [Effort.QUICK, Effort.FULL])
def test_a_function_has_one_value_at_one_point(effort):
    g, x, y = Symbol("g"), Symbol("x")(), Symbol("y")()
    path = PathCondition().extended(f.both(f.at_most(x, y), f.at_most(y, x)), Reason.GUARD)
    assert Prover(100_000).proves(path, f.equal(g(x), g(y)), effort)
    assert not Prover(100_000).proves(PathCondition(), f.equal(g(x), g(y)), effort)


def test_z3_knows_what_a_product_is():
    x = Symbol("x")()
    square = f.multiply(x, x)
    assert smt.Z3().solve([f.less(square, 0)], [x, square], True) is None
    assert smt.Z3().solve([f.equal(square, 49), f.less(x, 0)], [x, square], True).value(x) == -7


def test_a_joined_path_knows_what_held_on_each_side():
    x, y = Symbol("x")(), Symbol("y")()
    base, test = PathCondition(), f.less(x, 0)
    first = base.extended(test, Reason.DECISION).extended(f.equal(y, 1), Reason.GUARD)
    second = base.extended(f.negate(test), Reason.DECISION).extended(f.equal(y, 2), Reason.BOUND)
    selector, path = join(first, second)
    assert selector is test
    assert Prover(100_000).proves(path, f.equal(y, f.ite(test, 1, 2)), Effort.QUICK)
    assert not Prover(100_000).proves(path, f.equal(y, 1), Effort.FULL)
