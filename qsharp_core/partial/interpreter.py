"""The general path: a walk over λQ# in which any value may be unknown.

It does what the evaluator does, and records what it cannot do. Every call and every loop is first
offered to the evaluator, so this walk sees only the code that looks at a measurement.
"""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

from qsharp_core import terms as t
from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate import builtins
from qsharp_core.evaluate import errors as faults
from qsharp_core.evaluate.values import Qubit, Range, Value
from qsharp_core.partial import errors
from qsharp_core.partial.calls import Calls
from qsharp_core.partial.flow import Thunk
from qsharp_core.partial.hazards import INVOKES, is_harmless
from qsharp_core.partial.loops import Running
from qsharp_core.partial.unknowns import Choice, Opaque, Unknown
from qsharp_core.types import UNIT


class Interpreter(Calls):
    @cached_property
    def _rules(self) -> dict[type, Callable[[Any], Value]]:
        return {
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

    def _term(self, term: t.Expr | t.Command) -> Value:
        return self._rules[type(term)](term)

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
        qubits: list[Qubit] = self._at(step.size or term).attempt(
            self.evaluator.allocate, (size, step.span)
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
        self._bind(term.var, self._term(term.value))
        return ()

    def _branch(self, term: t.Cond | t.If) -> Value:
        test = self._term(term.test)
        if isinstance(test, bool):
            return self._term(term.then if test else term.otherwise)
        then, otherwise = partial(self._term, term.then), partial(self._term, term.otherwise)
        return self.flow.branch(test, then, otherwise, self._type(term.type), self._site(term.test))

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
        site, surveyed = self._site(term), self._survey(term)
        free = surveyed.free
        variables = {var: self._value_of(var) for var in free}
        hazards = self._hazards.of_term(term) | self._hazards.of_value(tuple(variables.values()))
        if is_harmless(hazards) and not surveyed.returns:
            self._hand_over(site, partial(self.evaluator.execute, term, variables, self.flow.types))
            self.flow.cells.update({var: variables[var] for var in free if var.assignable})
            return ()
        loop = Running(
            site,
            surveyed,
            partial(self._pass, term),
            lambda: self.flow.jump(self._frame.exits[t.Break], (), site),
            hosts=hazards == INVOKES,
        )
        run: Thunk
        if isinstance(term, t.While):
            # A test that is no mere constant is likely to turn false of itself.
            bounded = not isinstance(term.test, t.Lit)
            run = partial(self._loops.while_, loop, partial(self._term, term.test), bounded)
        else:
            run = partial(self._for, term, loop, self._term(term.items))
        return self._until(t.Break, run)

    def _pass(self, term: t.For | t.While, item: Value) -> Value:
        self._begin_pass(self._site(term))
        if isinstance(term, t.For):
            self._bind(term.var, item)
        return self._until(t.Continue, partial(self._term, term.body))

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
