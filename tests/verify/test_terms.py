"""Folding and both translations for Z3 are trusted, so each must keep the value of a term."""

import random

import pytest

from qsharp_core.backends.verify.symbolic import clock, terms
from qsharp_core.backends.verify.symbolic.solver import PathSolver

BITS = 8
OPERATORS = ["add", "add", "sub", "mul", "and", "or", "xor"]
BY_CONSTANT = ["urem", "srem", "udiv", "sdiv", "shl", "lshr", "ashr", "and", "mul"]
PREDICATES = ["eq", "ne", "ult", "uge", "slt", "sle", "sgt"]


def build(rng, leaves, depth):
    """The same seed gives the same expression, over symbols or over their values."""
    form = rng.randrange(6 if depth else 2)
    if form < 2:
        return rng.choice(leaves if form else [0, 1, 2, 7, 128, 255])
    a, b = build(rng, leaves, depth - 1), build(rng, leaves, depth - 1)
    if form == 2:
        if rng.random() < 0.2:
            narrow = terms.resize(a, BITS, 4)
            return terms.resize(narrow, 4, BITS, sign=rng.random() < 0.5)
        return terms.arithmetic(rng.choice(BY_CONSTANT), BITS, a, 3)
    if form == 3:
        return terms.arithmetic(rng.choice(OPERATORS), BITS, a, b)
    test = terms.compare(rng.choice(PREDICATES), BITS, a, b)
    if form == 4:
        return terms.ite(test, build(rng, leaves, depth - 1), a, BITS)
    other = terms.compare(rng.choice(PREDICATES), BITS, leaves[0], b)
    return terms.resize(terms.ite(test, other, terms.negate(other), 1), 1, BITS, sign=True)


@pytest.mark.parametrize("seed", range(0, 400, 50))
@clock.running()
@terms.interning()
def test_symbols_fold_as_their_values_do(seed):
    solver, symbols = PathSolver(), [terms.FreeSymbol(BITS), terms.FreeSymbol(BITS)]
    for case in range(seed, seed + 50):
        numbers = random.Random(-case).choices([0, 1, 3, 127, 128, 254, 255], k=2)
        value = build(random.Random(case), numbers, 4)
        term = build(random.Random(case), symbols, 4)
        low, high = terms.bounds(term)
        assert low <= value <= high
        assert terms.trailing_zeros(term) <= terms.trailing_zeros(value)
        given = [terms.node("eq", 1, BITS, s, n) for s, n in zip(symbols, numbers, strict=True)]
        differs = terms.negate(terms.node("eq", 1, BITS, term, value))
        assert solver.impossible(terms.both(*given, differs))
        assert not solver.plainly_impossible(terms.both(*given, terms.negate(differs)))
        assert terms.substitute(term, dict(zip(symbols, numbers, strict=True))) == value
