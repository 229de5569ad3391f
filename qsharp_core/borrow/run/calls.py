"""Calls on symbolic values: frames, functors, and callables whose code is not at hand.

`interpreter` adds the other terms. The remaining abstract methods are all that differs between a
proof and the search for a counterexample.
"""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Sequence
from functools import partial

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.shapes import Indices, Key, Simple, closures_in, roots_of, shape_of
from qsharp_core.borrow.domain.values import Closure, Provenance, Root, Stranger, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Node
from qsharp_core.borrow.run import arrays
from qsharp_core.borrow.run.flow import Call, Flow, Frame, Stop
from qsharp_core.borrow.run.ledger import Fence, Ledger, Topic
from qsharp_core.borrow.run.session import Session
from qsharp_core.source import Span
from qsharp_core.types import Functors, Type

_MAX_SIZE = 150
"""Past this, a term or a chain of views that a variable holds is forgotten."""

_FORMS = (Functors.NONE, Functors.CTL), (Functors.ADJ, Functors.BOTH)


class Calls(Flow, ABC):
    def __init__(self, session: Session, home: Span, budget: int) -> None:
        super().__init__(session.prover, home, budget)
        self.session = session
        self.ledger = Ledger(self, session.condemned)
        self.weight = 1
        """How many copies of the present code the unrolling of loops has made."""

    @abstractmethod
    def enter(self, closure: Closure, lam: t.Lam, argument: Value, result: Type) -> Value:
        """The effect and the value of a call."""

    @abstractmethod
    def unrolls(self, copies: int, *, worthwhile: bool) -> bool:
        """Whether to make so many copies of a loop's body. If `worthwhile`, it may well help."""

    @abstractmethod
    def outcome(self, type_: Type, bounds: Sequence[Value] = ()) -> Value:
        """A value that is up to chance, between two inclusive `bounds` if they are given."""

    @abstractmethod
    def assumed_value(self, type_: Type, at: Indices) -> Value:
        """The value of an unknown function, which is the same whenever `at` is."""

    @abstractmethod
    def inputs(self, type_: Type, names: dict[Key, str], origin: Hashable) -> Value:
        """Arguments for something that nothing calls."""

    @abstractmethod
    def evaluate(self, term: t.Expr) -> Value: ...

    @abstractmethod
    def execute(self, term: t.Command) -> Value: ...

    def drive(self, lam: t.Lam) -> None:
        """Run what nothing calls, and then any callable that it returns."""
        arrow = t.arrow_of(lam)
        argument = self.inputs(arrow.param, parameter_names(lam), "argument")
        for state in self.attempt(lambda: self.inline(Closure(lam), lam, argument)):
            self.attempt(partial(self._drive, state.value, _result(arrow), (0,)))

    def _drive(self, value: Value, type_: Type, origin: tuple[int, ...]) -> None:
        if isinstance(type_, types.Product):
            for number, item in enumerate(type_.items):
                path = self.path
                self.attempt(partial(self._drive, value[number], item, (*origin, number)))
                self.path = path
        elif isinstance(type_, types.Array) and closures_in(shape_of(value)):
            position = self.outcome(types.INT, (0, f.subtract(value.length, 1)))
            self._drive(arrays.index(self, value, position), type_.item, origin)
        elif isinstance(type_, types.Arrow):
            argument = self.inputs(type_.param, {(): "argument"}, origin)
            self._drive(self.invoke(value, argument, _result(type_)), _result(type_), (*origin, 0))

    def inline(self, closure: Closure, lam: t.Lam, argument: Value) -> Value:
        """tr-Ap: run the body in the caller's context."""
        self.spend(5)
        if not self.quiet:
            self.session.entered.update((lam, closure.code))
        env: dict[t.Var, Value] = {}
        if closure.captured:
            assert not isinstance(closure.code, Stranger)
            env.update(zip(self.session.free(closure.code), closure.captured, strict=True))
        arguments = (argument,) if len(lam.params) == 1 else argument
        env.update(zip(lam.params, map(self.tame, arguments), strict=True))
        caller, frame = self.frame, Frame(lam, closure.types, env)
        self.frame = frame
        try:
            finished = self.attempt(lambda: self.execute(lam.body))
            return self.resume(frame.jumps + finished)
        finally:
            self.frame = caller

    def apply(self, term: t.Ap) -> Value:
        callee, argument = self.evaluate(term.callee), self.evaluate(term.argument)
        caller = self.call
        blamed = caller.site if caller and term.span.source.library else None
        self.call = Call(caller, term, self.frame, callee, argument, blamed)
        try:
            result = term.type.result if isinstance(term.type, types.Cmd) else term.type
            return self.invoke(callee, argument, result)
        finally:
            self.call = caller

    def invoke(self, callee: Closure | v.OneOf, argument: Value, result: Type) -> Value:
        if isinstance(callee, v.OneOf):
            (guard, first), *rest = callee.cases
            return self.branch(
                guard,
                lambda: self.invoke(first, argument, result),
                lambda: self.invoke(v.one_of(rest), argument, result),
            )
        if callee.controls:
            return self._invoke_controlled(callee, argument)
        return self._invoke_form(callee, argument, result)

    def _invoke_controlled(self, callee: Closure, argument: Value) -> Value:
        """cmd-CtrlApRef, for any operation.

        Once the controls are known to be apart from the argument, the callee gets stand-ins for
        them. So if it touches one of the real controls, that was through something it captured.
        """
        if self.quiet:
            return ()
        layers = []
        for _ in range(callee.controls):
            controls, argument = argument
            layers.append(controls)
        controls = v.concatenate(layers)
        held, given = self.ledger.slots(controls), self.ledger.slots((argument, callee))
        self.ledger.controls(held, [slot for slot in given if not slot.captured])
        stand_in = Root("controls", Provenance.CONTROL, 1)
        argument = v.View(controls.length, lambda at: v.qubit(stand_in, at)), argument
        fences = self.ledger.fences
        if any(slot.captured for slot in given):
            self.ledger.fences = [*fences, Fence(held, self.call)]
        try:
            return self._invoke_form(callee, argument, types.UNIT)
        finally:
            self.ledger.fences = fences

    def _invoke_form(self, callee: Closure, argument: Value, result: Type) -> Value:
        code = callee.code
        if isinstance(code, t.Specialized):
            code = code.form(_FORMS[callee.adjoint][callee.controls > 0])
        if isinstance(code, t.Lam):
            return self.enter(callee, code, argument, result)
        if code is Stranger.INVALID:
            raise Stop
        if not self.quiet and self.is_acting():
            if code is Stranger.LOST:
                self.ledger.give_up(Topic.LOST)
            else:
                given = self.ledger.slots(argument)
                self.ledger.distinct([each for each in given if not each.captured], Topic.ASSUMED)
        if code is Stranger.ASSUMED:
            return self.assumed_result(callee, argument, self.frame.resolve(result))
        return self.unknown_result(result, (callee, argument))

    def assumed_result(self, callee: Closure, argument: Value, result: Type) -> Value:
        """What a callable argument of something that nothing calls may return."""
        if isinstance(result, types.Arrow):
            return Closure(Stranger.ASSUMED, captured=(self.outcome(types.INT),))
        numbers = argument if isinstance(argument, tuple) else (argument,)
        is_numeric = all(shape_of(number) is Simple.INT for number in numbers)
        if is_numeric and not self.is_acting() and not types.may_hold_qubits(result):
            return self.assumed_value(result, (*callee.captured, *numbers))
        return self.from_outside(result, argument)

    def is_acting(self) -> bool:
        return self.call is None or isinstance(self.call.term.type, types.Cmd)

    def unknown_result(self, result: Type, given: Value) -> Value:
        """What code that was not followed may return: it has no qubits but those it was given."""
        if not types.may_hold_qubits(self.frame.resolve(result)):
            return self.unknown(result)
        strays = roots_of(self.session.strays)
        if v.FOREIGN in strays:
            self.ledger.give_up(Topic.MANUAL)
        return self.unknown(result, roots_of((given, self.session.strays)))

    def from_outside(self, type_: Type, given: Value) -> Value:
        if types.may_hold_qubits(type_ := self.frame.resolve(type_)):
            return self.unknown(type_, roots_of((given, v.qubit(v.FOREIGN, 0))))
        return self.outcome(type_)

    def tame(self, value: Value) -> Value:
        if isinstance(value, tuple):
            return tuple(map(self.tame, value))
        if isinstance(value, v.Array):
            if value.size > _MAX_SIZE or _is_overgrown(value.length):
                return arrays.listed(self, value) or self.forget(value)
        elif isinstance(value, v.Qubit):
            if any(_is_overgrown(x) for each in value.places for x in (each.guard, *each.indices)):
                return self.forget(value)
        elif _is_overgrown(value):
            return self.forget(value)
        return value


def parameter_names(lam: t.Lam) -> dict[Key, str]:
    """The name of each part of the argument, as `Formals` wants them."""
    keys: dict[t.Var, Key] = {var: (number,) for number, var in enumerate(lam.params)}
    if len(lam.params) == 1:
        keys = {lam.params[0]: ()}
    for step in lam.body.steps if isinstance(lam.body, t.Seq) else ():
        match step:
            case t.Let(var, t.Proj(t.Local(whole), index)) if whole in keys and whole.generated:
                keys[var] = (*keys[whole], index)
            case _:
                break
    return {key: var.name for var, key in keys.items()}


def _result(arrow: types.Arrow) -> Type:
    return arrow.result.result if isinstance(arrow.result, types.Cmd) else arrow.result


def _is_overgrown(value: Value) -> bool:
    return isinstance(value, Node) and value.size > _MAX_SIZE
