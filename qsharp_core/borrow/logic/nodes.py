"""The nodes that terms and formulas are made of. `formulas` has the constructors.

A known value is a Python `int` or `bool`, and anything else is a node. Equal nodes are one object.
A term is a sum of atoms with integer coefficients. A formula compares a term with zero, or joins
formulas; negation is pushed to the comparisons.
"""

from collections.abc import Callable, Hashable, Sequence
from enum import IntEnum
from itertools import count
from typing import Any, TypeAlias

_serials = count()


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

    __slots__ = (
        "axiom",
        "exact",
        "lemmas",
        "magnitude",
        "name",
        "natural",
        "origin",
        "serial",
        "table",
    )

    def __init__(self, name: str, *, natural: bool = False, origin: Hashable = None) -> None:
        self.name = name
        self.natural = natural
        """Whether it is never negative."""
        self.origin = origin
        """The input or the choice that it stands for, by which a replay can look up its value."""
        self.exact = origin is not None
        """Whether a run can give it every value that the known facts allow."""
        self.axiom: Axiom | None = None
        self.lemmas: Sequence[Lemma] = ()
        self.magnitude: int | None = None
        """A bound on its absolute value, for `overflow`. With None it is presumed to be small."""
        self.serial = next(_serials)
        self.table: dict[Hashable, Any] = {}
        """Nodes are interned with a symbol that they mention, and so are freed with it."""

    def __call__(self, *args: "Int") -> "Term":
        atom: Term | None = self.table.get(args)
        if atom is None:
            atom = self.table[args] = Term(APPLY, self, args, self.table)
            atom.support |= {self}
        return atom


class Axiom:
    """What holds of every application of a symbol, as a formula over the atoms `params`.

    An axiom is assumed wherever its symbol occurs, on any path. So it must be satisfiable whatever
    its arguments are, also in a run that never reaches the code that it describes.
    """

    def __init__(self, params: "tuple[Int, ...]", state: "Callable[[], Truth]") -> None:
        self.params = params
        self._state = state
        self._body: Truth | None = None
        self.instances: dict[Term, Truth] = {}
        """A cache for `axioms`."""

    @property
    def body(self) -> "Truth":
        if self._body is None:
            self._body = True  # Stating it may take a proof that meets its own symbol.
            self._body = self._state()
        return self._body


class Lemma(Axiom):
    """An axiom that is costly to state, and is wanted only for hard questions `about` symbols.

    It holds for all natural values of the variables `bound`. One that `is_cheap` takes no search
    for invariants.
    """

    def __init__(
        self,
        params: "tuple[Int, ...]",
        state: "Callable[[], Truth]",
        about: frozenset[Symbol],
        bound: "tuple[Term, ...]",
        is_cheap: bool,
    ) -> None:
        super().__init__(params, state)
        self.about, self.bound, self.is_cheap = about, bound, is_cheap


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
    __slots__ = ("high", "low", "magnitude", "meaning", "natural")

    def __init__(self, kind: Kind, head: Any, args: tuple[Any, ...], table: Any) -> None:
        super().__init__(kind, head, args, table)
        self.low, self.high = _interval(kind, head, args)
        """The bounds that its form shows, where it shows any."""
        self.natural = self.low is not None and self.low >= 0
        self.meaning: Truth = True
        """A cache for `axioms`."""
        self.magnitude: int | None = None
        """A cache for `overflow`."""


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
        (a, b), (c, d) = bounds(args[1]), bounds(args[2])
        low = None if a is None or c is None else min(a, c)
        return low, None if b is None or d is None else max(b, d)
    if kind is REMAINDER:
        return 0, None if isinstance(args[1], Term) else args[1] - 1
    if kind is POWER:
        return 1, None
    return 0 if (any if kind is BITS else all)(map(is_natural, args)) else None, None


def make_term(kind: Kind, args: tuple[Any, ...], head: Hashable = None) -> Term:
    table = (args[0] if isinstance(args[0], Node) else args[1]).table
    key = kind, head, args
    term: Term | None = table.get(key)
    if term is None:
        term = table[key] = Term(kind, head, args, table)
    return term


def make_formula(kind: Kind, args: tuple[Any, ...]) -> Formula:
    table, key = args[0].table, (kind, None, args)
    formula: Formula | None = table.get(key)
    if formula is None:
        formula = table[key] = Formula(kind, args)
    return formula
