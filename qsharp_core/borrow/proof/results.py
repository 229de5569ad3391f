"""What a recursive call returns.

Its qubits can only be those that it was given, so the result is described over the formal roots,
with unknown positions, and then carried over to the actual arguments. What is known of those
positions, and of its integers and lengths, is guessed and then proved by induction on the calls.
For a recursive `Reversed`, that finds that the result is as long as the argument and repeats
nothing.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import permutations

from qsharp_core.borrow import budgets
from qsharp_core.borrow.domain import shapes
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.shapes import CAPTURED, ITEM, Key, roots_of
from qsharp_core.borrow.domain.templates import Formals, Template
from qsharp_core.borrow.domain.values import Indices, Root, UnknownCode, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic import overflow
from qsharp_core.borrow.logic.nodes import Int, Term, Truth
from qsharp_core.borrow.logic.paths import PathCondition, Reason
from qsharp_core.borrow.proof.signatures import Parameters, ProofSignature, run_alone
from qsharp_core.borrow.proof.summaries import Summaries
from qsharp_core.borrow.run import houdini
from qsharp_core.borrow.run.calls import Calls
from qsharp_core.borrow.run.flow import Exhausted
from qsharp_core.borrow.run.houdini import Candidate, Lemmas, Subject, Surroundings
from qsharp_core.borrow.run.session import Effect
from qsharp_core.types import Arrow, may_hold_qubits

_STRIDES = 1, -1, 2


class Results:
    def __init__(self, summaries: Summaries, start: Callable[[ProofSignature], Calls]) -> None:
        self._summaries, self._start = summaries, start
        self._proved: dict[ProofSignature, list[int]] = {}
        self._assumed: dict[ProofSignature, list[int]] = {}
        """For each induction under way, the numbers of the candidates that it assumes."""

    def value(self, run: Calls, signature: ProofSignature, given: Value) -> Value:
        """The result of a call. Here a premise says that the integer of its number is natural."""
        parameters = self._summaries.parameters(signature)
        if not self._can_describe(run, parameters, given):
            return run.unknown_result(parameters.result, given)
        formals = parameters.formals
        numbers = formals.numbers(given)[: budgets.COMPARED_INTEGERS]
        natural = tuple(n for n, each in enumerate(numbers) if run.knows(f.nonnegative(each)))
        signature = signature._replace(premises=natural)
        template, context = _template(parameters, formals), run.counters
        result, position = template.value(context), v.position_variable()
        assumed = self._assumed.get(signature)

        def stated(*, items: bool) -> Truth:
            kept = self._candidates(signature) if assumed is None else assumed
            scalars, of_items = _guesses(template, result, context, position, numbers)
            wanted = [n for n in kept if (n >= len(scalars)) == items]
            return f.every((scalars + of_items)[number].assumed for number in wanted)

        lemmas = Lemmas(context).add(lambda: stated(items=False), template.symbols)
        lemmas.add(lambda: stated(items=True), template.symbols, position)
        run.assume(lemmas.hold(context), Reason.GUARD)
        return _carry_over(result, formals.keys, given)

    @staticmethod
    def _can_describe(run: Calls, parameters: Parameters, given: Value) -> bool:
        """Whether every qubit of the result can be traced to a place in the arguments."""
        if any(isinstance(each, Arrow) for each in shapes.leaf_types(parameters.result).values()):
            return False
        if not may_hold_qubits(parameters.result):
            return True
        is_captured = any(roots_of(each) for _, each in shapes.callables_in(given))
        return not is_captured and not run.session.effects(run.code) & ~Effect.DUMPS

    def _candidates(self, signature: ProofSignature) -> list[int]:
        """Inside another induction nothing is remembered or reused, as it may rest on a guess."""
        if not self._assumed and signature in self._proved:
            return self._proved[signature]
        if signature in self._assumed or len(self._assumed) >= budgets.NESTED_INDUCTIONS:
            return []
        try:
            kept = self._induct(signature)
        except Exhausted:
            kept = []
        finally:
            self._assumed.pop(signature, None)
        if not self._assumed:
            self._proved[signature] = kept
        return kept

    def _induct(self, signature: ProofSignature) -> list[int]:
        parameters, position = self._summaries.parameters(signature), v.position_variable()

        def guesses(formals: Formals, value: "Value | None" = None) -> list[Candidate]:
            template = _template(parameters, formals)
            numbers = formals.numbers(formals.value())[: budgets.COMPARED_INTEGERS]
            value = template.value() if value is None else value
            scalars, of_items = _guesses(template, value, (), position, numbers)
            return scalars + of_items

        def check(kept: list[int]) -> tuple[PathCondition, Sequence[Candidate]]:
            self._assumed[signature] = kept
            run = self._start(signature)
            run.values_only = True

            def prepare(given: Value) -> None:
                numbers = parameters.formals.numbers(given)
                for number in signature.premises:
                    run.assume(f.nonnegative(numbers[number]), Reason.GUARD)

            _, ended = run_alone(run, signature, parameters, prepare=prepare)
            formals = run.formals[0]
            if not ended or run.log.pairs or set(roots_of(ended[0].value)) - {*_roots(formals)}:
                raise Exhausted
            return ended[0].path, guesses(formals, ended[0].value)

        every_guess = range(len(guesses(parameters.formals)))
        return houdini.inductive(self._start(signature).prover, every_guess, check)


def _roots(formals: Formals) -> list[Root]:
    return [root for root, key in formals.keys.items() if CAPTURED not in key]


def _template(parameters: Parameters, formals: Formals) -> Template:
    """Its integers may be so large that `n + 1` fits and `2 * n` does not: they may have grown."""
    shape = shapes.shape_of_type(parameters.result, UnknownCode.LOST)
    sizes = dict.fromkeys(shapes.leaf_types(parameters.result), overflow.HALF)
    return Template(shape, _roots(formals), magnitudes=sizes)


def _guesses(
    template: Template, value: Value, context: Indices, position: Term, numbers: Sequence[Int]
) -> tuple[list[Candidate], list[Candidate]]:
    """The candidates about the scalars of a result, and those about its items."""
    scalars = [
        guess for scalar in template.scalars for guess in _about_number(scalar.read(value), numbers)
    ]
    around = Surroundings(numbers, (), _STRIDES)
    subject = Subject(template.shape, template.roots)
    return houdini.plain(scalars), houdini.about_items(subject, value, context, position, around)


def _about_number(number: Int, given: Sequence[Int]) -> Iterator[Truth]:
    for limit in 0, *given:
        yield from houdini.comparisons(number, limit)
    sizes = [f.subtract(x, y) for x, y in permutations(given, 2)]
    for size in *given, *sizes:
        for offset in -1, 0, 1:
            count = f.add(size, offset)
            yield f.equal(number, f.ite(f.nonnegative(count), count, 0))
    yield from (f.equal(number, f.quotient(f.add(x, up), 2)) for x in given for up in (0, 1))


def _carry_over(value: Value, keys: Mapping[Root, Key], given: Value) -> Value:
    """`value`, with each formal qubit replaced by the actual one in `given`."""
    if isinstance(value, tuple):
        return tuple([_carry_over(item, keys, given) for item in value])
    if isinstance(value, v.Array):
        array = value
        return v.View(array.length, lambda at: _carry_over(array.at(at), keys, given))
    if not isinstance(value, v.Qubit):
        return value
    result: Value = v.NOTHING
    for guard, root, indices in value.referents:
        actual = _follow(given, keys[root], indices) if root in keys else v.qubit(root, *indices)
        result = v.merge(guard, actual, result)
    return result


def _follow(value: Value, key: Key, indices: Sequence[Int]) -> Value:
    positions = iter(indices)
    for step in key:
        if value is not v.NOTHING and step == ITEM:
            value = v.as_array(value).at(next(positions))
        elif value is not v.NOTHING:
            value = v.as_tuple(value)[int(step)]
    return value
