"""λQ#, term by term, on symbolic values.

An expression or a command returns its value, or raises `Stop`. The abstract methods are all
that differs between a proof and the search for a counterexample.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, ClassVar

from attrs import evolve

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.shapes import Indices, Key, Simple, closures_in, roots_of, shape_of
from qsharp_core.borrow.domain.values import Closure, Provenance, Root, Stranger, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.formulas import Int, Node, Truth
from qsharp_core.borrow.run import arrays, loops, operators
from qsharp_core.borrow.run.flow import Call, Flow, Frame, Jump, State, Stop
from qsharp_core.borrow.run.ledger import Fence, Ledger, Topic
from qsharp_core.borrow.run.session import Session, manages_qubits
from qsharp_core.constants import Op
from qsharp_core.evaluate.builtins import PURE
from qsharp_core.source import Span
from qsharp_core.types import Functors, Type

_MAX_SIZE = 150
"""Past this, a term or a chain of views that a variable holds is forgotten."""

_FORMS = (Functors.NONE, Functors.CTL), (Functors.ADJ, Functors.BOTH)
_ACCESSORS = Op.LENGTH, Op.INDEX, Op.SLICE, Op.UPDATE, Op.UPDATE_SLICE, Op.ADD


class Interpreter(Flow, ABC):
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

    # Calls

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
        env.update(zip(lam.params, map(self._tame, arguments), strict=True))
        caller, frame = self.frame, Frame(lam, closure.types, env)
        self.frame = frame
        try:
            finished = self.attempt(lambda: self.execute(lam.body))
            return self.resume(frame.jumps + finished)
        finally:
            self.frame = caller

    def _ap(self, term: t.Ap) -> Value:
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
        if not self.quiet and self._is_acting():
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
        if is_numeric and not self._is_acting() and not types.may_hold_qubits(result):
            return self.assumed_value(result, (*callee.captured, *numbers))
        return self._from_outside(result, argument)

    def _is_acting(self) -> bool:
        return self.call is None or isinstance(self.call.term.type, types.Cmd)

    def unknown_result(self, result: Type, given: Value) -> Value:
        """What code that was not followed may return: it has no qubits but those it was given."""
        if not types.may_hold_qubits(self.frame.resolve(result)):
            return self.unknown(result)
        strays = roots_of(self.session.strays)
        if v.FOREIGN in strays:
            self.ledger.give_up(Topic.MANUAL)
        return self.unknown(result, roots_of((given, self.session.strays)))

    def _from_outside(self, type_: Type, given: Value) -> Value:
        if types.may_hold_qubits(type_ := self.frame.resolve(type_)):
            return self.unknown(type_, roots_of((given, v.qubit(v.FOREIGN, 0))))
        return self.outcome(type_)

    # Expressions

    def evaluate(self, term: t.Expr) -> Value:
        return self._RULES[type(term)](self, term)

    def _all(self, terms: Sequence[t.Expr]) -> tuple[Value, ...]:
        self.steps += 1
        return tuple([self._RULES[type(term)](self, term) for term in terms])

    def _local(self, term: t.Local) -> Value:
        frame, var = self.frame, term.var
        if not var.assignable:
            return frame.env[var]
        return self._read(term) if var in frame.stale else frame.store[var]

    def _global(self, term: t.Global) -> Value:
        closure = self.session.closure(term.definition)
        if not term.type_args:
            return closure
        arguments = map(self.frame.resolve, term.type_args)
        return Closure(
            closure.code, tuple(zip(term.definition.type_params, arguments, strict=True))
        )

    def _lam(self, term: t.Lam | t.Specialized) -> Value:
        env = self.frame.env
        return Closure(term, self.frame.types, tuple([env[var] for var in self.session.free(term)]))

    def _functor(self, term: t.Adjoint | t.Controlled) -> Value:
        flips, layers = isinstance(term, t.Adjoint), int(isinstance(term, t.Controlled))
        return v.one_of(
            (guard, evolve(each, adjoint=each.adjoint ^ flips, controls=each.controls + layers))
            for guard, each in v.closures(self.evaluate(term.operation))
        )

    def _proj(self, term: t.Proj) -> Value:
        if self.frame.stale and _accessed(term) in self.frame.stale:
            return self._read(term)
        return self.evaluate(term.tuple)[term.index]

    def _prim(self, term: t.Prim) -> Value:
        if self.frame.stale and _accessed(term) in self.frame.stale:
            return self._read(term)
        return operators.operate(self, term, self._all(term.operands))

    def _read(self, term: t.Expr) -> Value:
        """A part of a stale assignable. The parts that are not read may hold anything."""
        value = self._peek(term)
        if not self.quiet:
            self.ledger.outlives(Topic.STALE, value, self.session.released, term.span)
        return value

    def _peek(self, term: t.Expr) -> Value:
        match term:
            case t.Proj(whole, index):
                return self._peek(whole)[index]
            case t.Prim(_, [whole, *rest]):
                return operators.operate(self, term, (self._peek(whole), *self._all(rest)))
        assert isinstance(term, t.Local)
        return self.frame.store[term.var]

    def _cond(self, term: t.Cond | t.If) -> Value:
        test: Truth = self.evaluate(term.test)
        if isinstance(test, bool):
            return self.execute(term.then if test else term.otherwise)
        return self.branch(
            test, lambda: self.execute(term.then), lambda: self.execute(term.otherwise)
        )

    def _builtin(self, term: t.Builtin) -> Value:
        operands = self._all(term.operands)
        if term.name == "DumpRegister":
            self._act(operands, distinct=True)
        if term.name not in PURE:
            return self._from_outside(term.type, operands)
        if operators.is_known(operands):
            return operators.compute(self, PURE[term.name], operands)
        return operands[0] if term.name == "IntAsBigInt" else self.unknown(term.type)

    # Commands

    def execute(self, term: t.Command | t.Expr) -> Value:
        self.steps += 1
        return self._RULES[type(term)](self, term)

    def _tame(self, value: Value) -> Value:
        if isinstance(value, tuple):
            return tuple(map(self._tame, value))
        if isinstance(value, v.Array):
            if value.size > _MAX_SIZE or _is_overgrown(value.length):
                return arrays.listed(self, value) or self.forget(value)
        elif isinstance(value, v.Qubit):
            if any(_is_overgrown(x) for each in value.places for x in (each.guard, *each.indices)):
                return self.forget(value)
        elif _is_overgrown(value):
            return self.forget(value)
        return value

    def _seq(self, term: t.Seq) -> Value:
        """tr-Bnd and tr-Dcl."""
        frame = self.frame
        owned: dict[Root, Root] = {}
        first_jump = len(frame.jumps)
        try:
            for step in term.steps:
                if isinstance(step, t.Bnd):
                    value = self.execute(step.command)
                    if step.var:
                        frame.env[step.var] = value
                elif isinstance(step, t.Let):
                    value = self._tame(self.evaluate(step.value))
                    (frame.store if step.var.assignable else frame.env)[step.var] = value
                else:
                    frame.env[step.var] = self._allocate(step, owned)
            value = self.execute(term.last)
        except Stop:
            if owned:
                self._release(owned, frame.jumps[first_jump:])
            raise
        if owned:
            end = State(self.path, frame.store, value, span=_yielded(term))
            self._release(owned, [*frame.jumps[first_jump:], end])
            self.path, frame.store, value = end.path, end.store, end.value
        if frame.store:
            for step in term.steps:
                if isinstance(step, t.Let):
                    frame.store.pop(step.var, None)
        return value

    def _allocate(self, step: t.Dcl, owned: dict[Root, Root]) -> Value:
        root = Root(step.var.name, Provenance.LOCAL, int(step.size is not None), step.span)
        owned[root] = self.session.ghost(step)
        if step.size is None:
            return v.qubit(root)
        size: Int = self.evaluate(step.size)
        self.assume(f.nonnegative(size))
        return v.View(size, lambda at: v.qubit(root, at))

    def _release(self, owned: dict[Root, Root], leaving: list[State]) -> None:
        """End the lifetime of `owned` in each state that leaves their block."""
        for state in leaving:
            self.path = state.path
            if not owned.keys().isdisjoint(roots_of(state.value)):
                if state.span and not self.quiet:
                    self.ledger.outlives(Topic.ESCAPE, state.value, owned, state.span)
                state.value = v.rename(state.value, owned)
            for var, value in state.store.items():
                if not owned.keys().isdisjoint(roots_of(value)):
                    state.store[var] = v.rename(value, owned)
                    self.frame.stale.add(var)

    def _set(self, term: t.Set) -> Value:
        frame = self.frame
        rewrites = term.var in frame.stale and _accessed(term.value) is term.var
        value = self._tame((self._peek if rewrites else self.evaluate)(term.value))
        frame.store[term.var], frame.assignments[term.var] = value, term
        return ()

    def _act(self, operands: Value, *, distinct: bool) -> None:
        if not self.quiet:
            held = [slot for slot in self.ledger.slots(operands) if not slot.captured]
            (self.ledger.distinct if distinct else self.ledger.use)(held)

    def _gate(self, term: t.Gate) -> Value:
        operands = [each for each in (term.controls, term.angle, *term.targets) if each]
        self._act(self._all(operands), distinct=True)
        return ()

    def _measure(self, term: t.Measure | t.Reset) -> Value:
        self._act(self.evaluate(term.qubit), distinct=False)
        return self.outcome(term.type) if isinstance(term, t.Measure) else ()

    def _distinct(self, term: t.Distinct) -> Value:
        self._act(self.evaluate(term.qubits), distinct=True)
        return ()

    def _host(self, term: t.Host) -> Value:
        operands = self._all(term.operands)
        self._act(operands, distinct=False)
        if term.name in ("DrawRandomInt", "DrawRandomDouble"):
            return self.outcome(term.type, operands)
        return self._intrinsic_result(term, operands)

    def _extern(self, term: t.Extern) -> Value:
        operands = self._all(term.operands)
        if term.kind is not t.ExternKind.FUNCTION:
            self._act(operands, distinct=True)
        if term.simulation and not self.quiet:
            # A simulator runs this and a device does not, so nothing is learnt from it.
            path, argument = self.path, operands[0] if len(operands) == 1 else operands
            simulation = self._lam(term.simulation)
            self.attempt(lambda: self.invoke(simulation, argument, term.type))
            self.path = path
        return self._intrinsic_result(term, operands)

    def _intrinsic_result(self, term: t.Host | t.Extern, operands: Value) -> Value:
        if self.call and manages_qubits(term):
            self.ledger.give_up(Topic.MANUAL)
            if term.type is types.QREF and not operands:  # taken to be new, to spare a cascade
                where = tuple(call.term for call in self.call.chain()), len(self.trail)
                return v.qubit(self.session.handmade(where, len(self.trail)), *self.trail)
        return self._from_outside(term.type, operands)

    def _fail(self, term: t.Fail) -> Value:
        self.evaluate(term.message)
        raise Stop

    _RULES: ClassVar[dict[type, Callable[["Interpreter", Any], Value]]] = {
        t.Triv: lambda run, term: (),
        t.Lit: lambda run, term: operators.watched(run, operators.literal(term.value)),
        t.Local: _local,
        t.Global: _global,
        t.Lam: _lam,
        t.Specialized: _lam,
        t.Ap: _ap,
        t.Adjoint: _functor,
        t.Controlled: _functor,
        t.Tuple: lambda run, term: run._all(term.items),
        t.Proj: _proj,
        t.ArrayOf: lambda run, term: v.Items(run._all(term.items)),
        t.Cond: _cond,
        t.Prim: _prim,
        t.Builtin: _builtin,
        t.Ret: lambda run, term: run.evaluate(term.value),
        t.Seq: _seq,
        t.Run: lambda run, term: run._ap(term.call),
        t.Gate: _gate,
        t.Measure: _measure,
        t.Reset: _measure,
        t.Distinct: _distinct,
        t.Host: _host,
        t.Extern: _extern,
        t.Set: _set,
        t.If: _cond,
        t.For: lambda run, term: loops.run_for(run, term),
        t.While: lambda run, term: loops.run_while(run, term),
        t.Break: lambda run, term: run.jump(Jump.BREAK),
        t.Continue: lambda run, term: run.jump(Jump.CONTINUE),
        t.Return: lambda run, term: run.jump(
            Jump.RETURN, run.evaluate(term.value), term.value.span
        ),
        t.Fail: _fail,
    }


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


def _accessed(term: t.Expr) -> t.Var | None:
    """The variable that `term` takes a part of, or makes a changed copy of."""
    while True:
        if isinstance(term, t.Proj):
            term = term.tuple
        elif isinstance(term, t.Prim) and term.op in _ACCESSORS:
            term = term.operands[0]
        else:
            return term.var if isinstance(term, t.Local) else None


def _yielded(command: t.Command) -> Span:
    while isinstance(command, t.Seq):
        command = command.last
    return command.span
