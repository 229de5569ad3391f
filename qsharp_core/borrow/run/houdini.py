"""Candidate invariants for a value that a loop or a recursion computes, and how some are proved.

Every candidate is assumed, those that then fail to hold one step later are dropped, and so on until
none is. This is Flanagan and Leino's Houdini algorithm. What is left holds by induction, however
wild the guessing was.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations, islice
from typing import NamedTuple

from qsharp_core.borrow import budgets
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.shapes import ArrayShape, Shape, Simple, TupleShape
from qsharp_core.borrow.domain.slots import same
from qsharp_core.borrow.domain.templates import coordinates
from qsharp_core.borrow.domain.values import Indices, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.axioms import atoms_in
from qsharp_core.borrow.logic.linear import Model
from qsharp_core.borrow.logic.nodes import Int, Lemma, Symbol, Term, Truth
from qsharp_core.borrow.logic.paths import PathCondition
from qsharp_core.borrow.logic.prover import Effort, Prover


class Candidate(NamedTuple):
    """One guess, in the form to assume and the form to prove. They differ for injectivity."""

    assumed: Truth
    goal: Truth
    is_scalar: bool = False


def plain(formulas: Iterable[Truth]) -> list[Candidate]:
    return [Candidate(formula, formula, is_scalar=True) for formula in formulas]


class Lemmas:
    """One fact on a path that stands for several, each worked out only if a proof comes to need it.

    The fact is `flag(context) > 0`, for a fresh symbol whose lemmas say what that implies.
    """

    def __init__(self, context: Indices) -> None:
        self._context, self._flag = context, Symbol("lemma", natural=True)

    def add(
        self, state: Callable[[], Truth], about: Iterable[Symbol], *bound: Term, cheap: bool = False
    ) -> "Lemmas":
        def body() -> Truth:
            return f.implies(self.hold(self._context), state())

        lemma = Lemma(self._context, body, frozenset(about), bound, cheap)
        self._flag.lemmas = (*self._flag.lemmas, lemma)
        return self

    def hold(self, context: Indices) -> Truth:
        return not self._flag.lemmas or f.less(0, self._flag(*context))


def proved(
    prover: Prover, path: PathCondition, candidates: Sequence[Candidate], numbers: Iterable[int]
) -> list[int]:
    """Those of `numbers` whose candidates hold on `path`.

    A counterexample to one often refutes many, so the simple ones are asked about together.
    """
    left = [number for number in numbers if candidates[number].goal is not False]
    held = [number for number in left if candidates[number].goal is True]
    together = [n for n in left if candidates[n].is_scalar and n not in held]
    alone = [n for n in left if not candidates[n].is_scalar and n not in held]
    while together:
        goal = f.negate(f.every(candidates[number].goal for number in together))
        answer = prover.ask(path, goal, Effort.THOROUGH)
        kept = [n for n in together if not answer.model or answer.model.holds(candidates[n].goal)]
        if not answer.possible:
            held += together
        elif kept == together:
            alone = together + alone
        together = [] if kept == together else kept
    models: list[tuple[Model, set[Term]]] = []
    for number in alone:
        goal = candidates[number].goal
        atoms = set(atoms_in(goal, set()))
        if not any(atoms <= known and not model.holds(goal) for model, known in models):
            answer = prover.ask(path, f.negate(goal), Effort.THOROUGH)
            if not answer.possible:
                held.append(number)
            elif answer.model:
                models.append((answer.model, set(answer.model.atoms)))
    return sorted(held)


def inductive(
    prover: Prover,
    kept: Iterable[int],
    check: Callable[[list[int]], tuple[PathCondition, Sequence[Candidate]]],
) -> list[int]:
    """The numbers of the candidates that follow from each other.

    `check` assumes some of the candidates, and returns all of them, restated for the next step.
    """
    assumed = list(kept)
    while assumed:
        path, candidates = check(assumed)
        held = proved(prover, path, candidates, assumed)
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
            yield from leaves(item, value if value is v.NOTHING else v.as_tuple(value)[number])
    else:
        yield shape, value


class _Column(NamedTuple):
    """One integer or qubit from each item of an array."""

    present: Truth
    item: Value
    coordinates: Sequence[Int]
    is_qubit: bool


class Subject(NamedTuple):
    """What candidates are made about: a value of this shape, with qubits from these roots."""

    shape: Shape
    roots: Sequence[v.Root]


def _columns(subject: Subject, value: Value, position: Term) -> list[_Column]:
    width = len(coordinates(v.Qubit(()), subject.roots))
    columns = []
    for shape, part in leaves(subject.shape, value):
        if shape is Simple.QUBIT:
            shape, part = ArrayShape(shape), v.Items([part])
        if isinstance(shape, ArrayShape):
            array = v.as_array(part)
            for kind, item in leaves(shape.item, array.at(position)):
                present = item is not v.NOTHING and f.less(position, array.length)
                if kind is Simple.INT:
                    number = v.as_int(item) if present else 0
                    columns.append(_Column(present, item, [number], False))
                elif kind is Simple.QUBIT:
                    place: list[Int] = [0] * width
                    if present:
                        place = coordinates(v.as_qubit(item), subject.roots)
                    columns.append(_Column(present, item, place, True))
    return columns


class Surroundings(NamedTuple):
    """What the items of an array are compared with."""

    limits: Sequence[Int]
    qubits: Sequence[v.Qubit] = ()
    strides: Sequence[int] = ()
    """The slopes to try for items that are evenly spaced."""
    cursors: Sequence[Int] = ()
    """Integers that move with the array, such as the next free place in a pool of ancillas."""


def about_items(
    subject: Subject, value: Value, context: Indices, position: Term, around: Surroundings
) -> list[Candidate]:
    """Candidates about every `position` of the arrays in `value`: the same ones for any value."""
    columns = _columns(subject, value, position)
    candidates = []
    for column in columns:
        guesses = _about_column(column, position, around, len(subject.roots))
        candidates += plain(f.implies(column.present, guess) for guess in guesses)
    other = v.position_variable()
    others = _columns(subject, value, other)
    qubits = [number for number, column in enumerate(columns) if column.is_qubit]
    for m, n in combinations(qubits, 2):
        candidates += plain([f.negate(_meet(columns[m], columns[n]))])
    groups: list[tuple[int, ...]] = [(number,) for number in range(len(columns))]
    groups += islice(combinations(qubits, 2), budgets.INVARIANT_PAIRS)
    for group in groups + [tuple(qubits)] * (len(qubits) > 2):
        twice = f.some(
            f.both(_meet(columns[m], others[n]), m < n or f.less(position, other))
            for m in group
            for n in group
            if m <= n
        )
        invertible = _invertible([columns[number] for number in group], context, position)
        candidates.append(Candidate(invertible, f.negate(twice)))
    return candidates


def _about_column(
    column: _Column, position: Term, around: Surroundings, roots: int
) -> Iterator[Truth]:
    if column.is_qubit:
        yield from (f.negate(f.equal(column.coordinates[0], root)) for root in range(roots))
        yield from (not column.present or f.negate(same(column.item, q)) for q in around.qubits)
    for term in column.coordinates[column.is_qubit :][:1]:
        for root in range(roots) if column.is_qubit else (0,):
            is_there = not column.is_qubit or f.equal(column.coordinates[0], root)
            yield from (f.implies(is_there, f.less(term, cursor)) for cursor in around.cursors)
        for limit in 0, *around.limits:
            yield from comparisons(term, limit)
            for stride in around.strides:
                spaced = f.add(limit, position, stride)
                yield from (f.equal(term, f.add(spaced, offset)) for offset in (-2, -1, 0, 1))


def _meet(a: _Column, b: _Column) -> Truth:
    if a.present is False or b.present is False:
        return False
    alike = same(a.item, b.item) if a.is_qubit else f.equal(a.coordinates[0], b.coordinates[0])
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
    for guard, _, index in v.as_qubit(column.item).referents:
        padding = [0] * (len(column.coordinates) - len(index) - 1)
        yield guard, [column.coordinates[0], *index, *padding]
