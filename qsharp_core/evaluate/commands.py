"""λQ# commands to Python statements.

A command is translated for a `Destination`, which says where the value that it yields goes. Qubits
are released by statements written out before every jump that leaves their scope, so that a run
which fails releases nothing, and reports its own fault.
"""

import ast
from collections.abc import Sequence
from enum import Enum, auto
from itertools import groupby
from typing import TypeAlias, assert_never

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.constants import Op
from qsharp_core.evaluate import calls, ownership, tables, updates
from qsharp_core.evaluate import python as py
from qsharp_core.evaluate.expressions import (
    DEPTH,
    Expressions,
    Linking,
    is_positive_literal,
    is_spread,
)
from qsharp_core.evaluate.guard import distinct_ids
from qsharp_core.evaluate.python import Statements
from qsharp_core.evaluate.runtime import CLASSICAL_STEP, fail
from qsharp_core.evaluate.values import Bindings, inclusive_range
from qsharp_core.traverse import free_variables, is_classical, walk

_MAX_LOOPS = 18
"""CPython nests at most 20 loops in a function. The next goes into a function of its own."""


class Sink(Enum):
    DISCARD = auto()
    RETURN = auto()


Destination: TypeAlias = Sink | str
"""A string is the Python variable that receives the value."""


class Commands(Expressions):
    """Translates one function."""

    def __init__(self, linker: Linking, bindings: Bindings, owner: str) -> None:
        super().__init__(linker, bindings, owner)
        self._scopes: list[t.Dcl | t.Seq] = []
        """The allocations and `parallel` sections in scope, which a jump must end."""
        self._scopes_outside_loop = 0
        self._loops = 0

    def lam(self, name: str, captures: Sequence[t.Var], term: t.Lam) -> ast.stmt:
        """The function `name(depth, captures…, argument…)` that applies `term`."""
        self.captures_qubits = any(types.may_hold_qubits(var.type) for var in captures)
        params = [self.name(var) for var in term.params] or [self.linker.fresh("unit")]
        body = self._command(term.body, Sink.RETURN)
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
        body = updates.disown(variables, self) + self._command(term, result)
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

    def _command(self, term: t.Command, destination: Destination) -> Statements:
        match term:
            case t.Ret(value):
                return self._yield(value, self.expression(value), destination)
            case t.Seq():
                return self._sequence(term, destination)
            case t.Run(call):
                return self._yield(call, calls.operation_call(call, self), destination)
            case t.If(test, then, otherwise):
                condition = self.expression(test)
                return [
                    py.when(
                        condition,
                        self._command(then, destination),
                        self._command(otherwise, destination),
                    )
                ]
            case t.Measure(qubit, reset):
                operands = calls.qubit_id(qubit, term.span, self), py.constant(reset)
                return _deliver(
                    self.call(term.span, self.runtime.machine.measure, *operands), destination
                )
            case t.Host(name, arguments):
                intrinsic = self.runtime.intrinsic(name)
                return _deliver(self.call(term.span, intrinsic, *self.each(arguments)), destination)
            case t.Extern():
                return _deliver(self._extern(term), destination)
            case t.Break() | t.Continue():
                jump = py.node(ast.Break) if isinstance(term, t.Break) else py.node(ast.Continue)
                return [*self._release_from(self._scopes_outside_loop), jump]
            case t.Return(value):
                name = self.linker.fresh("t")
                return [
                    py.assign(name, self.expression(value)),
                    *self._release_from(0),
                    *_deliver(py.load(name), Sink.RETURN),
                ]
            case t.Fail(message):
                return [py.do(self.call(term.span, fail, self.expression(message)))]
            case _:
                return self._effect(term) + _deliver(py.constant(()), destination)

    def _yield(self, term: t.Expr, value: ast.expr, destination: Destination) -> Statements:
        """Only a variable keeps a value. A return ends the life of every owner in the function."""
        statements = _deliver(value, destination)
        if isinstance(destination, str):
            statements += updates.keeping(term, py.load(destination), self)
        return statements

    def _effect(self, term: t.Gate | t.Reset | t.Distinct | t.Set | t.For | t.While) -> Statements:
        """The commands that always yield `triv`."""
        match term:
            case t.Gate():
                return [py.do(calls.gate(term, self))]
            case t.Reset(qubit):
                reset = self.runtime.machine.reset
                return [py.do(self.call(term.span, reset, calls.qubit_id(qubit, term.span, self)))]
            case t.Distinct(qubits):
                return [py.do(self.call(term.span, distinct_ids, self.expression(qubits)))]
            case t.Set():
                return updates.assignment(term, self)
            case t.For() | t.While():
                return self._loop(term) if self._loops < _MAX_LOOPS else self._outlined(term)
            case _:
                assert_never(term)

    # let(v; x.m) ↦ [v/x]m        bnd(cmd(ret(v)); x.m) ↦ [v/x]m        dcl(q. ret(v)) ↦ ret(v)
    def _sequence(self, term: t.Seq, destination: Destination) -> Statements:
        outside = len(self._scopes)
        statements = self._steps(term.steps)
        if term.parallel:
            begin = self.call(
                term.span, self.runtime.parallel.begin, self.expression(term.parallel)
            )
            statements.append(py.do(begin))
            self._scopes.append(term)
        if destination is Sink.RETURN and len(self._scopes) > outside:
            result = self.linker.fresh("t")
            statements += self._command(term.last, result) + self._release_from(outside)
            statements += _deliver(py.load(result), destination)
        else:
            statements += self._command(term.last, destination) + self._release_from(outside)
        del self._scopes[outside:]
        return statements

    def _steps(self, steps: Sequence[t.Step]) -> Statements:
        if len(steps) < tables.SHORTEST_RUN:
            return [statement for step in steps for statement in self._step(step)]
        statements: Statements = []
        marked = ((step, tables.call_in(step)) for step in steps)
        for are_calls, group in groupby(marked, key=lambda pair: pair[1] is not None):
            run = list(group)
            if are_calls and len(run) >= tables.SHORTEST_RUN:
                statements.append(tables.tabulated([call for _, call in run if call], self))
            else:
                statements += [statement for step, _ in run for statement in self._step(step)]
        return statements

    def _step(self, step: t.Step) -> Statements:
        match step:
            case t.Let(var, value):
                return updates.binding(var, value, self)
            case t.Bnd(bound, command):
                return self._command(command, self.name(bound) if bound else Sink.DISCARD)
            case t.Dcl(var, size, span):
                self._scopes.append(step)
                allocate = self.runtime.allocate if size else self.runtime.allocate_one
                operands = [self.expression(size)] if size else []
                qubits = self.call(span, allocate, *operands, self.refer(span))
                return [py.assign(self.name(var), qubits)]
            case _:
                assert_never(step)

    def _release_from(self, first: int) -> Statements:
        """End, last first, all that is in `_scopes` from the position `first` on."""
        return [py.do(self._release(scope)) for scope in reversed(self._scopes[first:])]

    def _release(self, scope: t.Dcl | t.Seq) -> ast.expr:
        if isinstance(scope, t.Seq):
            return self.call(scope.span, self.runtime.end_parallel)
        release = self.runtime.release if scope.size else self.runtime.release_one
        qubits, borrowed = py.load(self.name(scope.var)), py.constant(scope.borrowed)
        return self.call(scope.span, release, qubits, borrowed)

    def _extern(self, term: t.Extern) -> ast.expr:
        """A call of the machine, or of the intrinsic's simulation if that is to be run."""
        if term.simulation is None or self.runtime.unrolling:
            # It has no site, so that a fault is shown at the call and not at the declaration.
            extern = self.refer(self.runtime.extern)
            return py.call(extern, self.refer(term), *self.each(term.operands))
        whole = t.Tuple(term.operands, type=t.arrow_of(term.simulation).param, span=term.span)
        argument = term.operands[0] if len(term.operands) == 1 else whole
        return self.apply(term.simulation, argument, term.span)

    def _loop(self, term: t.For | t.While) -> Statements:
        """A Python loop. When unrolling, each pass is paid for, all at once if none may stop it."""
        enclosing, self._scopes_outside_loop = self._scopes_outside_loop, len(self._scopes)
        self._loops += 1
        body = self._command(term.body, Sink.DISCARD)
        self._loops -= 1
        self._scopes_outside_loop = enclosing

        head = self._items(term.items) if isinstance(term, t.For) else self.expression(term.test)
        before: Statements = []
        if isinstance(term, t.For) and (owners := ownership.shared_by_loop(term, self.bindings)):
            name, type_ = self.linker.fresh("t"), self.type_of(term.items)
            before, head = [py.assign(name, head)], py.load(name)
            before += [updates.review(var, head, type_, self) for var in owners]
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
        loop = py.node(ast.For, py.store(self.name(term.var)), head, py.block(body), [])
        return [*before, loop]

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
        if assignables := [var for var in free_variables(loop) if var.assignable]:
            flags = [updates.flag_of(var, self) for var in assignables if ownership.has_flag(var)]
            body.insert(0, py.node(ast.Nonlocal, [*map(self.name, assignables), *flags]))
        name, result = self.linker.fresh("loop"), self.linker.fresh("t")
        returned = py.compare(py.load(result), ast.IsNot(), py.constant(None))
        return [
            py.function(name, [], body),
            py.assign(result, py.call(py.load(name))),
            py.when(returned, _deliver(py.load(result), Sink.RETURN)),
        ]


def _deliver(value: ast.expr, destination: Destination) -> Statements:
    match destination:
        case Sink.DISCARD:
            return [] if isinstance(value, ast.Constant | ast.Name) else [py.do(value)]
        case Sink.RETURN:
            return [py.node(ast.Return, value)]
        case _:
            return [py.assign(destination, value)]


def _may_stop_early(loop: t.For) -> bool:
    return any(isinstance(node, t.Break | t.Return) for node in walk(loop.body))
