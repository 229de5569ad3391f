"""Calls on symbolic values: frames, functors, and callables whose code is not at hand.

`interpreter` adds the other terms. The remaining abstract methods are all that differs between a
proof and a real run.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import TypeAlias

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.borrow import budgets
from qsharp_core.borrow.budgets import Tier
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.shapes import Key, callables_in, leaf_types, roots_of
from qsharp_core.borrow.domain.templates import Formals
from qsharp_core.borrow.domain.values import Closure, Provenance, Root, UnknownCode, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Node, Symbol
from qsharp_core.borrow.run import arrays
from qsharp_core.borrow.run.flow import ActiveCall, Flow, Frame, Stop, large_integers
from qsharp_core.borrow.run.obligations import ObligationLog, Topic
from qsharp_core.borrow.run.observer import Observer
from qsharp_core.borrow.run.session import Effect, Session
from qsharp_core.borrow.run.timeline import Act
from qsharp_core.types import Arrow, Cmd, Functors, Type

Observe: TypeAlias = "Callable[[Calls], Observer]"

ALL_FORMS = Functors.NONE, Functors.ADJ, Functors.CTL, Functors.BOTH


class Calls(Flow, ABC):
    """A run of `code`, which is the callable that is being judged or summarised."""

    def __init__(
        self,
        session: Session,
        code: t.Lam | t.Specialized,
        tier: Tier,
        budget: int,
        observe: "Observe | None",
    ) -> None:
        definition = session.definitions.get(code)
        span = definition.span if definition else code.span
        super().__init__(span, tier, budget, session.scale.patience)
        self.session = session
        self.code = code
        self.log = ObligationLog(self)
        self.observer = observe(self) if observe else None
        self.copies = 1
        """How many copies of the present code the unrolling of loops has made."""
        self.entered: dict[str, None] = {}
        """The names of the user's bodies that have been run or covered by a summary."""
        self.formals: list[Formals] = []
        """In a proof: the parameters, and then the arguments made up for callables handed on."""
        self.function_inputs: set[int] = set()
        """The numbers of the `formals` that were made up for a function."""
        self.logarithms: dict[bool, Symbol] = {}
        """The symbols for `Floor(Lg(n))` and `Ceiling(Lg(n))`, by whether they round up."""
        self._allocations: dict[Hashable, Root] = {}

    @abstractmethod
    def enter(self, closure: Closure, argument: Value, type_: Type) -> Value:
        """The effect and the value of a call whose code is at hand. `type_` is that of the call."""

    @abstractmethod
    def unrolls(self, copies: int, *, worthwhile: bool) -> bool:
        """Whether to make so many copies of a loop's body. If `worthwhile`, it may well help."""

    @abstractmethod
    def is_safe(self, value: Value) -> bool:
        """Whether each callable in `value` can be treated as `UnknownCode.ASSUMED`."""

    @abstractmethod
    def hand_over(self, argument: Value, *, is_exercised: bool) -> None:
        """A callable argument is given closures, and was promised that they are safe to call."""

    @abstractmethod
    def outcome(self, type_: Type, bounds: Sequence[Value] = ()) -> Value:
        """A value that is up to chance, between two inclusive `bounds` if they are given."""

    @abstractmethod
    def assumed_result(self, callee: Closure, argument: Value, type_: Type) -> Value:
        """What a callable argument returns. It may hold whatever it was given or has captured."""

    @abstractmethod
    def inputs(self, type_: Type, names: Mapping[Key, str], origin: Hashable) -> Value:
        """Arguments from a caller that is not at hand."""

    @abstractmethod
    def evaluate(self, term: t.Expr) -> Value: ...

    @abstractmethod
    def execute(self, term: t.Command) -> Value: ...

    @abstractmethod
    def bind(self, var: t.Var, term: t.Expr) -> Value:
        """The value of `term`, which `var` is to be bound to, whole or item by item."""

    @property
    def watcher(self) -> Observer | None:
        """The observer, if there is one and it is to be told of what runs now."""
        return None if self.values_only else self.observer

    def unreal(self) -> AbstractContextManager[None]:
        return self.observer.unreal() if self.observer else nullcontext()

    # Callables that are handed to code which is not at hand

    def exercise(self, value: Value, type_: Type, origin: tuple[Hashable, ...]) -> None:
        """Call each callable in `value` as an unknown caller might: in each form, on any inputs."""
        if value is v.NOTHING or not (can_act(type_) or self.session.may_dump(value)):
            return
        if isinstance(type_, types.Product):
            for number, item in enumerate(type_.items):
                self.exercise(v.as_tuple(value)[number], item, (*origin, number))
        elif isinstance(type_, types.Array):
            self.aside(partial(self._exercise_items, v.as_array(value), type_.item, origin))
        elif isinstance(type_, Arrow):
            for form in forms_of(type_):
                self.aside(partial(self._exercise_form, value, type_, form, origin))

    def _exercise_items(self, array: v.Array, item: Type, origin: tuple[Hashable, ...]) -> None:
        if isinstance(array, v.Items):
            for number, each in enumerate(array.values):
                self.exercise(each, item, (*origin, number))
        else:
            position = v.as_int(self.outcome(types.INT, (0, f.subtract(array.length, 1))))
            self.exercise(arrays.index(self, array, position), item, origin)

    def _exercise_form(
        self, callee: Value, arrow: Arrow, form: Functors, origin: tuple[Hashable, ...]
    ) -> None:
        param = types.controlled(arrow).param if Functors.CTL in form else arrow.param
        argument = self.inputs(param, {(): "argument"}, (*origin, form.value))
        if not isinstance(arrow.result, Cmd):
            self.function_inputs.add(len(self.formals) - 1)
        callee = v.one_of((guard, each.under(form)) for guard, each in v.closures(callee))
        releases = self.log.releases.consumed
        before = len(releases)
        returned = self.invoke(callee, argument, arrow.result)
        if not set(roots_of(callee)).isdisjoint(releases[before:]):
            self.log.give_up(Topic.LOST)  # A second call would find that qubit released.
        self.log.releases.log(Act.USE, self.log.all_slots(returned))
        self.exercise(returned, result_of(arrow.result), (*origin, "result"))

    # Calls

    def inline(self, closure: Closure, argument: Value) -> Value:
        """trSm-Ap: run the body in the caller's context."""
        self.spend(5)
        if watcher := self.watcher:
            with watcher.body(closure, argument):
                return self._run_body(closure, argument)
        return self._run_body(closure, argument)

    def _run_body(self, closure: Closure, argument: Value) -> Value:
        code, lam = closure.code, closure.lam
        assert not isinstance(code, UnknownCode)
        if not lam.span.source.library and (name := self.session.body_name(code, closure.form)):
            self.entered[name] = None
        env: dict[t.Var, Value] = {}
        if closure.captured:
            env.update(zip(self.session.free(code), closure.captured, strict=True))
        arguments = (argument,) if len(lam.params) == 1 else v.as_tuple(argument)
        env.update(zip(lam.params, map(self.bounded, arguments), strict=True))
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
        user = caller.blamed if caller and term.span.source.library else None
        self.call = ActiveCall(caller, term, self.frame, callee, argument, user)
        try:
            return self.invoke(callee, argument, term.type)
        finally:
            self.call = caller

    def invoke(self, callee: Value, argument: Value, type_: Type) -> Value:
        """Call a callable. `type_` is a `Cmd` if that is an operation."""
        if isinstance(type_, Cmd) and (watcher := self.watcher):
            with watcher.call(callee, argument):
                return self._dispatch(callee, argument, type_)
        return self._dispatch(callee, argument, type_)

    def _dispatch(self, callee: Value, argument: Value, type_: Type) -> Value:
        if not isinstance(callee, Closure):
            if not isinstance(callee, v.OneOf):
                raise Stop
            (guard, first), *rest = callee.cases
            return self.branch(
                guard,
                lambda: self._dispatch(first, argument, type_),
                lambda: self._dispatch(v.one_of(rest), argument, type_),
            )
        if callee.controls:
            if self.values_only:
                return ()
            argument = self._controlled_argument(callee, argument)
        if isinstance(callee.code, UnknownCode):
            return self._call_unknown(callee, argument, type_)
        return self.enter(callee, argument, type_)

    def _controlled_argument(self, callee: Closure, argument: Value) -> Value:
        """cmd-CtrlApRef: the controls are apart from all that the argument holds or has captured.

        A callee that has captured no qubit can then reach the controls in no other way. It gets
        stand-ins from a root of their own, so that their being apart is not proved again at each
        gate under the call.
        """
        layers = []
        for _ in range(callee.controls):
            layer, argument = v.as_tuple(argument)
            layers.append(v.as_array(layer))
        controls = v.concatenate(layers)
        self.log.controls(self.log.held(controls), self.log.all_slots(argument))
        if roots_of(callee):
            return controls, argument
        stand_in = Root("controls", Provenance.CONTROL, 1)
        return v.View(controls.length, lambda at: v.qubit(stand_in, at)), argument

    def _call_unknown(self, callee: Closure, argument: Value, type_: Type) -> Value:
        if callee.code is UnknownCode.INVALID:
            raise Stop
        self.may_have_failed = True
        acts = isinstance(type_, Cmd) and not self.values_only
        if callee.code is UnknownCode.LOST:
            has_qubits = not self.values_only and bool(roots_of((callee, argument)))
            if acts or (has_qubits and Effect.DUMPS in self.session.effects(self.code)):
                self.log.give_up(Topic.LOST)
            return self.unknown_result(result_of(type_), (callee, argument))
        if acts:
            self.log.assumed_call(callee, argument)
        makes_operations = not isinstance(type_, Cmd) and can_act(self.frame.resolve(type_))
        if makes_operations:  # What it returns is safe only if it was given distinct qubits.
            self.log.require(Topic.ASSUMED, self.log.repeats(self.log.held(argument)))
        if acts or makes_operations:
            self.log.passes_large_integers |= bool(large_integers(argument))
        call = self.call if acts else None
        is_written_call = call and any(callee is each for _, each in v.closures(call.callee))
        if (acts or not isinstance(type_, Cmd)) and any(callables_in(argument)):
            self.hand_over(argument, is_exercised=bool(is_written_call))
        if call and is_written_call:
            self._exercise_argument(call)
        return self.assumed_result(callee, argument, self.frame.resolve(type_))

    def _exercise_argument(self, call: ActiveCall) -> None:
        """A callable argument may call the closures that it is handed, so they must be safe too."""
        with self.unreal():
            param = call.frame.resolve(call.term.argument.type)
            self.call = call._replace(callee=())
            try:
                self.exercise(call.argument, param, (call.term.span,))
            finally:
                self.call = call

    def unknown_result(self, result: Type, given: Value) -> Value:
        """What code that was not followed may return: the qubits that it was given, or made."""
        if not types.may_hold_qubits(self.frame.resolve(result)):
            return self.unknown(result)
        effects, roots = self.session.effects(self.code), [*roots_of(given)]
        if Effect.FETCHES in effects:
            self.log.give_up(Topic.UNTRACKED)
        roots += [v.INVALID] * (Effect.MAKES_DEFAULTS in effects)
        roots += [v.FOREIGN] * bool(effects & (Effect.ALLOCATES | Effect.FETCHES))
        return self.unknown(result, list(dict.fromkeys(roots)))

    def allocated_by_hand(self) -> Value:
        """A new qubit. The chain of calls and the loops' counters tell it from all others."""
        calls = tuple(call.term for call in self.call.chain()) if self.call else ()
        root = Root("a qubit", Provenance.MANUAL, len(self.counters), self.blamed_span())
        root = self._allocations.setdefault((calls, len(self.counters)), root)
        return v.qubit(root, *self.counters)

    def bounded(self, value: Value) -> Value:
        """`value`, with an unknown in place of any part that has grown too large to work with."""
        if isinstance(value, tuple):
            return tuple(map(self.bounded, value))
        if isinstance(value, v.Array):
            if value.size > budgets.VALUE_SIZE or _is_too_large(value.length):
                return arrays.listed(self, value) or self.forget(value)
        elif isinstance(value, v.Qubit):
            if any(_is_too_large(x) for r in value.referents for x in (r.guard, *r.indices)):
                return self.forget(value)
        elif _is_too_large(value):
            return self.forget(value)
        return value


def forms_of(arrow: Arrow) -> list[Functors]:
    return [form for form in ALL_FORMS if form in arrow.functors]


def can_act(type_: Type) -> bool:
    """Whether a value of this type is an operation, or holds or returns one."""
    match type_:
        case Arrow(_, result):
            return isinstance(result, Cmd) or can_act(result)
        case types.Product(items):
            return any(map(can_act, items))
        case types.Array(item):
            return can_act(item)
    return False


def holds_callables(type_: Type) -> bool:
    return any(isinstance(leaf, Arrow) for leaf in leaf_types(type_).values())


def result_of(type_: Type) -> Type:
    """What a call of this type yields."""
    return type_.result if isinstance(type_, Cmd) else type_


def _is_too_large(value: Value) -> bool:
    return isinstance(value, Node) and value.size > budgets.VALUE_SIZE
