"""λQ#, term by term, on symbolic values.

An expression or a command returns its value, or raises `Stop`. Calls are in `calls`.
"""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar

from attrs import evolve

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.rewriting import rename
from qsharp_core.borrow.domain.shapes import roots_of
from qsharp_core.borrow.domain.values import Closure, Provenance, Root, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Int, Truth
from qsharp_core.borrow.run import loops, operators
from qsharp_core.borrow.run.calls import Calls
from qsharp_core.borrow.run.flow import Jump, State, Stop
from qsharp_core.borrow.run.ledger import Topic
from qsharp_core.borrow.run.session import manages_qubits
from qsharp_core.constants import Op
from qsharp_core.evaluate.builtins import PURE
from qsharp_core.source import Span

_ACCESSORS = Op.LENGTH, Op.INDEX, Op.SLICE, Op.UPDATE, Op.UPDATE_SLICE, Op.ADD


class Interpreter(Calls):
    # Expressions

    def evaluate(self, term: t.Expr) -> Value:
        return self.RULES[type(term)](self, term)

    def evaluate_all(self, terms: Sequence[t.Expr]) -> tuple[Value, ...]:
        self.steps += 1
        return tuple([self.RULES[type(term)](self, term) for term in terms])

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
        return operators.operate(self, term, self.evaluate_all(term.operands))

    def _read(self, term: t.Expr) -> Value:
        """A part of a stale assignable. The parts that are not read may hold anything."""
        value = self.peek(term)
        if not self.quiet:
            self.ledger.outlives(Topic.STALE, value, self.session.released, term.span)
        return value

    def peek(self, term: t.Expr) -> Value:
        match term:
            case t.Proj(whole, index):
                return self.peek(whole)[index]
            case t.Prim(_, [whole, *rest]):
                return operators.operate(self, term, (self.peek(whole), *self.evaluate_all(rest)))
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
        operands = self.evaluate_all(term.operands)
        if term.name == "DumpRegister":
            self._act(operands, distinct=True)
        if term.name not in PURE:
            return self.from_outside(term.type, operands)
        if operators.is_known(operands):
            return operators.compute(self, PURE[term.name], operands)
        return operands[0] if term.name == "IntAsBigInt" else self.unknown(term.type)

    # Commands

    def execute(self, term: t.Command | t.Expr) -> Value:
        self.steps += 1
        return self.RULES[type(term)](self, term)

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
                    value = self.tame(self.evaluate(step.value))
                    (frame.store if step.var.assignable else frame.env)[step.var] = value
                else:
                    frame.env[step.var] = self.allocate(step, owned)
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

    def allocate(self, step: t.Dcl, owned: dict[Root, Root]) -> Value:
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
                state.value = rename(state.value, owned)
            for var, value in state.store.items():
                if not owned.keys().isdisjoint(roots_of(value)):
                    state.store[var] = rename(value, owned)
                    self.frame.stale.add(var)

    def _set(self, term: t.Set) -> Value:
        frame = self.frame
        rewrites = term.var in frame.stale and _accessed(term.value) is term.var
        value = self.tame((self.peek if rewrites else self.evaluate)(term.value))
        frame.store[term.var], frame.assignments[term.var] = value, term
        return ()

    def _act(self, operands: Value, *, distinct: bool) -> None:
        if not self.quiet:
            held = [slot for slot in self.ledger.slots(operands) if not slot.captured]
            (self.ledger.distinct if distinct else self.ledger.use)(held)

    def _gate(self, term: t.Gate) -> Value:
        operands = [each for each in (term.controls, term.angle, *term.targets) if each]
        self._act(self.evaluate_all(operands), distinct=True)
        return ()

    def measure(self, term: t.Measure | t.Reset) -> Value:
        self._act(self.evaluate(term.qubit), distinct=False)
        return self.outcome(term.type) if isinstance(term, t.Measure) else ()

    def _distinct(self, term: t.Distinct) -> Value:
        self._act(self.evaluate(term.qubits), distinct=True)
        return ()

    def _host(self, term: t.Host) -> Value:
        operands = self.evaluate_all(term.operands)
        self._act(operands, distinct=False)
        if term.name in ("DrawRandomInt", "DrawRandomDouble"):
            return self.outcome(term.type, operands)
        return self._intrinsic_result(term, operands)

    def extern(self, term: t.Extern) -> Value:
        operands = self.evaluate_all(term.operands)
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
        if manages_qubits(term):
            self.ledger.give_up(Topic.MANUAL)
            if (
                self.call and term.type is types.QREF and not operands
            ):  # taken to be new, to spare a cascade
                where = tuple(call.term for call in self.call.chain()), len(self.trail)
                return v.qubit(self.session.handmade(where, len(self.trail)), *self.trail)
        return self.from_outside(term.type, operands)

    def _fail(self, term: t.Fail) -> Value:
        self.evaluate(term.message)
        raise Stop

    RULES: ClassVar[dict[type, Callable[["Interpreter", Any], Value]]] = {
        t.Triv: lambda run, term: (),
        t.Lit: lambda run, term: operators.watched(run, operators.literal(term.value)),
        t.Local: _local,
        t.Global: _global,
        t.Lam: _lam,
        t.Specialized: _lam,
        t.Ap: Calls.apply,
        t.Adjoint: _functor,
        t.Controlled: _functor,
        t.Tuple: lambda run, term: run.evaluate_all(term.items),
        t.Proj: _proj,
        t.ArrayOf: lambda run, term: v.Items(run.evaluate_all(term.items)),
        t.Cond: _cond,
        t.Prim: _prim,
        t.Builtin: _builtin,
        t.Ret: lambda run, term: run.evaluate(term.value),
        t.Seq: _seq,
        t.Run: lambda run, term: run.apply(term.call),
        t.Gate: _gate,
        t.Measure: measure,
        t.Reset: measure,
        t.Distinct: _distinct,
        t.Host: _host,
        t.Extern: extern,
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
