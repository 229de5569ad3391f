"""What a callable is proved for, and how a run of it starts."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.borrow import budgets
from qsharp_core.borrow.domain import shapes
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.shapes import Key
from qsharp_core.borrow.domain.templates import Formals
from qsharp_core.borrow.domain.values import Bindings, Closure, UnknownCode, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Int, Truth
from qsharp_core.borrow.run.calls import Calls, holds_callables, result_of
from qsharp_core.borrow.run.flow import State
from qsharp_core.borrow.run.houdini import comparisons
from qsharp_core.borrow.run.session import Session
from qsharp_core.borrow.run.timeline import Act
from qsharp_core.types import Functors


class ProofSignature(NamedTuple):
    """A form of a callable, and all that it may assume of its caller.

    It says nothing of the code of callable arguments. Those are assumed to be safe on distinct
    qubits, and each call shows that they are, so `ApplyToEach` is proved once for all operations.
    """

    code: t.Lam | t.Specialized
    form: Functors = Functors.NONE
    types: Bindings = ()
    large: tuple[Key, ...] = ()
    """The integers that are not presumed to be small."""
    premises: tuple[int, ...] = ()
    """The numbers of the `premises` that hold of its integers."""
    exercises: bool = False
    """Whether the callables that it returns are to be proved too, for any arguments."""

    def closure(self, captured: v.Values = ()) -> Closure:
        return Closure(self.code, self.types, captured).under(self.form)


class Parameters:
    """All that a form of a callable is given, as one pair: what it captured, and its argument."""

    def __init__(self, session: Session, signature: ProofSignature) -> None:
        self._signature, code = signature, signature.code
        self._free = () if code in session.definitions else session.free(code)
        arrow, bindings = t.arrow_of(code), dict(signature.types)
        param = types.controlled(arrow).param if Functors.CTL in signature.form else arrow.param
        captured = types.Product(tuple(var.type for var in self._free))
        self.type = types.substitute(types.Product((captured, param)), bindings)
        self.result = types.substitute(result_of(arrow.result), bindings)
        self.integers = shapes.integer_keys(self.type)
        keys = shapes.leaf_types(types.Product(tuple(bindings.values())))
        depth = max(map(len, keys), default=0)
        self.is_too_deep = depth > budgets.TYPE_DEPTH or len(keys) > budgets.TYPE_LEAVES
        self.has_callables = holds_callables(self.type)

    @cached_property
    def formals(self) -> Formals:
        """One way to read the integers and lengths off actual arguments, in a fixed order."""
        return Formals(shapes.shape_of_type(self.type, UnknownCode.ASSUMED), {}, None)

    @cached_property
    def names(self) -> dict[Key, str]:
        """The user's name for each part. A pattern in the parameter list is a chain of `Let`s."""
        lam = self._signature.closure().lam
        keys: dict[t.Var, Key] = {var: (0, number) for number, var in enumerate(self._free)}
        for number, var in enumerate(lam.params):
            keys[var] = (1,) if len(lam.params) == 1 else (1, number)
        for step in lam.body.steps if isinstance(lam.body, t.Seq) else ():
            match step:
                case t.Let(var, t.Proj(t.Local(whole), index)) if whole in keys and whole.generated:
                    keys[var] = (*keys[whole], index)
                case _:
                    break
        return {key: var.name for var, key in keys.items()}


def on_its_own(definition: t.Definition, form: Functors = Functors.NONE) -> ProofSignature:
    """For a callable whose callers are elsewhere, and may call whatever it returns."""
    return ProofSignature(
        definition.value, form, exercises=holds_callables(result_of(definition.type.result))
    )


def premises(numbers: Sequence[Int]) -> list[Truth]:
    """The simple conditions that a contract may put on some integers, weakest kinds first."""
    numbers = numbers[: budgets.COMPARED_INTEGERS]
    bounds = [f.at_most(least, x) for least in (0, 1, 2) for x in numbers]
    return bounds + [each for x, y in combinations(numbers, 2) for each in comparisons(x, y)]


def run_alone(
    run: Calls,
    signature: ProofSignature,
    parameters: Parameters,
    prepare: Callable[[Value], None] = lambda given: None,
) -> tuple[Value, list[State]]:
    """Run a callable on inputs of its own. Return those, and the state that it ends in, if any."""
    given = run.inputs(parameters.type, parameters.names, "argument")
    captured, argument = v.as_tuple(given)

    def call() -> Value:
        prepare(given)
        return run.inline(signature.closure(v.as_tuple(captured)), argument)

    ended = run.attempt(call)
    for state in ended:
        run.log.releases.log(Act.USE, run.log.all_slots(state.value))
        if signature.exercises:
            run.exercise(state.value, parameters.result, ("result",))
    return given, ended
