"""What a recursive call returns.

Its qubits can only be those that it was given, so the result is described over the formal roots,
with unknown positions, and then carried over to the actual arguments. What is known of those
positions, and of its integers and lengths, is guessed and then proved by induction on the calls.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import permutations
from typing import TYPE_CHECKING

from attrs import evolve

from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.shapes import (
    ITEM,
    Indices,
    Key,
    Shape,
    Template,
    closures_in,
    roots_of,
    shape_of_type,
)
from qsharp_core.borrow.domain.values import Closure, Root, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Int, Term, Truth
from qsharp_core.borrow.logic.paths import Path, Reason
from qsharp_core.borrow.proof.summaries import Signature, formals_of, integers, signature
from qsharp_core.borrow.run import claims
from qsharp_core.borrow.run.claims import Claim, Subject, Surroundings
from qsharp_core.borrow.run.flow import Exhausted
from qsharp_core.terms import Lam
from qsharp_core.types import Type, may_hold_qubits

if TYPE_CHECKING:
    from qsharp_core.borrow.proof.analysis import Analysis

_STRIDES = 1, -1, 2
_MAX_CLOSURES = 8
_MAX_NESTED = 4


class Results:
    def __init__(self, start: "Callable[[Lam], Analysis]") -> None:
        self._start = start
        self._proved: dict[Signature, list[int]] = {}
        self._assumed: dict[Signature, list[int]] = {}

    def value(
        self, run: "Analysis", closure: Closure, lam: Lam, argument: Value, type_: Type
    ) -> Value:
        given, type_ = (closure.captured, argument), run.frame.resolve(type_)
        shape = shape_of_type(type_, v.Stranger.LOST)
        key = signature(closure, lam, argument)
        if closures_in(shape) or closures_in(key.shape) > _MAX_CLOSURES:
            return run.unknown_result(type_, given)
        formals = formals_of(key)
        in_closures = any(
            not isinstance(step, int | str) for k in formals.keys.values() for step in k
        )
        if may_hold_qubits(type_) and (in_closures or run.session.strays):
            return run.unknown_result(type_, given)
        numbers = integers(formals, given)
        natural = frozenset(n for n, each in enumerate(numbers) if run.knows(f.nonnegative(each)))
        key = key._replace(premises=natural)
        template, context = Template(shape, tuple(formals.keys)), run.trail
        result, position = template.value(context), v.position_variable()
        assumed = self._assumed.get(key)

        def stated(*, items: bool) -> Truth:
            kept = self._claims(key, closure, shape) if assumed is None else assumed
            scalars, of_items = _guesses(template, result, context, position, numbers)
            wanted = [n for n in kept if (n >= len(scalars)) == items]
            return f.every((scalars + of_items)[number].assumed for number in wanted)

        scalars = claims.lemma(context, lambda: stated(items=False), template.symbols)
        items = claims.lemma(context, lambda: stated(items=True), template.symbols, position)
        run.assume(f.both(scalars(context), items(context)), Reason.GUARD)
        return _carry_over(result, {root: (given, key) for root, key in formals.keys.items()})

    def _claims(self, key: Signature, closure: Closure, shape: Shape) -> list[int]:
        if key in self._proved:
            return self._proved[key]
        if key in self._assumed or len(self._assumed) >= _MAX_NESTED:
            return []
        try:
            kept = self._induct(key, closure, shape)
        except Exhausted:
            kept = []
        finally:
            self._assumed.pop(key, None)
        if not self._assumed:  # otherwise it may rest on a guess about another function
            self._proved[key] = kept
        return kept

    def _induct(self, key: Signature, closure: Closure, shape: Shape) -> list[int]:
        formals = formals_of(key)
        template, given = Template(shape, tuple(formals.keys)), formals.value()
        numbers, position = integers(formals, given), v.position_variable()

        def all_guesses(value: Value) -> list[Claim]:
            scalars, of_items = _guesses(template, value, (), position, numbers)
            return scalars + of_items

        def check(kept: list[int]) -> tuple[Path, Sequence[Claim]]:
            self._assumed[key] = kept
            run = self._start(key.lam)
            run.quiet = True
            for number in sorted(key.premises):
                run.assume(f.nonnegative(numbers[number]), Reason.GUARD)
            callee = evolve(closure, captured=given[0])
            returned = run.attempt(lambda: run.inline(callee, key.lam, given[1]))
            run.close()
            if (
                not returned
                or run.ledger.pairs
                or set(roots_of(returned[0].value)) - {*formals.keys}
            ):
                raise Exhausted
            return run.path, all_guesses(returned[0].value)

        every_guess = range(len(all_guesses(template.value())))
        return claims.sieve(self._start(key.lam).prover, every_guess, check)


def _guesses(
    template: Template, value: Value, context: Indices, position: Term, numbers: Sequence[Int]
) -> tuple[list[Claim], list[Claim]]:
    scalars = [
        guess for scalar in template.scalars for guess in _about_number(scalar.read(value), numbers)
    ]
    around = Surroundings(numbers, (), _STRIDES)
    subject = Subject(template.shape, template.roots)
    return claims.plain(scalars), claims.about_items(subject, value, context, position, around)


def _about_number(number: Int, given: Sequence[Int]) -> Iterator[Truth]:
    for limit in 0, *given:
        yield from claims.comparisons(number, limit)
    sizes = [f.subtract(x, y) for x, y in permutations(given, 2)]
    for size in *given, *sizes:
        for offset in -1, 0, 1:
            count = f.add(size, offset)
            yield f.equal(number, f.ite(f.nonnegative(count), count, 0))
    yield from (f.equal(number, f.quotient(f.add(x, up), 2)) for x in given for up in (0, 1))


def _carry_over(value: Value, sources: dict[Root, tuple[Value, Key]]) -> Value:
    """`value`, with each formal qubit replaced by the actual one."""
    if isinstance(value, tuple):
        return tuple([_carry_over(item, sources) for item in value])
    if isinstance(value, v.Array):
        return v.View(value.length, lambda at: _carry_over(value.at(at), sources))
    if isinstance(value, v.Qubit):
        result = v.NOTHING
        for guard, root, index in value.places:
            result = v.merge(guard, _follow(*sources[root], index), result)
        return result
    return value


def _follow(value: Value, key: Key, index: Sequence[Int]) -> Value:
    positions = iter(index)
    for step in key:
        if value is not v.NOTHING:
            value = value.at(next(positions)) if step == ITEM else value[step]
    return value
