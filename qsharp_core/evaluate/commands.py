"""λQ# commands to Python statements.

A command is translated for a `Goal`, which says what becomes of the value that it yields. Qubits
are released by statements written out before every jump that leaves their scope, so that a run
which fails releases nothing, and reports its own fault.
"""

import ast
from collections.abc import Sequence
from enum import Enum, auto
from typing import TYPE_CHECKING, TypeAlias, assert_never

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.constants import Op
from qsharp_core.evaluate import python as py
from qsharp_core.evaluate.expressions import DEPTH, Expressions, is_positive_literal, is_spread
from qsharp_core.evaluate.guard import distinct_ids
from qsharp_core.evaluate.runtime import CLASSICAL_STEP, fail
from qsharp_core.evaluate.updates import assignment
from qsharp_core.evaluate.values import Bindings, inclusive_range
from qsharp_core.source import Span
from qsharp_core.traverse import free_variables, is_classical, walk

if TYPE_CHECKING:
    from qsharp_core.evaluate.routines import Linker

_MAX_LOOPS = 18
"""CPython nests at most 20 loops in a function. The next goes into a function of its own."""


class Fate(Enum):
    DROPPED = auto()
    RETURNED = auto()


Goal: TypeAlias = Fate | str
"""A string is the Python variable that receives the value."""

Statements: TypeAlias = list[ast.stmt]


class Commands(Expressions):
    """Translates one function."""

    def __init__(self, linker: "Linker", bindings: Bindings, owner: str) -> None:
        super().__init__(linker, bindings, owner)
        self._allocated: list[t.Dcl] = []
        self._allocated_outside_loop = 0
        self._loops = 0

    def lam(self, name: str, captures: Sequence[t.Var], term: t.Lam) -> ast.stmt:
        params = [self.name(var) for var in term.params] or [self.linker.fresh("unit")]
        body = self._command(term.body, Fate.RETURNED)
        arrow = self.type_of(term)
        assert isinstance(arrow, types.Arrow)
        if len(params) == 1 and is_spread(arrow.param):
            assert isinstance(arrow.param, types.Product)
            whole, params = params[0], [self.linker.fresh("t") for _ in arrow.param.items]
            body.insert(0, py.assign(whole, py.tuple_of([py.load(each) for each in params])))
        if self.makes_calls:
            body[:0] = self._enter(1 if isinstance(arrow.result, types.Cmd) else CLASSICAL_STEP)
        return py.function(name, [DEPTH, *map(self.name, captures), *params], self.helpers + body)

    def fragment(self, name: str, variables: Sequence[t.Var], term: t.Command) -> ast.stmt:
        """A function of `variables` that runs `term`, and gives its value and then theirs."""
        names, result = [self.name(var) for var in variables], self.linker.fresh("t")
        body = self._command(term, result)
        body.append(py.node(ast.Return, py.tuple_of([py.load(each) for each in (result, *names)])))
        return py.function(name, [DEPTH, *names], self.helpers + body)

    def _enter(self, steps: float) -> Statements:
        """Count a call. One that makes no calls itself cannot run away, and is not counted."""
        limit = py.constant(self.runtime.limits.call_depth)
        exceed = py.call(self.refer(self.runtime.exceed), py.constant("call_depth"))
        statements = [
            py.when(py.compare(py.load(DEPTH), ast.Gt(), limit), [py.do(exceed)]),
            py.assign(DEPTH, py.binary(py.load(DEPTH), ast.Add(), py.constant(1))),
        ]
        if self.runtime.unrolling:
            statements.append(py.do(py.call(self.refer(self.runtime.spend), py.constant(steps))))
        return statements

    def _command(self, term: t.Command, goal: Goal) -> Statements:
        match term:
            case t.Ret(value):
                return _deliver(self.expression(value), goal)
            case t.Seq():
                return self._sequence(term, goal)
            case t.Run(call):
                return _deliver(self.apply(call.callee, call.argument, call.span), goal)
            case t.If(test, then, otherwise):
                condition = self.expression(test)
                return [
                    py.when(condition, self._command(then, goal), self._command(otherwise, goal))
                ]
            case t.Measure(qubit, reset):
                operands = self._id(qubit, term.span), py.constant(reset)
                return _deliver(self.call(term.span, self.runtime.machine.measure, *operands), goal)
            case t.Host(name, arguments):
                intrinsic = self.runtime.intrinsic(name)
                return _deliver(self.call(term.span, intrinsic, *self.each(arguments)), goal)
            case t.Extern():
                return _deliver(self._extern(term), goal)
            case t.Break() | t.Continue():
                jump = py.node(ast.Break) if isinstance(term, t.Break) else py.node(ast.Continue)
                return [*self._release_from(self._allocated_outside_loop), jump]
            case t.Return(value):
                result = self.linker.fresh("t")
                return [
                    py.assign(result, self.expression(value)),
                    *self._release_from(0),
                    *_deliver(py.load(result), Fate.RETURNED),
                ]
            case t.Fail(message):
                return [py.do(self.call(term.span, fail, self.expression(message)))]
            case _:
                return self._effect(term) + _deliver(py.constant(()), goal)

    def _effect(self, term: t.Gate | t.Reset | t.Distinct | t.Set | t.For | t.While) -> Statements:
        """The commands that always yield `triv`."""
        match term:
            case t.Gate():
                return [py.do(self._gate(term))]
            case t.Reset(qubit):
                reset = self.runtime.machine.reset
                return [py.do(self.call(term.span, reset, self._id(qubit, term.span)))]
            case t.Distinct(qubits):
                return [py.do(self.call(term.span, distinct_ids, self.expression(qubits)))]
            case t.Set():
                return assignment(term, self)
            case t.For() | t.While():
                return self._loop(term) if self._loops < _MAX_LOOPS else self._outlined(term)
            case _:
                assert_never(term)

    # let(v; x.m) ↦ [v/x]m        bnd(cmd(ret(v)); x.m) ↦ [v/x]m        dcl(q. ret(v)) ↦ ret(v)
    def _sequence(self, term: t.Seq, goal: Goal) -> Statements:
        outside = len(self._allocated)
        statements: Statements = []
        for step in term.steps:
            match step:
                case t.Let(var, value):
                    statements.append(py.assign(self.name(var), self.expression(value)))
                case t.Bnd(bound, command):
                    statements += self._command(
                        command, self.name(bound) if bound else Fate.DROPPED
                    )
                case t.Dcl():
                    statements.append(self._allocate(step))
        if goal is Fate.RETURNED and len(self._allocated) > outside:
            result = self.linker.fresh("t")
            statements += self._command(term.last, result) + self._release_from(outside)
            statements += _deliver(py.load(result), goal)
        else:
            statements += self._command(term.last, goal) + self._release_from(outside)
        del self._allocated[outside:]
        return statements

    def _allocate(self, step: t.Dcl) -> ast.stmt:
        size = self.expression(step.size) if step.size else py.constant(1)
        qubits = self.call(step.span, self.runtime.allocate, size, self.refer(step.span))
        self._allocated.append(step)
        return py.assign(
            self.name(step.var), qubits if step.size else py.item(qubits, py.constant(0))
        )

    def _release_from(self, first: int) -> Statements:
        statements = []
        for step in reversed(self._allocated[first:]):
            value = py.load(self.name(step.var))
            operands = value if step.size else py.tuple_of([value]), py.constant(step.borrowed)
            statements.append(py.do(self.call(step.span, self.runtime.release, *operands)))
        return statements

    def _id(self, qubit: t.Expr, span: Span) -> ast.expr:
        return py.at(self.site(span), py.attribute(self.expression(qubit), "id"))

    # gateapr(qloc[q]; U) ↦ gateap[q](U), and likewise ctrlapr
    def _gate(self, term: t.Gate) -> ast.expr:
        unitary, none = self.refer(term.unitary), py.constant(())
        angle = self.expression(term.angle) if term.angle else py.constant(None)
        if term.controls is None and len(term.targets) == 1:
            target = py.tuple_of([self._id(term.targets[0], term.span)])
            return self.call(term.span, self.runtime.machine.gate, unitary, angle, target, none)
        controls = self.expression(term.controls) if term.controls else none
        targets = self.each(term.targets)
        return self.call(term.span, self.runtime.joint_gate, unitary, angle, controls, *targets)

    def _extern(self, term: t.Extern) -> ast.expr:
        if term.simulation is None or self.runtime.unrolling:
            # It has no site, so that a fault is shown at the call and not at the declaration.
            extern = self.refer(self.runtime.extern)
            return py.call(extern, self.refer(term), *self.each(term.operands))
        whole = t.Tuple(term.operands, type=t.arrow_of(term.simulation).param, span=term.span)
        argument = term.operands[0] if len(term.operands) == 1 else whole
        return self.apply(term.simulation, argument, term.span)

    def _loop(self, term: t.For | t.While) -> Statements:
        enclosing, self._allocated_outside_loop = self._allocated_outside_loop, len(self._allocated)
        self._loops += 1
        body = self._command(term.body, Fate.DROPPED)
        self._loops -= 1
        self._allocated_outside_loop = enclosing

        head = self._items(term.items) if isinstance(term, t.For) else self.expression(term.test)
        if self.runtime.unrolling:
            steps = py.constant(CLASSICAL_STEP if is_classical(term.body) else 1)
            if isinstance(term, t.For) and not _may_stop_early(term):
                head = self.call(term.span, self.runtime.spend_on_each, head, steps)
            else:
                body.insert(0, py.do(self.call(term.span, self.runtime.spend, steps)))
        if isinstance(term, t.While):
            return [py.node(ast.While, head, py.block(body), [])]
        if term.backwards:
            head = py.call(self.refer(reversed), head)
        return [py.node(ast.For, py.store(self.name(term.var)), head, py.block(body), [])]

    def _items(self, items: t.Expr) -> ast.expr:
        match items:
            case t.Prim(Op.RANGE, (start, step, end)) if is_positive_literal(step):
                first, stride, last = self.each((start, step, end))
                stop = py.binary(last, ast.Add(), py.constant(1))
                return py.call(self.refer(range), first, stop, stride)
            case t.Prim(Op.RANGE, operands):
                return py.call(self.refer(inclusive_range), *self.each(operands))
        value = self.expression(items)
        is_range = self.type_of(items) is types.RANGE
        return py.call(py.attribute(value, "indices")) if is_range else value

    def _outlined(self, loop: t.For | t.While) -> Statements:
        """Run `loop` in an inner function, which gives None unless the Q# in it returns."""
        enclosing = self._loops, self.helpers
        self._loops, self.helpers = 0, []
        body = self._loop(loop)
        body[:0] = self.helpers
        self._loops, self.helpers = enclosing
        if assigned := [self.name(var) for var in free_variables(loop) if var.assignable]:
            body.insert(0, py.node(ast.Nonlocal, assigned))
        name, result = self.linker.fresh("loop"), self.linker.fresh("t")
        returned = py.compare(py.load(result), ast.IsNot(), py.constant(None))
        return [
            py.function(name, [], body),
            py.assign(result, py.call(py.load(name))),
            py.when(returned, _deliver(py.load(result), Fate.RETURNED)),
        ]


def _deliver(value: ast.expr, goal: Goal) -> Statements:
    match goal:
        case Fate.DROPPED:
            return [] if isinstance(value, ast.Constant | ast.Name) else [py.do(value)]
        case Fate.RETURNED:
            return [py.node(ast.Return, value)]
        case _:
            return [py.assign(goal, value)]


def _may_stop_early(loop: t.For) -> bool:
    return any(isinstance(node, t.Break | t.Return) for node in walk(loop.body))
