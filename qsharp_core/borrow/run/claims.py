"""Guesses about a value that a loop or a recursion computes, and the sieve that proves some.

Every guess is assumed, those that then fail to hold again are dropped, and so on until none is
(Flanagan and Leino's Houdini). What is left holds by induction, however wild the guessing was.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, islice
from typing import NamedTuple

from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.shapes import (
    ArrayShape,
    Indices,
    Shape,
    Simple,
    TupleShape,
    coordinates,
)
from qsharp_core.borrow.domain.slots import same
from qsharp_core.borrow.domain.values import Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.laws import atoms_in
from qsharp_core.borrow.logic.linear import Model
from qsharp_core.borrow.logic.nodes import Int, Law, Symbol, Term, Truth
from qsharp_core.borrow.logic.paths import Path
from qsharp_core.borrow.logic.prover import Effort, Prover

_MAX_PAIRS = 6


class Claim(NamedTuple):
    """One guess, in the form to assume and the form to prove. They differ for injectivity."""

    assumed: Truth
    goal: Truth


def plain(formulas: Iterable[Truth]) -> list[Claim]:
    return [Claim(formula, formula) for formula in formulas]


def lemma(
    context: Indices, state: Callable[[], Truth], about: Iterable[Symbol], *bound: Term
) -> Callable[[Indices], Truth]:
    """A fact that stands for `state()`, which is worked out only if a proof comes to need it."""
    flag = Symbol("lemma", natural=True)

    def holds(at: Indices) -> Truth:
        return f.less(0, flag(*at))

    def body() -> Truth:
        return f.implies(holds(context), state())

    flag.law = Law(context, body, about=frozenset(about), bound=bound)
    return holds


def proved(
    prover: Prover, path: Path, claims: Sequence[Claim], numbers: Iterable[int]
) -> list[int]:
    """Those of `numbers` whose claims hold on `path`. One counterexample often refutes many."""
    held: list[int] = []
    models: list[tuple[Model, set[Term]]] = []
    for number in numbers:
        goal = claims[number].goal
        atoms = set(atoms_in(goal, set()))
        if not any(atoms <= known and not model.holds(goal) for model, known in models):
            answer = prover.ask(path, f.negate(goal), Effort.THOROUGH)
            if not answer.possible:
                held.append(number)
            elif answer.model:
                models.append((answer.model, set(answer.model.atoms)))
    return held


def sieve(
    prover: Prover, kept: Iterable[int], check: Callable[[list[int]], tuple[Path, Sequence[Claim]]]
) -> list[int]:
    """The numbers of the claims that follow from each other.

    `check` assumes some of the claims, and returns all of them, restated for the next step.
    """
    assumed = list(kept)
    while assumed:
        path, claims = check(assumed)
        held = proved(prover, path, claims, assumed)
        if held == assumed:
            break
        assumed = held
    return assumed


def comparisons(x: Int, y: Int) -> Iterator[Truth]:
    yield from (f.less(x, y), f.at_most(x, y), f.at_most(y, x), f.less(y, x))
    yield f.negate(f.equal(x, y))


def leaves(shape: Shape, value: Value) -> Iterator[tuple[Shape, Value]]:
    """The parts of a value that are not tuples."""
    if isinstance(shape, TupleShape):
        for number, item in enumerate(shape.items):
            yield from leaves(item, value if value is v.NOTHING else value[number])
    else:
        yield shape, value


class _Column(NamedTuple):
    """One integer or qubit from each item of an array."""

    present: Truth
    item: Value
    coordinates: Sequence[Int]
    is_qubit: bool


class Subject(NamedTuple):
    """What claims are made about: a value of this shape, with qubits from these roots."""

    shape: Shape
    roots: Sequence[v.Root]


def _columns(subject: Subject, value: Value, position: Term) -> list[_Column]:
    width = len(coordinates(v.Qubit(()), subject.roots))
    columns = []
    for shape, part in leaves(subject.shape, value):
        if shape is Simple.QUBIT:
            shape, part = ArrayShape(shape), v.Items([part])
        if isinstance(shape, ArrayShape):
            for kind, item in leaves(shape.item, part.at(position)):
                present = item is not v.NOTHING and f.less(position, part.length)
                if kind is Simple.INT:
                    columns.append(_Column(present, item, [item if present else 0], False))
                elif kind is Simple.QUBIT:
                    place = coordinates(item, subject.roots) if present else [0] * width
                    columns.append(_Column(present, item, place, True))
    return columns


class Surroundings(NamedTuple):
    """What the items of an array are compared with."""

    limits: Sequence[Int]
    qubits: Sequence[v.Qubit] = ()
    strides: Sequence[int] = ()
    """The slopes to try for items that are evenly spaced."""


def about_items(
    subject: Subject, value: Value, context: Indices, position: Term, around: Surroundings
) -> list[Claim]:
    """Claims about every `position` of the arrays in `value`: the same ones for any value."""
    columns = _columns(subject, value, position)
    claims = []
    for column in columns:
        guesses = _about_column(column, position, around, len(subject.roots))
        claims += plain(f.implies(column.present, guess) for guess in guesses)
    other = v.position_variable()
    others = _columns(subject, value, other)
    qubits = [number for number, column in enumerate(columns) if column.is_qubit]
    for m, n in combinations(qubits, 2):
        claims += plain([f.negate(_meet(columns[m], columns[n]))])
    groups: list[tuple[int, ...]] = [(number,) for number in range(len(columns))]
    groups += islice(combinations(qubits, 2), _MAX_PAIRS)
    for group in groups + [tuple(qubits)] * (len(qubits) > 2):
        twice = f.some(
            f.both(_meet(columns[m], others[n]), m < n or f.less(position, other))
            for m in group
            for n in group
            if m <= n
        )
        invertible = _invertible([columns[number] for number in group], context, position)
        claims.append(Claim(invertible, f.negate(twice)))
    return claims


def _about_column(
    column: _Column, position: Term, around: Surroundings, roots: int
) -> Iterator[Truth]:
    if column.is_qubit:
        yield from (f.negate(f.equal(column.coordinates[0], root)) for root in range(roots))
        yield from (not column.present or f.negate(same(column.item, q)) for q in around.qubits)
    for term in column.coordinates[column.is_qubit :][:1]:
        for limit in 0, *around.limits:
            yield from comparisons(term, limit)
            for stride in around.strides:
                spaced = f.add(limit, position, stride)
                yield from (f.equal(term, f.add(spaced, offset)) for offset in (-2, -1, 0, 1))


def _meet(a: _Column, b: _Column) -> Truth:
    if a.present is False or b.present is False:
        return False
    alike = same(a.item, b.item) if a.is_qubit else f.equal(a.item, b.item)
    return f.both(a.present, b.present, alike)


def _invertible(columns: Sequence[_Column], context: Indices, position: Term) -> Truth:
    """No item occurs twice, said without a second variable: an item tells where it is."""
    where, which = Symbol("position"), Symbol("column")
    facts = []
    for number, column in enumerate(columns):
        for guard, identity in _identities(column):
            at = (*context, *identity)
            told = f.both(f.equal(where(*at), position), f.equal(which(*at), number))
            facts.append(f.implies(f.both(column.present, guard), told))
    return f.every(facts)


def _identities(column: _Column) -> Iterator[tuple[Truth, Sequence[Int]]]:
    """The coordinates of an item, with zero for the indices that its root does not have."""
    if not column.is_qubit or column.present is False:
        yield True, column.coordinates
        return
    for guard, _, index in column.item.places:
        padding = [0] * (len(column.coordinates) - len(index) - 1)
        yield guard, [column.coordinates[0], *index, *padding]
