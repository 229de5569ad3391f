"""The interpreter: a walk over λQ# in which any value may be unknown.

It does what the evaluator does, and records what it cannot do. Every call and every loop is first
offered to the evaluator, so this walk sees only the code that looks at a measurement.
"""

from functools import partial
from typing import assert_never

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate import errors as faults
from qsharp_core.evaluate.values import Qubit, Range, Value, inclusive_range, qubits_in
from qsharp_core.intrinsics import INTRINSICS, IntrinsicKind
from qsharp_core.partial import errors
from qsharp_core.partial.calls import CallInterpreter
from qsharp_core.partial.counted import SMALL_CODE
from qsharp_core.partial.flow import Thunk
from qsharp_core.partial.hazards import INVOKES, is_harmless
from qsharp_core.partial.indexing import Indexing
from qsharp_core.partial.keeping import SourceLoop
from qsharp_core.partial.unknowns import Choice, Opaque, Unknown, UnknownResult
from qsharp_core.types import UNIT, Array


class PartialInterpreter(CallInterpreter):
    def _term(self, term: t.Expr | t.Command) -> Value:
        """The commonest terms come first, since `match` tries its cases in order."""
        match term:
            case t.Local():
                return self._value_of(term.var)
            case t.Lit():
                return term.value
            case t.Prim():
                return self._at(term).primitive(term.op, self._operands(term))
            case t.Ret():
                return self._term(term.value)
            case t.Seq():
                return self._parallel(term, term.parallel) if term.parallel else self._seq(term)
            case t.Ap():
                return self._ap(term)
            case t.Global():
                return self._global(term)
            case t.Run():
                return self._term(term.call)
            case t.Triv():
                return ()
            case t.Tuple():
                return tuple(map(self._term, term.items))
            case t.Cond() | t.If():
                return self._branch(term)
            case t.Set():
                return self._set(term)
            case t.Proj():
                return self._term(term.tuple)[term.index]
            case t.Gate():
                return self._gate(term)
            case t.Measure() | t.Reset():
                return self._measure(term)
            case t.ArrayOf():
                return list(map(self._term, term.items))
            case t.For() | t.While():
                return self._loop(term)
            case t.Lam() | t.Specialized():
                return self._closure(term)
            case t.Adjoint() | t.Controlled():
                return self._functor(term)
            case t.Builtin() | t.Host():
                return self._intrinsic(term)
            case t.Break() | t.Continue() | t.Return():
                return self._jump(term)
            case t.Distinct():
                return self._distinct(term)
            case t.Extern():
                return self._extern(term)
            case t.Fail():
                return self._fail(term)
            case _:
                assert_never(term)

    def _intrinsic(self, term: t.Builtin | t.Host) -> Value:
        operands, site, row = self._operands(term), self._site(term), INTRINSICS[term.name]
        if row.is_pure:
            return self._at(term).builtin(term.name, operands)
        if row.kind is IntrinsicKind.READ_LOSS:
            return isinstance(operands[0], UnknownResult) and operands[0].is_lost
        if term.type is not UNIT:
            kind = errors.RandomDraw if row.kind is IntrinsicKind.DRAW else errors.SimulatorOnly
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
            at.require_distinct(qubits)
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
            self._at(term).require_distinct(list(qubits_in(operands)))
            self.recorder.site = self._site(term)
            return self.evaluator.extern(term, *operands)

        return self._at(term).with_qubits(self._operands(term), record)

    # Sequences and control

    # let(v; x.m) ↦ [v/x]m        bnd(cmd(ret(v)); x.m) ↦ [v/x]m
    def _seq(self, term: t.Seq, first: int = 0) -> Value:
        """The steps of `term` from the `first` on, and then its last command."""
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

    def _parallel(self, term: t.Seq, limit: t.Expr) -> Value:
        def run(known: int) -> Value:
            self._at(limit).attempt(self.evaluator.parallel.begin, [known])
            try:
                return self._term(term.last)
            finally:
                self.evaluator.end_parallel()

        return self._at(limit, term.type).known(self._term(limit), run, "the limit of `parallel`")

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
        match term.value:
            case t.Prim(Op.UPDATE_SLICE, (t.Local(term.var), _, _)) as update:
                value = self._at(update).slice_assigned(self._operands(update))
            case other:
                value = self._term(other)
        self._bind(term.var, value)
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
        if site in self.flow.strategy.ignored and term.type is UNIT:
            return ()
        reason = message if isinstance(message, str) else term.message.span.text
        error = Rejected(faults.ProgramFailed(site.span, reason))
        raise self.flow.failed(error, site, is_check=term.span.source.library)

    # Loops

    def _loop(self, term: t.For | t.While) -> Value:
        """Leave the loop to the evaluator if it can be, and otherwise to `loops` or `counted`."""
        site, facts = self._site(term), self._loop_facts(term)
        variables = {var: self._value_of(var) for var in facts.free}
        hazards = self._hazards.of_term(term) | self._hazards.of_value(tuple(variables.values()))

        def execute(depth: int) -> Value:
            after = dict(variables)
            self.evaluator.execute(term, after, self.flow.types, depth)
            self.flow.cells.update({var: after[var] for var in facts.free if var.assignable})
            return ()

        def evaluate(size: int | None) -> bool:
            return self._hand_over(site, execute, size) is not None

        loop = SourceLoop(
            site,
            facts,
            partial(self._iteration, term),
            leave=lambda: self.flow.jump(self._frame.exits[t.Break], (), site),
            calls_kernels=hazards & INVOKES == INVOKES,
        )
        if is_harmless(hazards) and not facts.returns:
            if evaluate(SMALL_CODE if self._keeper.compacts and not facts.is_classical else None):
                return ()
            loop = loop._replace(evaluate=evaluate)
        run: Thunk
        if isinstance(term, t.While):
            run = partial(self._while, term, loop)
        else:
            run = partial(self._for, term, loop, self._term(term.items))
        return self._until(t.Break, run)

    def _while(self, term: t.While, loop: SourceLoop) -> Value:
        # Any test but the literal `true` is likely to stay known, and to turn false at some point.
        has_known_test = not isinstance(term.test, t.Lit)
        self._loops.while_(loop, partial(self._term, term.test), has_known_test)
        return ()

    def _iteration(self, term: t.For | t.While, item: Value) -> Value:
        self._begin_iteration(self._site(term))
        if isinstance(term, t.For):
            self._bind(term.var, item)
        return self._until(t.Continue, partial(self._term, term.body))

    def _for(self, term: t.For, loop: SourceLoop, items: Value) -> Value:
        at, again = self._at(term.items, UNIT), partial(self._for, term, loop)
        match items:
            case Choice() | Opaque():
                at.known(items, again, "the length of this array")
            case Range(start, Unknown() as step, end):
                at.known(step, lambda known: again(Range(start, known, end)), "the step of a loop")
            case Range():
                start, end = self.flow.refine(items.start), self.flow.refine(items.end)
                if isinstance(start, Unknown) or isinstance(end, Unknown):
                    self._loops.over_unknown_range(loop, start, items.step, end, term.backwards)
                else:
                    indices = inclusive_range(start, items.step, end)
                    self._counted_loops.over_range(loop, indices[:: -1 if term.backwards else 1])
            case _:
                array = self._type(term.items.type)
                assert isinstance(array, Array)
                item_at = partial(Indexing(self.flow, loop.site).item, items, type_=array.item)
                self._counted_loops.over_items(loop, items, term.backwards, item_at)
        return ()
