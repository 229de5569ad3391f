"""The general path: a walk over λQ# in which any value may be unknown.

It does what the evaluator does, and records what it cannot do. Every call and every loop is first
offered to the evaluator, so this walk sees only the code that looks at a measurement.
"""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any, NamedTuple

from attrs import define, field

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate import builtins
from qsharp_core.evaluate import errors as faults
from qsharp_core.evaluate.evaluator import Evaluator
from qsharp_core.evaluate.values import Closure, Qubit, Range, Routine, Value
from qsharp_core.limits import Limits
from qsharp_core.modes.site import Site
from qsharp_core.partial import blocks, capabilities, errors
from qsharp_core.partial.flow import STEPS, Exit, Flow, Thunk
from qsharp_core.partial.hazards import GENERAL, INVOKES, Hazards
from qsharp_core.partial.loops import Loops, Running
from qsharp_core.partial.operations import Operations
from qsharp_core.partial.recorder import Recorder
from qsharp_core.partial.residual import Capability, Group, Target
from qsharp_core.partial.survey import survey
from qsharp_core.partial.unknowns import Choice, Opaque, Unknown
from qsharp_core.types import QUBITS, UNIT, Cmd, Type, substitute


class Strategy(NamedTuple):
    """A target, and the choices that the meaning of a program leaves open."""

    target: Target
    prefers_loops: bool
    keeps_guards: bool


@define(eq=False, repr=False)
class _Frame:
    """One call under way. Its assignables and its types are with the `Flow`."""

    variables: dict[t.Var, Value]
    caller: Site | None
    depth: int
    exits: dict[type, Exit] = field(factory=dict)


class Interpreter:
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
        self._loops = Loops(self.flow, strategy.prefers_loops, limits)
        self._frame = _Frame({}, None, 0)
        self._in_kernel = False
        self._recursions: dict[Routine, tuple[int, int]] = {}
        self._survey = cache(survey)
        self._rules: dict[type, Callable[[Any], Value]] = {
            t.Triv: lambda _: (),
            t.Lit: lambda term: term.value,
            t.Local: lambda term: self._value_of(term.var),
            t.Global: self._global,
            t.Lam: self._closure,
            t.Specialized: self._closure,
            t.Ap: self._ap,
            t.Adjoint: self._functor,
            t.Controlled: self._functor,
            t.Tuple: lambda term: tuple(map(self._term, term.items)),
            t.Proj: lambda term: self._term(term.tuple)[term.index],
            t.ArrayOf: lambda term: list(map(self._term, term.items)),
            t.Cond: self._branch,
            t.Prim: lambda term: self._at(term).primitive(term.op, self._operands(term)),
            t.Builtin: self._intrinsic,
            t.Ret: lambda term: self._term(term.value),
            t.Seq: self._seq,
            t.Run: lambda term: self._term(term.call),
            t.Gate: self._gate,
            t.Measure: self._measure,
            t.Reset: self._measure,
            t.Distinct: self._distinct,
            t.Host: self._intrinsic,
            t.Extern: self._extern,
            t.Set: self._set,
            t.If: self._branch,
            t.For: self._loop,
            t.While: self._loop,
            t.Break: self._jump,
            t.Continue: self._jump,
            t.Return: self._jump,
            t.Fail: self._fail,
        }

    # ap(lam(x.e); v) ↦ [v/x]e
    def apply(self, callee: Value, argument: Value, type_: Type, site: Site | None) -> Value:
        """`site` is that of the call, which the entry point does not have."""
        here = site or self.recorder.site
        hazards = self._hazards.of_value(callee) | self._hazards.of_value(argument)
        if hazards & GENERAL != GENERAL or not isinstance(callee, Closure):
            return self._hand_over(here, partial(self.evaluator.apply, callee, argument))
        kernel = self._kernels.get(callee.routine.term)
        if kernel is None or self._in_kernel:
            return self._call(callee, argument, type_, site)
        # A kernel's block must not depend on what ran before it.
        self.recorder.clean_free_qubits()
        body, self._in_kernel = self.recorder.body, True
        length = len(body)
        try:
            value = self._call(callee, argument, type_, site)
        finally:
            self._in_kernel = False
        self.recorder.clean_free_qubits()
        body[length:] = blocks.split_kernel(body[length:], kernel, here)
        return value

    def _term(self, term: t.Expr | t.Command) -> Value:
        return self._rules[type(term)](term)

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
        variables.update(
            zip(lam.params, [argument] if len(lam.params) == 1 else argument, strict=True)
        )

        self.flow.spend(STEPS, here)
        if self._frame.depth > self._limits.call_depth:
            raise self._limits.exceeded("call_depth", here.span)
        flow = self.flow
        outer = self._frame, flow.cells, flow.types, self._recursions.get(routine, (0, 0))
        doubt, guesses = outer[3]
        guesses += self.recorder.doubt > doubt
        if guesses > self._limits.nesting:
            raise errors.Misfit(errors.MeasuredRecursion(here.span), here)
        self._recursions[routine] = self.recorder.doubt, guesses
        self._frame = _Frame(variables, site, self._frame.depth + 1)
        flow.cells, flow.types = {}, routine.types
        try:
            return self._until(t.Return, partial(self._term, lam.body), type_)
        finally:
            self._frame, flow.cells, flow.types, self._recursions[routine] = outer

    def _join_controls(self, layers: int, argument: Value, site: Site) -> Value:
        join = Operations(self.flow, site, QUBITS, has_math=False)
        controls, argument = argument
        for _ in range(layers - 1):
            more, argument = argument
            controls = join.primitive(Op.ADD, [controls, more])
        return controls, argument

    def _intrinsic(self, term: t.Builtin | t.Host) -> Value:
        operands, site = self._operands(term), self._site(term)
        if isinstance(term, t.Builtin) and term.name in builtins.PURE:
            return self._at(term).builtin(term.name, operands)
        if term.type is not UNIT:
            kind = errors.RandomDraw if term.name.startswith("DrawRandom") else errors.SimulatorOnly
            return self.recorder.opaque(self._type(term.type), kind(site.span, term.name), site)
        if isinstance(term, t.Builtin):
            return ()
        return self._at(term).with_qubits(
            operands, lambda known: self.recorder.intrinsic(term.name, tuple(known))
        )

    # Quantum commands

    # gateapr(qloc[q]; U) ↦ gateap[q](U), and likewise ctrlapr
    def _gate(self, term: t.Gate) -> Value:
        controls = self._term(term.controls) if term.controls else []
        angle = self._term(term.angle) if term.angle else None
        targets, at = list(map(self._term, term.targets)), self._at(term)

        def record(qubits: list[Qubit]) -> Value:
            split = len(qubits) - len(targets)
            self.evaluator.joint_gate(term.unitary, angle, qubits[:split], *qubits[split:])
            return ()

        return at.known(controls, lambda some: at.with_qubits(some + targets, record), "a control")

    def _measure(self, term: t.Measure | t.Reset) -> Value:
        def record(qubits: list[Qubit]) -> Value:
            self.recorder.site = self._site(term)
            if isinstance(term, t.Measure):
                return self.recorder.measure(qubits[0].id, term.reset)
            self.recorder.reset(qubits[0].id)
            return ()

        return self._at(term).with_qubits([self._term(term.qubit)], record)

    def _distinct(self, term: t.Distinct) -> Value:
        self._term(term.qubits)
        return ()

    def _extern(self, term: t.Extern) -> Value:
        def record(operands: list[Value]) -> Value:
            self.recorder.site = self._site(term)
            return self.evaluator.extern(term, *operands)

        return self._at(term).with_qubits(self._operands(term), record)

    # Sequences and control

    # let(v; x.m) ↦ [v/x]m        bnd(cmd(ret(v)); x.m) ↦ [v/x]m
    def _seq(self, term: t.Seq, first: int = 0) -> Value:
        allocated: list[Qubit] = []
        declared: list[t.Var] = []
        try:
            for position in range(first, len(term.steps)):
                step = term.steps[position]
                if not isinstance(step, t.Dcl):
                    value = self._term(step.value if isinstance(step, t.Let) else step.command)
                    if step.var is not None:
                        self._bind(step.var, value)
                        if step.var.assignable:
                            declared.append(step.var)
                    continue
                size = self.flow.refine(self._term(step.size)) if step.size else 1
                if step.size and isinstance(size, Unknown):
                    return self._seq_for_each_size(term, position, step.size, size)
                allocated += self._declare(term, step, size)
            return self._term(term.last)
        finally:
            self.evaluator.release(allocated)
            for var in declared:
                self.flow.cells.pop(var, None)

    # dcl(q.m) runs m with a fresh qubit
    def _declare(self, term: t.Seq, step: t.Dcl, size: int) -> list[Qubit]:
        qubits: list[Qubit] = self._at(step.size or term).with_qubits(
            [], lambda _: self.evaluator.allocate(size, step.span)
        )
        self._bind(step.var, qubits if step.size else qubits[0])
        return qubits

    def _seq_for_each_size(self, term: t.Seq, position: int, size: t.Expr, value: Value) -> Value:
        def rest(known: int) -> Value:
            step = term.steps[position]
            assert isinstance(step, t.Dcl)
            qubits = self._declare(term, step, known)
            try:
                return self._seq(term, position + 1)
            finally:
                self.evaluator.release(qubits)

        return self._at(size, term.type).known(value, rest, "the size of this register")

    def _set(self, term: t.Set) -> Value:
        value = self._term(term.value)
        self.flow.cells[term.var] = value
        return ()

    def _branch(self, term: t.Cond | t.If) -> Value:
        test = self._term(term.test)
        if isinstance(test, bool):
            return self._term(term.then if test else term.otherwise)
        then, otherwise = partial(self._term, term.then), partial(self._term, term.otherwise)
        return self.flow.branch(test, then, otherwise, self._type(term.type), self._site(term.test))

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

    def _jump(self, term: t.Break | t.Continue | t.Return) -> Value:
        value = self._term(term.value) if isinstance(term, t.Return) else ()
        self.flow.jump(self._frame.exits[type(term)], value, self._site(term))

    def _fail(self, term: t.Fail) -> Value:
        message, site = self._term(term.message), self._site(term)
        reason = message if isinstance(message, str) else term.message.span.text
        error = Rejected(faults.ProgramFailed(site.span, reason))
        raise self.flow.failed(error, site, guard=term.span.source.library)

    # Loops

    def _loop(self, term: t.For | t.While) -> Value:
        site, (free, returns, *_) = self._site(term), self._survey(term)
        variables = {var: self._value_of(var) for var in free}
        hazards = self._hazards.of_term(term) | self._hazards.of_value(tuple(variables.values()))
        if hazards & GENERAL != GENERAL and not returns:
            self._hand_over(site, partial(self.evaluator.execute, term, variables, self.flow.types))
            self.flow.cells.update({var: variables[var] for var in free if var.assignable})
            return ()
        loop = Running(
            site,
            self._survey(term),
            partial(self._pass, term),
            lambda: self.flow.jump(self._frame.exits[t.Break], (), site),
            hosts=hazards == INVOKES and not self._in_kernel,
        )
        run: Thunk
        if isinstance(term, t.While):
            run = partial(self._loops.while_, loop, partial(self._term, term.test))
        else:
            run = partial(self._for, term, loop, self._term(term.items))
        return self._until(t.Break, run)

    def _pass(self, term: t.For | t.While, item: Value) -> Value:
        self.flow.spend(STEPS, self._site(term))
        if self.flow.branches and not self._target.capabilities:
            self._fit_so_far()
        if isinstance(term, t.For):
            self._bind(term.var, item)
        return self._until(t.Continue, partial(self._term, term.body))

    def _fit_so_far(self) -> None:
        """Do not unroll to its end a long program that has already shown that it cannot fit."""
        recorder = self.recorder
        if not recorder.doubt and len(recorder.body) > 2 * self._length_when_fitted:
            self._length_when_fitted = len(recorder.body)
            capabilities.fit(recorder, Group(False, ()), self._target, recorder.site.span)

    def _for(self, term: t.For, loop: Running, items: Value) -> Value:
        at, again = self._at(term.items, UNIT), partial(self._for, term, loop)
        match items:
            case Choice() | Opaque():
                at.known(items, again, "the length of this array")
            case Range(start, Unknown() as step, end):
                at.known(step, lambda known: again(Range(start, known, end)), "the step of a loop")
            case Range():
                self._loops.over_range(loop, items, term.backwards)
            case _:
                self._loops.over_items(loop, items, term.backwards)
        return ()
