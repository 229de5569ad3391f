"""Loop invariants, found as Houdini finds them: propose many, and drop those that can fail.

Widening knows each value only on its own. After `at = (at + 1) % 5` it has `at` as any integer,
and after `swap(p, q)` it has each of `p` and `q` as either qubit. The invariants `at < 5` and
`p != q` restore what the rules need.

A candidate is a function from a snapshot of the loop to a condition. It is asked about the first
iteration, about the general iteration, and about the state after it.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import chain, combinations, product

from attrs import frozen

from qsharp_core.backends.verify import rules
from qsharp_core.backends.verify.regions import Qubits
from qsharp_core.backends.verify.shapes import IntegerShape, LoopScope, PointerShape, Shape
from qsharp_core.backends.verify.symbolic import terms, values
from qsharp_core.backends.verify.symbolic.solver import PathSolver
from qsharp_core.backends.verify.symbolic.state import PathState
from qsharp_core.backends.verify.symbolic.terms import FreeSymbol, Int, SymbolicTerm
from qsharp_core.backends.verify.symbolic.values import NUMBERS, Value
from qsharp_core.backends.verify.world import LONGEST

_MOST_PAIRED = 8
"""Candidates about pairs are proposed for only this many values."""
_MOST_FLAGS = 5
_MOST_CANDIDATES = 200


@frozen(eq=False, slots=False)
class LoopSnapshot:
    """A loop at the top of its body."""

    scope: LoopScope
    state: PathState
    held: dict[Shape, Value]
    """The value of each register and cell that has a shape."""
    iteration: Int

    @cached_property
    def integers(self) -> dict[IntegerShape, Int]:
        """The integers in `held`, and its pointers' offsets into regions older than the loop."""
        found = {}
        for shape, value in self.held.items():
            if isinstance(shape, IntegerShape):
                found[shape] = values.as_integer(value)
            elif isinstance(shape, PointerShape):
                offsets = {region: at for _, region, at in values.as_pointer(value).cases}
                for region, offset in shape.offsets.items():
                    if region.born < self.scope.start:
                        found[offset] = offsets.get(region, offset.first)
        return found

    @cached_property
    def bindings(self) -> dict[SymbolicTerm, Int]:
        """What each symbol of the general state stands for here."""
        bindings: dict[SymbolicTerm, Int] = {self.scope.iteration: self.iteration}
        for shape, value in self.integers.items():
            if shape.step is None and isinstance(shape.value, SymbolicTerm):
                bindings[shape.value] = value
        return bindings


Candidate = Callable[[LoopSnapshot], Int]


def inductive(
    candidates: Sequence[Candidate],
    first: LoopSnapshot,
    general: LoopSnapshot,
    following: Sequence[LoopSnapshot],
    solver: PathSolver,
) -> list[Candidate]:
    """The most `candidates` that hold at `first` and, assumed of `general`, hold at `following`."""
    remaining = list(candidates)

    def drop_failing(premise: Int, conditions: dict[Candidate, Int]) -> bool:
        failing = (
            solver.doubted(premise, [conditions[each] for each in remaining])
            if remaining
            else set()
        )
        remaining[:] = [each for position, each in enumerate(remaining) if position not in failing]
        return bool(failing)

    initially = {each: each(first) for each in remaining}
    while drop_failing(first.state.path.whole, initially):
        pass
    assumed = {each: each(general) for each in remaining}
    steps = [
        (after.state.path.whole, {each: each(after) for each in remaining}) for after in following
    ]
    # A candidate that is dropped may have helped to prove others, so all are then checked again.
    while any(
        drop_failing(terms.both(path, *(assumed[each] for each in remaining)), conditions)
        for path, conditions in steps
    ):
        pass
    return remaining


def propose(
    general: LoopSnapshot, following: Sequence[LoopSnapshot], declared_qubits: int | None
) -> list[Candidate]:
    """Guesses at invariants, the likeliest first. A wrong one costs only time."""
    varying = [shape for shape in general.integers if shape.step != 0]
    flags = [shape.value for shape in varying if shape.bits == 1]
    numbers = [shape for shape in varying if shape.bits > 1]
    conditions = chain(
        _implications(flags),
        _loop_tests(general, following),
        *(_bounds(number, general.scope.iteration, declared_qubits) for number in numbers),
        _moduli(numbers, following),
        _relations(numbers),
    )
    unknown = [
        condition for condition in dict.fromkeys(conditions) if isinstance(condition, SymbolicTerm)
    ]
    return [*_about_qubits(general), *map(_about_integers, unknown)][:_MOST_CANDIDATES]


def _about_integers(condition: SymbolicTerm) -> Candidate:
    """`condition` speaks of the general state's symbols, which each snapshot binds anew."""
    return lambda snapshot: terms.substitute(condition, snapshot.bindings)


def _about_qubits(general: LoopSnapshot) -> Iterator[Candidate]:
    """That a qubit is live, and that two qubits differ."""
    qubits = [
        shape
        for shape in general.held
        if isinstance(shape, PointerShape)
        and any(isinstance(region, Qubits) or region is NUMBERS for region in shape.offsets)
    ]
    yield from map(_is_live, qubits)
    yield from (_differ(a, b) for a, b in combinations(qubits[:_MOST_PAIRED], 2))


def _is_live(qubit: PointerShape) -> Candidate:
    def candidate(snapshot: LoopSnapshot) -> Int:
        released = (
            terms.both(guard, rules.is_released(snapshot.state, region, offset))
            for guard, region, offset in values.as_pointer(snapshot.held[qubit]).cases
            if isinstance(region, Qubits)
        )
        return terms.negate(terms.either(*released))

    return candidate


def _differ(a: PointerShape, b: PointerShape) -> Candidate:
    def candidate(snapshot: LoopSnapshot) -> Int:
        pointers = (values.as_pointer(snapshot.held[shape]) for shape in (a, b))
        return terms.negate(values.coincide(*pointers))

    return candidate


def _implications(flags: Sequence[Int]) -> Iterator[Int]:
    """That one bit implies another, as where a flag says whether a qubit is released."""
    for a, b in combinations(flags[:_MOST_FLAGS], 2):
        for sides in product((a, terms.negate(a)), (b, terms.negate(b))):
            yield terms.either(*sides)


def _loop_tests(general: LoopSnapshot, following: Sequence[LoopSnapshot]) -> Iterator[Int]:
    """Each way to order what the body compares: `i != n` suggests `i <= n`, among others."""
    scope, iteration = general.scope, general.scope.iteration

    def is_fixed_at_top(term: SymbolicTerm) -> bool:
        """Whether it has a value when an iteration begins. A coin that the body tosses has none."""
        parts = terms.subterms(term, skip=scope.predates_loop)
        return all(part in general.bindings for part in parts if isinstance(part, FreeSymbol))

    roots = [after.state.path.whole for after in following]
    roots += [value for after in following for value in after.integers.values()]
    for term in terms.subterms(*roots, skip=scope.predates_loop):
        # A comparison with `LONGEST` is the verifier's own assumption, and no test of the loop's.
        if term.op in ("eq", "ult", "slt") and LONGEST not in term.args and is_fixed_at_top(term):
            a, b = term.args
            yield from _orderings(a, b, term.width)
            # A loop that is tested at the bottom has passed the test of the iteration before.
            a, b = (
                terms.substitute(side, {iteration: terms.subtract(iteration, 1)}) for side in (a, b)
            )
            yield from _orderings(a, b, term.width)


def _bounds(number: IntegerShape, iteration: Int, declared_qubits: int | None) -> Iterator[Int]:
    """How one integer compares with its first value, with 0, and with other likely limits."""
    value, first, step, bits = number.value, number.first, number.step, number.bits
    # A counter needs no invariant, unless it can wrap round within the most iterations that a loop
    # has.
    if not isinstance(step, int) or abs(terms.signed(step, bits)) * LONGEST >> (bits - 2):
        yield from _orderings(value, first, bits)
        yield from _orderings(value, 0, bits)
    if step is None:
        counted = terms.arithmetic("add", bits, first, terms.resize(iteration, 64, bits))
        yield from _orderings(value, counted, bits)
        yield terms.below(value, 2, bits)
        if declared_qubits is not None and bits == 64:
            yield terms.below(value, declared_qubits)


def _moduli(numbers: Sequence[IntegerShape], following: Sequence[LoopSnapshot]) -> Iterator[Int]:
    """That an integer stays below `m`, if the body takes a remainder by `m` to compute it."""
    for number, after in product(numbers, following):
        for term in terms.subterms(after.integers[number], skip=after.scope.predates_loop):
            is_remainder = term.op in ("urem", "srem") and term.bits == number.bits
            if is_remainder and after.scope.predates_loop(term.args[1]):
                yield terms.below(number.value, term.args[1], number.bits)


def _relations(numbers: Sequence[IntegerShape]) -> Iterator[Int]:
    """How two integers compare. Two counters need no invariant, as their shapes are exact."""
    for a, b in combinations(numbers[:_MOST_PAIRED], 2):
        if a.bits == b.bits and None in (a.step, b.step):
            yield from _orderings(a.value, b.value, a.bits)
            yield terms.negate(terms.equal(a.value, b.value, a.bits))


def _orderings(a: Int, b: Int, bits: int) -> Iterator[Int]:
    return (terms.compare(predicate, bits, a, b) for predicate in ("slt", "sle", "sge", "sgt"))
