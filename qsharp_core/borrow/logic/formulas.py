"""Arithmetic and logic over the unbounded integers.

The constructors fold and normalize, so most questions are answered as they are asked:
`equal(i + 1, i)` is simply `False`.
"""

from collections.abc import Callable, Iterable
from math import gcd

from qsharp_core.borrow import budgets
from qsharp_core.borrow.logic.nodes import (
    AND,
    BITS,
    EQ,
    GE,
    ITE,
    NE,
    OR,
    POWER,
    PRODUCT,
    QUOTIENT,
    REMAINDER,
    SUM,
    Coefficients,
    Formula,
    Int,
    Kind,
    Node,
    Symbol,
    Term,
    Truth,
    is_natural,
    make_formula,
    make_term,
)

# Terms


def linear(term: Int) -> tuple[int, Coefficients]:
    """The constant of `term` and the coefficient of each of its atoms."""
    if not isinstance(term, Term):
        return term, {}
    if term.kind is SUM:
        return term.head[0], dict(zip(term.args, term.head[1], strict=True))
    return 0, {term: 1}


def _serial(node: Node) -> int:
    return node.serial


def total(constant: int, coefficients: Coefficients) -> Int:
    """The inverse of `linear`."""
    atoms = sorted([atom for atom, weight in coefficients.items() if weight], key=_serial)
    if not atoms:
        return constant
    weights = tuple([coefficients[atom] for atom in atoms])
    if not constant and weights == (1,):
        return atoms[0]
    return make_term(SUM, tuple(atoms), (constant, weights))


def add(a: Int, b: Int, times: int = 1) -> Int:
    """a + times · b."""
    if not isinstance(b, Term):
        if not b:
            return a
        if not isinstance(a, Term):
            return a + times * b
    (constant, coefficients), (other, more) = linear(a), linear(b)
    for atom, weight in more.items():
        coefficients[atom] = coefficients.get(atom, 0) + times * weight
    return total(constant + times * other, coefficients)


def subtract(a: Int, b: Int) -> Int:
    return add(a, b, -1)


def factors(atom: Term) -> tuple[Term, ...]:
    return atom.args if atom.kind is PRODUCT else (atom,)


def product(terms: Iterable[Term]) -> Term:
    """The atom that multiplies one or more terms, without expanding them."""
    ordered = tuple(sorted(terms, key=_serial))
    if len(ordered) == 1:
        return ordered[0]
    return make_term(PRODUCT, ordered)


def multiply(a: Int, b: Int) -> Int:
    if not isinstance(a, Term):
        return b if a == 1 else add(0, b, a)
    if not isinstance(b, Term):
        return add(0, a, b)
    (c, left), (d, right) = linear(a), linear(b)
    degree = sum(max(len(factors(atom)) for atom in side) for side in (left, right))
    if len(left) * len(right) > budgets.MONOMIALS or degree > budgets.DEGREE:
        return product((a, b))
    crossed: Coefficients = {}
    for x, m in left.items():
        for y, n in right.items():
            monomial = product(factors(x) + factors(y))
            crossed[monomial] = crossed.get(monomial, 0) + m * n
    return add(add(total(-c * d, crossed), a, d), b, c)


def ite(test: Truth, a: Int, b: Int) -> Int:
    """a if `test` holds, else b. What the two share is kept outside, where it can cancel."""
    if isinstance(test, bool):
        return a if test else b
    if (
        test.kind is EQ
        and isinstance(a, Term)
        and isinstance(fixed := subtract(a, test.args[0]), int)
    ):
        a = fixed  # the test says what it is
    if a == b:
        return a
    left, right = linear(a)[1], linear(b)[1]
    shared = {atom: weight for atom, weight in left.items() if right.get(atom) == weight}
    if shared:
        common = total(0, shared)
        return add(common, ite(test, subtract(a, common), subtract(b, common)))
    return make_term(ITE, (test, a, b))


def _split(term: Int, divisor: int) -> tuple[Int, Int]:
    """(w, r) such that `term` is w · divisor + r, with as many atoms in w as can be."""
    constant, coefficients = linear(term)
    whole = total(0, {x: c // divisor for x, c in coefficients.items() if not c % divisor})
    return whole, total(constant, {x: c for x, c in coefficients.items() if c % divisor})


def quotient(a: Int, b: Int) -> Int:
    """Euclidean division, and zero if b is."""
    if isinstance(b, Term):
        return a if a == 0 else make_term(QUOTIENT, (a, b))
    if b <= 0:
        return b and subtract(0, quotient(a, -b))
    whole, rest = _split(a, b)
    if isinstance(rest, Term):
        if rest.natural and rest.high is not None and rest.high < b:
            return whole
        return add(whole, make_term(QUOTIENT, (rest, b)))
    return add(whole, rest // b)


def remainder(a: Int, b: Int) -> Int:
    """What `quotient` leaves, which is never negative, and zero if b is."""
    if isinstance(b, Term):
        return a if a == 0 else make_term(REMAINDER, (a, b))
    if not b:
        return 0
    _, rest = _split(a, abs(b))
    return make_term(REMAINDER, (rest, abs(b))) if isinstance(rest, Term) else rest % abs(b)


def power(exponent: Int) -> Int:
    """2 to the `exponent`, and 1 if that is negative."""
    if isinstance(exponent, Term):
        return make_term(POWER, (exponent,))
    if exponent > budgets.EXPONENT:
        return Symbol("a power of two", natural=True)()
    return 1 << max(exponent, 0)


def bits(a: Int, b: Int) -> Int:
    """Bitwise and, from which the other bitwise operators follow by addition."""
    if not isinstance(a, Term):
        return bits(b, a) if isinstance(b, Term) else a & b
    if isinstance(b, Term):
        pair = tuple(sorted((a, b), key=_serial))
        return a if a is b else make_term(BITS, pair)
    if b < 0:
        return subtract(a, bits(a, ~b))
    masked: Int = 0
    while b:  # each run of ones in the mask picks out a field
        low = b & -b
        beyond = (b + low) & ~b
        masked = add(masked, remainder(quotient(a, low), beyond // low), low)
        b &= ~(beyond - 1)
    return masked


def union(a: Int, b: Int, *, times_shared: int) -> Int:
    """Bitwise or if a bit that both have counts once, and exclusive or if it does not count."""
    value = add(add(a, b), bits(a, b), times_shared - 2)
    if isinstance(value, Term) and value.kind is SUM and is_natural(a) and is_natural(b):
        value.low, value.natural = max(value.low or 0, 0), True  # A difference does not show it.
    return value


# Formulas


def _between_constants(term: Term, compare: Callable[[Int], Truth]) -> Truth | None:
    """The comparison of a choice between two constants, which is a fact about its test."""
    constant, coefficients = linear(term)
    if len(coefficients) == 1:
        [(atom, weight)] = coefficients.items()
        if atom.kind is ITE and isinstance(atom.args[1], int) and isinstance(atom.args[2], int):
            test, a, b = atom.args
            return select(test, compare(constant + weight * a), compare(constant + weight * b))
    return None


def nonnegative(term: Int) -> Truth:
    if not isinstance(term, Term):
        return term >= 0
    if term.natural:
        return True
    if term.high is not None and term.high < 0:
        return False
    constant, coefficients = linear(term)
    if (decided := _between_constants(term, nonnegative)) is not None:
        return decided
    if (divisor := gcd(*coefficients.values())) > 1:
        scaled = {atom: weight // divisor for atom, weight in coefficients.items()}
        return nonnegative(total(constant // divisor, scaled))
    return make_formula(GE, (term,))


def is_zero(term: Int) -> Truth:
    if not isinstance(term, Term):
        return term == 0
    if (term.low or 0) > 0 or (term.high or 0) < 0:
        return False
    if (decided := _between_constants(term, is_zero)) is not None:
        return decided
    constant, coefficients = linear(term)
    divisor = gcd(*coefficients.values())
    if constant % divisor:
        return False
    if next(iter(coefficients.values())) < 0:
        divisor = -divisor
    scaled = {atom: weight // divisor for atom, weight in coefficients.items()}
    return make_formula(EQ, (term if divisor == 1 else total(constant // divisor, scaled),))


def equal(a: Int, b: Int) -> Truth:
    return is_zero(subtract(a, b))


def meaning_of_ite(atom: Term) -> Truth:
    """What ties a choice to its arms. It is not built with `equal`, which may fold it to `True`."""
    test, *arms = atom.args
    is_first, is_second = (make_formula(EQ, (subtract(atom, arm),)) for arm in arms)
    return both(implies(test, is_first), either(test, is_second))


def at_most(a: Int, b: Int) -> Truth:
    return nonnegative(subtract(b, a))


def less(a: Int, b: Int) -> Truth:
    return nonnegative(add(subtract(b, a), -1))


def within(index: Int, length: Int) -> Truth:
    return both(nonnegative(index), less(index, length))


def negate(formula: Truth) -> Truth:
    if isinstance(formula, bool):
        return not formula
    if formula.negation is None:
        kind, args = formula.kind, formula.args
        if kind is GE:
            negation = make_formula(GE, (subtract(-1, args[0]),))
        elif kind is EQ or kind is NE:
            negation = make_formula(NE if kind is EQ else EQ, args)
        else:
            negation = make_formula(OR if kind is AND else AND, tuple(map(negate, args)))
        formula.negation, negation.negation = negation, formula
    return formula.negation


def _joined(kind: Kind, formulas: Iterable[Truth]) -> Truth:
    decisive = kind is OR
    members: dict[Formula, None] = {}
    for formula in formulas:
        if isinstance(formula, bool):
            if formula is decisive:
                return decisive
        elif formula.negation in members:
            return decisive
        elif formula.kind is kind:
            members.update(dict.fromkeys(formula.args))
        else:
            members[formula] = None
    if len(members) > 1:
        return make_formula(kind, tuple(members))
    return next(iter(members), not decisive)


def every(formulas: Iterable[Truth]) -> Truth:
    return _joined(AND, formulas)


def some(formulas: Iterable[Truth]) -> Truth:
    return _joined(OR, formulas)


def both(*formulas: Truth) -> Truth:
    return _joined(AND, formulas)


def either(*formulas: Truth) -> Truth:
    return _joined(OR, formulas)


def implies(premise: Truth, conclusion: Truth) -> Truth:
    return conclusion is True or either(negate(premise), conclusion)


def select(test: Truth, a: Truth, b: Truth) -> Truth:
    if a is b:
        return a
    if a is True or b is False:
        return either(test, b) if a is True else both(test, a)
    if a is False or b is True:
        return both(negate(test), b) if a is False else either(negate(test), a)
    return either(both(test, a), both(negate(test), b))
