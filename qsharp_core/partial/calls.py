"""The general path's frames and calls. A call is handed to the evaluator, or else it is inlined."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import cache, partial

from attrs import define, field

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate import errors as faults
from qsharp_core.evaluate.evaluator import Evaluator
from qsharp_core.evaluate.values import Closure, Routine, Value
from qsharp_core.limits import Limits
from qsharp_core.modes.site import Site
from qsharp_core.partial import blocks, capabilities, errors
from qsharp_core.partial.flow import STEPS, Exit, Flow, Thunk
from qsharp_core.partial.hazards import Hazards, is_harmless
from qsharp_core.partial.loops import Loops, Running
from qsharp_core.partial.operations import Operations
from qsharp_core.partial.recorder import Recorder
from qsharp_core.partial.residual import Capability, Group
from qsharp_core.partial.strategy import Strategy
from qsharp_core.partial.survey import Survey, survey
from qsharp_core.partial.tails import self_tail_calls
from qsharp_core.partial.unknowns import Choice, Opaque
from qsharp_core.types import QUBITS, UNIT, Cmd, Type, substitute


@define(eq=False, repr=False)
class _Frame:
    """One call under way. Its assignables and its types are with the `Flow`."""

    routine: Routine | None
    variables: dict[t.Var, Value]
    caller: Site | None
    depth: int
    exits: dict[type, Exit] = field(factory=dict)
    tail_calls: frozenset[t.Ap] = frozenset()
    argument: t.Var | None = None
    """Where a tail call leaves the argument of the next pass."""


class Calls(ABC):
    def __init__(
        self,
        entry: Site,
        kernels: Mapping[t.Node, str],
        strategy: Strategy,
        limits: Limits,
    ) -> None:
        self.recorder = Recorder(entry)
        self.evaluator = Evaluator(self.recorder, limits, unrolling=True)
        self.flow = Flow(self.recorder, self.evaluator, strategy.keeps_guards)
        self._kernels = kernels
        self._target = strategy.target
        self._has_math = Capability.MATH in self._target.capabilities
        self._length_when_fitted = 0
        self._limits = limits
        self._hazards = Hazards(kernels)
        self._loops = Loops(self.flow, strategy, limits)
        self._frame = _Frame(None, {}, None, 0)
        self._recursions: dict[Routine, tuple[int, int]] = {}
        """Of the calls under way: the doubt at the latest, and how many a measurement decided."""
        self._survey = cache(survey)
        self._tail_calls = cache(self_tail_calls)

    # ap(lam(x.e); v) ↦ [v/x]e
    def apply(self, callee: Value, argument: Value, type_: Type, site: Site | None) -> Value:
        """`site` is that of the call, which the entry point does not have."""
        here = site or self.recorder.site
        hazards = self._hazards.of_value(callee) | self._hazards.of_value(argument)
        if is_harmless(hazards) or not isinstance(callee, Closure):
            return self._hand_over(here, partial(self.evaluator.apply, callee, argument))
        kernel = self._kernels.get(callee.routine.term)
        if kernel is None or self._loops.in_kernel:
            return self._call(callee, argument, type_, site)
        return self._invoke(kernel, partial(self._call, callee, argument, type_, site), here)

    # invoke(insn) ⇝ cinsn; invoke(qbb); cinsn′
    def _invoke(self, kernel: str, call: Thunk, site: Site) -> Value:
        # A kernel's block must not depend on what ran before it.
        self.recorder.clean_free_qubits()
        body, self._loops.in_kernel = self.recorder.body, True
        length = len(body)
        try:
            value = call()
        finally:
            self._loops.in_kernel = False
        self.recorder.clean_free_qubits()
        body[length:] = blocks.split_kernel(body[length:], kernel, site)
        return value

    @abstractmethod
    def _term(self, term: t.Expr | t.Command) -> Value: ...

    def _operands(self, term: t.Prim | t.Builtin | t.Host | t.Extern) -> list[Value]:
        return list(map(self._term, term.operands))

    def _site(self, term: t.Term) -> Site:
        return Site(term, self._frame.caller)

    def _type(self, type_: Type) -> Type:
        if isinstance(type_, Cmd):
            type_ = type_.result
        return substitute(type_, self.flow.types) if self.flow.types else type_

    def _at(self, term: t.Term, type_: Type | None = None) -> Operations:
        result = self._type(type_ or term.type)
        return Operations(self.flow, self._site(term), result, self._has_math)

    def _value_of(self, var: t.Var) -> Value:
        return (self.flow.cells if var.assignable else self._frame.variables)[var]

    def _bind(self, var: t.Var, value: Value) -> None:
        (self.flow.cells if var.assignable else self._frame.variables)[var] = value

    def _hand_over(self, site: Site, run: Callable[..., Value]) -> Value:
        """Run translated code. A failure in it may be on a path that is only sometimes taken."""
        self.flow.spend(STEPS // 2, site)
        self.recorder.site, live = site, self.recorder.live
        try:
            return run(depth=self._frame.depth)
        except Rejected as rejected:
            error = rejected
        diagnostic = error.diagnostics[0]
        if diagnostic.span.source.library:
            diagnostic.span = site.span
        self.recorder.live = live
        raise self.flow.failed(error, site, guard=not isinstance(diagnostic, faults.ProgramFailed))

    def _until(self, jump: type, run: Callable[[], Value], type_: Type = UNIT) -> Value:
        """Follow `run`, at the end of which commands of the class `jump` land."""
        frame = self._frame
        outer = frame.exits

        def enter(exit_: Exit) -> Value:
            frame.exits = outer | {jump: exit_}
            try:
                return run()
            finally:
                frame.exits = outer

        return self.flow.scope(enter, type_)

    def _begin_pass(self, site: Site) -> None:
        """Do not unroll to its end a long program that has already shown that it cannot fit."""
        self.flow.spend(STEPS, site)
        recorder = self.recorder
        suspect = recorder.unwritten or (self.flow.branches and not self._target.capabilities)
        if suspect and not recorder.doubt and len(recorder.body) > 2 * self._length_when_fitted:
            self._length_when_fitted = len(recorder.body)
            capabilities.fit(recorder, Group(False, ()), self._target, site.span)

    # Callables

    def _global(self, term: t.Global) -> Value:
        return self.evaluator.closure(term.definition, tuple(map(self._type, term.type_args)))

    def _closure(self, term: t.Lam | t.Specialized) -> Value:
        routine = self.evaluator.routine(term, self.flow.types)
        return Closure(routine, tuple(map(self._value_of, routine.captures)))

    def _functor(self, term: t.Adjoint | t.Controlled) -> Value:
        def apply(operation: Value) -> Value:
            if isinstance(operation, Choice):
                return Choice(tuple((flag, apply(option)) for flag, option in operation.options))
            if isinstance(operation, Opaque):
                return operation
            return operation.inverted() if isinstance(term, t.Adjoint) else operation.controlled()

        return apply(self._term(term.operation))

    def _ap(self, term: t.Ap) -> Value:
        callee, argument = self._term(term.callee), self._term(term.argument)
        type_, site = self._type(term.type), self._site(term)
        frame = self._frame
        if term in frame.tail_calls and callee.routine is frame.routine:
            assert frame.argument is not None
            self._bind(frame.argument, argument)
            self.flow.jump(frame.exits[t.Ap], (), site)
        if not isinstance(callee, Choice | Opaque):
            return self.apply(callee, argument, type_, site)
        return self._at(term.callee, type_).known(
            callee, lambda one: self.apply(one, argument, type_, site), "this callable"
        )

    def _call(self, callee: Closure, argument: Value, type_: Type, site: Site | None) -> Value:
        routine, here = callee.routine, site or self.recorder.site
        term = routine.term
        lam = term if isinstance(term, t.Lam) else term.form(callee.functors)
        if callee.controls:
            argument = self._join_controls(callee.controls, argument, here)
        variables = dict(zip(routine.captures, callee.captured, strict=True))

        self.flow.spend(STEPS, here)
        if self._frame.depth > self._limits.call_depth:
            raise self._limits.exceeded("call_depth", here.span)
        flow = self.flow
        doubt, guesses = self._recursions.get(routine, (0, 0))
        outer = self._frame, flow.cells, flow.types, (doubt, guesses)
        guesses += self.recorder.doubt > doubt
        if guesses > self._limits.nesting:
            raise errors.Misfit(errors.MeasuredRecursion(here.span), here)
        self._recursions[routine] = self.recorder.doubt, guesses
        self._frame = _Frame(routine, variables, site, self._frame.depth + 1)
        flow.cells, flow.types = {}, routine.types
        try:
            return self._until(t.Return, partial(self._body, lam, argument), type_)
        finally:
            self._frame, flow.cells, flow.types, self._recursions[routine] = outer

    def _body(self, lam: t.Lam, argument: Value) -> Value:
        """A body that ends by calling itself is run as a loop, which a measurement may then end."""
        frame = self._frame

        def run(given: Value) -> Value:
            values = [given] if len(lam.params) == 1 else given
            frame.variables.update(zip(lam.params, values, strict=True))
            return self._term(lam.body)

        frame.tail_calls = self._tail_calls(lam)
        if not frame.tail_calls:
            return run(argument)
        cell = frame.argument = t.Var("argument", t.arrow_of(lam).param, lam.span, assignable=True)
        self._bind(cell, argument)
        site = self._site(min(frame.tail_calls, key=lambda call: call.span.start))

        def to_the_end() -> Value:
            self._begin_pass(site)
            value = run(self._value_of(cell))
            self.flow.jump(frame.exits[t.Return], value, site)

        # The test is always true, so nothing needs a way to leave.
        surveyed = Survey([], returns=True, stops=True, counters=frozenset((cell,)))
        loop = Running(site, surveyed, lambda _: self._until(t.Ap, to_the_end), tuple, hosts=False)
        return self._loops.while_(loop, lambda: True, bounded=True)

    def _join_controls(self, layers: int, argument: Value, site: Site) -> Value:
        join = Operations(self.flow, site, QUBITS, has_math=False)
        controls, argument = argument
        for _ in range(layers - 1):
            more, argument = argument
            controls = join.primitive(Op.ADD, [controls, more])
        return controls, argument
