"""Terms and formulas over the unbounded integers.

A known value is a Python `int` or `bool`, and anything else is a node. The constructors fold and
normalize, and equal nodes are one object, so most questions are answered as they are asked:
`equal(i + 1, i)` is simply `False`.

A term is a sum of atoms with integer coefficients. A formula compares a term with zero, or joins
formulas; negation is pushed to the comparisons.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping
from enum import IntEnum
from itertools import count
from math import gcd
from typing import Any, TypeAlias, TypeVar, overload

_serials = count()
_MAX_MONOMIALS = 64
_MAX_DEGREE = 6
_MAX_EXPONENT = 4096


class Kind(IntEnum):
    APPLY = 0  # head(args), for an unknown function
    SUM = 1  # head is (constant, coefficients), and args are atoms
    PRODUCT = 2
    ITE = 3
    QUOTIENT = 4  # Euclidean, so that the remainder is never negative
    REMAINDER = 5
    POWER = 6  # of two
    BITS = 7  # bitwise and
    GE = 8  # args[0] ≥ 0
    EQ = 9
    NE = 10
    AND = 11
    OR = 12


APPLY, SUM, PRODUCT, ITE, QUOTIENT, REMAINDER, POWER, BITS, GE, EQ, NE, AND, OR = Kind


class Symbol:
    """An unknown function from integers to an integer. With no arguments it is a variable."""

    __slots__ = ("exact", "law", "name", "natural", "origin", "serial", "table")

    def __init__(self, name: str, *, natural: bool = False, origin: Hashable = None) -> None:
        self.name = name
        self.natural = natural
        """Whether it is never negative."""
        self.origin = origin
        """The input or the choice that it stands for, by which a replay can look up its value."""
        self.exact = origin is not None
        """Whether a run can give it every value that the known facts allow."""
        self.law: Law | None = None
        self.serial = next(_serials)
        self.table: dict[Hashable, Any] = {}
        """Nodes are interned with a symbol that they mention, and so are freed with it."""

    def __call__(self, *args: "Int") -> "Term":
        atom: Term | None = self.table.get(args)
        if atom is None:
            atom = self.table[args] = Term(APPLY, self, args, self.table)
            atom.support |= {self}
        return atom


class Law:
    """What holds of every application of a symbol, as a formula over the atoms `params`.

    A law is assumed wherever its symbol occurs, on any path. So it must be satisfiable whatever
    its arguments are, also in a run that never reaches the code that it describes.
    """

    def __init__(
        self,
        params: "tuple[Int, ...]",
        state: "Callable[[], Truth]",
        *,
        about: frozenset[Symbol] | None = None,
        bound: "tuple[Term, ...]" = (),
    ) -> None:
        self.params = params
        self._state = state
        self._body: Truth | None = None
        self.about = about
        """Given for a costly law, which is wanted only for a hard question about these symbols."""
        self.bound = bound
        """Further variables of the formula, for all values of which it holds."""

    @property
    def body(self) -> "Truth":
        if self._body is None:
            self._body = True  # in case stating the law takes a proof that meets its own symbol
            self._body = self._state()
        return self._body


class Node:
    __slots__ = ("args", "head", "kind", "serial", "size", "support", "table")

    def __init__(self, kind: Kind, head: Any, args: tuple[Any, ...], table: Any) -> None:
        self.kind = kind
        self.head = head
        self.args = args
        self.table: dict[Hashable, Any] = table
        self.serial = next(_serials)
        support: frozenset[Symbol] = frozenset()
        size = 0
        for arg in args:
            if isinstance(arg, Node):
                support = support | arg.support if support else arg.support
                size = max(size, arg.size)
        self.support: frozenset[Symbol] = support
        self.size: int = size + (1 if kind is APPLY else len(args))
        """A measure of depth and width, by which runaway growth is cut off."""


class Term(Node):
    __slots__ = ("high", "low", "meaning", "natural")

    def __init__(self, kind: Kind, head: Any, args: tuple[Any, ...], table: Any) -> None:
        super().__init__(kind, head, args, table)
        self.low, self.high = _interval(kind, head, args)
        """The bounds that its form shows, where it shows any."""
        self.natural = self.low is not None and self.low >= 0
        self.meaning: Truth = True
        """A cache for `laws`."""


class Formula(Node):
    __slots__ = ("negation",)

    def __init__(self, kind: Kind, args: tuple[Any, ...]) -> None:
        super().__init__(kind, None, args, args[0].table)
        self.negation: Formula | None = None


Int: TypeAlias = int | Term
Truth: TypeAlias = bool | Formula
Coefficients: TypeAlias = dict[Term, int]


def now() -> int:
    """A serial number above those of all the symbols made so far."""
    return next(_serials)


def support(value: Int | Truth) -> frozenset[Symbol]:
    return value.support if isinstance(value, Node) else frozenset()


def is_natural(term: Int) -> bool:
    return term.natural if isinstance(term, Term) else term >= 0


def bounds(term: Int) -> tuple[int | None, int | None]:
    return (term.low, term.high) if isinstance(term, Term) else (term, term)


def _interval(kind: Kind, head: Any, args: tuple[Any, ...]) -> tuple[int | None, int | None]:
    if kind is APPLY:
        return 0 if head.natural else None, None
    if kind is SUM:
        low = high = head[0]
        for atom, weight in zip(args, head[1], strict=True):
            least, most = (atom.low, atom.high) if weight > 0 else (atom.high, atom.low)
            low = None if low is None or least is None else low + weight * least
            high = None if high is None or most is None else high + weight * most
        return low, high
    if kind is ITE:
        lows, highs = zip(bounds(args[1]), bounds(args[2]), strict=True)
        return None if None in lows else min(lows), None if None in highs else max(highs)
    if kind is REMAINDER:
        return 0, None if isinstance(args[1], Term) else args[1] - 1
    if kind is POWER:
        return 1, None
    return 0 if (any if kind is BITS else all)(map(is_natural, args)) else None, None


def _term(kind: Kind, args: tuple[Any, ...], head: Hashable = None) -> Term:
    table = (args[0] if isinstance(args[0], Node) else args[1]).table
    key = kind, head, args
    term: Term | None = table.get(key)
    if term is None:
        term = table[key] = Term(kind, head, args, table)
    return term


def _formula(kind: Kind, args: tuple[Any, ...]) -> Formula:
    table, key = args[0].table, (kind, None, args)
    formula: Formula | None = table.get(key)
    if formula is None:
        formula = table[key] = Formula(kind, args)
    return formula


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
    return _term(SUM, tuple(atoms), (constant, weights))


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
    return _term(PRODUCT, ordered)


def multiply(a: Int, b: Int) -> Int:
    if not isinstance(a, Term):
        return b if a == 1 else add(0, b, a)
    if not isinstance(b, Term):
        return add(0, a, b)
    (c, left), (d, right) = linear(a), linear(b)
    degree = sum(max(len(factors(atom)) for atom in side) for side in (left, right))
    if len(left) * len(right) > _MAX_MONOMIALS or degree > _MAX_DEGREE:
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
    if a == b:
        return a
    left, right = linear(a)[1], linear(b)[1]
    shared = {atom: weight for atom, weight in left.items() if right.get(atom) == weight}
    if shared:
        common = total(0, shared)
        return add(common, ite(test, subtract(a, common), subtract(b, common)))
    return _term(ITE, (test, a, b))


def _split(term: Int, divisor: int) -> tuple[Int, Int]:
    """(w, r) such that `term` is w · divisor + r, with as many atoms in w as can be."""
    constant, coefficients = linear(term)
    whole = total(0, {x: c // divisor for x, c in coefficients.items() if not c % divisor})
    return whole, total(constant, {x: c for x, c in coefficients.items() if c % divisor})


def quotient(a: Int, b: Int) -> Int:
    """Euclidean division, and zero if b is."""
    if isinstance(b, Term):
        return a if a == 0 else _term(QUOTIENT, (a, b))
    if b <= 0:
        return b and subtract(0, quotient(a, -b))
    whole, rest = _split(a, b)
    if isinstance(rest, Term):
        if rest.natural and rest.high is not None and rest.high < b:
            return whole
        return add(whole, _term(QUOTIENT, (rest, b)))
    return add(whole, rest // b)


def remainder(a: Int, b: Int) -> Int:
    """What `quotient` leaves, which is never negative, and zero if b is."""
    if isinstance(b, Term):
        return a if a == 0 else _term(REMAINDER, (a, b))
    if not b:
        return 0
    _, rest = _split(a, abs(b))
    return _term(REMAINDER, (rest, abs(b))) if isinstance(rest, Term) else rest % abs(b)


def power(exponent: Int) -> Int:
    """2 to the `exponent`, and 1 if that is negative."""
    if isinstance(exponent, Term):
        return _term(POWER, (exponent,))
    if exponent > _MAX_EXPONENT:
        return Symbol("a power of two", natural=True)()
    return 1 << max(exponent, 0)


def bits(a: Int, b: Int) -> Int:
    """Bitwise and, from which the other bitwise operators follow by addition."""
    if not isinstance(a, Term):
        return bits(b, a) if isinstance(b, Term) else a & b
    if isinstance(b, Term):
        pair = tuple(sorted((a, b), key=_serial))
        return a if a is b else _term(BITS, pair)
    if b < 0:
        return subtract(a, bits(a, ~b))
    masked: Int = 0
    while b:  # each run of ones in the mask picks out a field
        low = b & -b
        beyond = (b + low) & ~b
        masked = add(masked, remainder(quotient(a, low), beyond // low), low)
        b &= ~(beyond - 1)
    return masked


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
    return _formula(GE, (term,))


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
    return _formula(EQ, (term if divisor == 1 else total(constant // divisor, scaled),))


def equal(a: Int, b: Int) -> Truth:
    return is_zero(subtract(a, b))


def meaning_of_ite(atom: Term) -> Truth:
    """What ties a choice to its arms. It is not built with `equal`, which may fold it to `True`."""
    test, *arms = atom.args
    is_first, is_second = (_formula(EQ, (subtract(atom, arm),)) for arm in arms)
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
            negation = _formula(GE, (subtract(-1, args[0]),))
        elif kind is EQ or kind is NE:
            negation = _formula(NE if kind is EQ else EQ, args)
        else:
            negation = _formula(OR if kind is AND else AND, tuple(map(negate, args)))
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
        return _formula(kind, tuple(members))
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


# Substitution

_REBUILD: dict[Kind, Callable[..., Any]] = {
    ITE: ite,
    QUOTIENT: quotient,
    REMAINDER: remainder,
    POWER: power,
    BITS: bits,
    GE: nonnegative,
    EQ: is_zero,
    NE: lambda term: negate(is_zero(term)),
    AND: both,
    OR: either,
}

_Key = TypeVar("_Key", bound=Term)


class Substitution:
    """Replaces applications of symbols by terms, all at once."""

    def __init__(self, replacements: Mapping[_Key, Int]) -> None:
        self._done: dict[Node, Any] = dict(replacements.items())
        self._symbols = frozenset(atom.head for atom in replacements)

    @overload
    def __call__(self, value: Truth) -> Truth: ...  # type: ignore[overload-overlap]
    @overload
    def __call__(self, value: Int) -> Int: ...
    def __call__(self, value: Any) -> Any:
        if not isinstance(value, Node) or self._symbols.isdisjoint(value.support):
            return value
        if value not in self._done:
            self._done[value] = self._rebuild(value, [self(arg) for arg in value.args])
        return self._done[value]

    @staticmethod
    def _rebuild(node: Node, args: list[Any]) -> Any:
        if node.kind is APPLY:
            return node.head(*args)
        if node.kind is SUM:
            result, weights = node.head
            for arg, weight in zip(args, weights, strict=True):
                result = add(result, arg, weight)
            return result
        if node.kind is PRODUCT:
            result = 1
            for arg in args:
                result = multiply(result, arg)
            return result
        return _REBUILD[node.kind](*args)
