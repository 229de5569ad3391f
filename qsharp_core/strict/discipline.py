"""The borrow checker's interpreter, made to watch for what `--strict` forbids.

It checks each use in the plan of the body that it is running, and logs what every call does to its
qubits on a timeline, which is judged when the run is over.
"""

from abc import ABC
from collections.abc import Callable, Iterable
from itertools import chain
from typing import Any, ClassVar, TypeAlias, get_args

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.values import Closure, Root, Stranger, Value
from qsharp_core.borrow.logic.nodes import Term
from qsharp_core.borrow.run.flow import Call, State
from qsharp_core.borrow.run.interpreter import Interpreter
from qsharp_core.source import Span
from qsharp_core.strict import faults, overlap
from qsharp_core.strict.faults import Fault, Faults
from qsharp_core.strict.loans import Plan, Use
from qsharp_core.strict.survey import Survey, is_derived
from qsharp_core.strict.timeline import Act, Timeline
from qsharp_core.types import Functors, Type

_Rule: TypeAlias = Callable[[Any, Any], Value]

_EXTERN_ACTS = {
    t.ExternKind.GATE: Act.USE,
    t.ExternKind.MEASUREMENT: Act.MEASURE,
    t.ExternKind.RESET: Act.RESET,
}


def _observed(rule: _Rule) -> _Rule:
    return lambda run, term: run.observe(term, rule(run, term))


class Discipline(Interpreter, ABC):
    session: Survey

    def __init__(self, session: Survey, home: Span, budget: int) -> None:
        super().__init__(session, home, budget)
        self.faults: Faults = {}
        self.timeline = Timeline(self)
        self.checked: set[Span] = set()
        """The places where an obligation arose."""
        self._plan = Plan()
        self._values: dict[t.Expr, Value] = {}
        self._muted = False
        """Whether what runs is no part of the real run, and is looked at for its loans alone."""
        self._excused = False
        """Whether a call under way was given overlapping qubits, so that its body must clash."""
        self._backwards: list[int] = []
        """Where in the trail the loops that run backwards are."""

    def report(self, found: Iterable[Fault]) -> bool:
        """Keep the first sure fault among `found`, or else the first. Say whether there was any."""
        best = None
        for fault in found:
            best = fault if fault.refutation else best or fault
            if fault.refutation:
                break
        if best:
            faults.keep(self.faults, best)
        return best is not None

    def judge_timeline(self) -> bool:
        """Report the uses of consumed qubits. Say whether one was logged outside every call."""
        at_the_end = False
        for misuse in self.timeline.misuses():
            if misuse.use.call:
                self.report([faults.consumed(misuse, self.home)])
            else:
                at_the_end = True
        return at_the_end

    # Loans

    def observe(self, term: t.Expr, value: Value) -> Value:
        if not self.quiet:
            if term in self._plan.watched:
                self._values[term] = value
            if use := self._plan.values.get(term):
                self._check(use)
        return value

    def peek(self, term: t.Expr) -> Value:
        return self.observe(term, super().peek(term))

    def execute(self, term: t.Command | t.Expr) -> Value:
        if not self.quiet and (use := self._plan.items.get(term)):
            self._check(use)
        return super().execute(term)

    def _check(self, use: Use, call: Call | None = None) -> bool:
        """Say whether the use is at fault."""
        if self._excused or not (use.loans or (use.disjoint and (call or len(use.pieces) > 1))):
            return False
        values = self._take_values(use)
        given = [(each.term.span, values.get(each.term, ())) for each in use.pieces]
        self.checked.update(span for span, _ in given[-1:])
        shared = overlap.among_pieces(self, given if use.disjoint else [], call)
        return self.report(chain(overlap.against_loans(self, use, values), shared))

    def _take_values(self, use: Use) -> dict[t.Expr, Value]:
        """A term in an arm that was not taken has none."""
        frame = self.frame
        values: dict[t.Expr, Value] = {}
        for piece in use.pieces:
            for term in piece.term, *(access.term for access in piece.accesses):
                if isinstance(term, t.Local):
                    values[term] = (frame.store if term.var.assignable else frame.env)[term.var]
                elif term in self._values:
                    values[term] = self._values.pop(term)
        return values

    def inline(self, closure: Closure, lam: t.Lam, argument: Value) -> Value:
        if self.quiet:
            return super().inline(closure, lam, argument)
        if isinstance(closure.code, t.Specialized) and is_derived(closure, lam):
            body = closure.code.form(Functors.NONE)
            if self.session.plan(closure, body).lends:
                given = argument[1] if closure.controls else argument
                self._aside(lambda: Discipline.inline(self, closure, body, given))
        outer, self._plan = self._plan, self.session.plan(closure, lam)
        try:
            return super().inline(closure, lam, argument)
        finally:
            self._plan = outer

    def _aside(self, run: Callable[[], Value]) -> None:
        path, muted, self._muted = self.path, self._muted, True
        self.attempt(run)
        self.path, self._muted = path, muted

    # Calls

    def invoke(self, callee: Closure | v.OneOf, argument: Value, result: Type) -> Value:
        """cmd-CtrlApRef, for any operation: its arguments are disjoint, and none is blocked."""
        if self.quiet or not self.is_acting():
            return super().invoke(callee, argument, result)
        excused = self._excused
        if self.call and self.call.callee is callee and not excused:
            self._excused = self._is_at_fault(self.call)
        try:
            return self._perform(callee, argument, result)
        finally:
            self._excused = excused

    def _perform(self, callee: Closure | v.OneOf, argument: Value, result: Type) -> Value:
        if isinstance(callee, v.OneOf):
            return super().invoke(callee, argument, result)
        if callee.code is Stranger.LOST:
            self.report([faults.lost(self.place())])
        elif act := self.session.act(callee, argument):
            self.log(act, (callee.captured, argument))
            return self._skip(callee, argument, result)
        controlled = argument
        for _ in range(callee.controls):
            controls, controlled = controlled
            self.log(Act.USE, controls)
        return super().invoke(callee, argument, result)

    def _is_at_fault(self, call: Call) -> bool:
        if use := self._plan.calls.get(call.term):
            return self._check(use, call)
        # The library calls back. What it calls has been promised disjoint arguments all the same.
        given = [(self.place(), (call.callee, call.argument))]
        is_theirs = all(overlap.is_library(each) for _, each in v.closures(call.callee))
        return not is_theirs and self.report(overlap.among_pieces(self, given, call.site))

    def _skip(self, callee: Closure | v.OneOf, argument: Value, result: Type) -> Value:
        """The value of a call whose body is not watched."""
        if result is types.UNIT:
            return ()
        self.quiet = True
        try:
            return super().invoke(callee, argument, result)
        finally:
            self.quiet = False

    # Measurement

    def log(self, act: Act, value: Value, *, certain: bool = True) -> None:
        if self.quiet or self._muted:
            return
        # The interpreter is free to take the iterations of a backward loop in the other order.
        if act is not Act.USE and any(isinstance(self.trail[n], Term) for n in self._backwards):
            if act is Act.MEASURE:
                self.report([faults.lost(self.place())])
            return
        self.timeline.log(act, overlap.held_by(self, value), certain=certain)

    def attempt(self, run: Callable[[], Value]) -> list[State]:
        """The last attempt to end under a loop's counter is the whole iteration."""
        start = self.path
        ended = super().attempt(run)
        if not self.quiet and self.trail and isinstance(counter := self.trail[-1], Term):
            self.timeline.iterations[counter] = start, ended[0].path if ended else None
        return ended

    def allocate(self, step: t.Dcl, owned: dict[Root, Root]) -> Value:
        """coe-Use: nothing but the reference that `use` makes can name the qubit."""
        value = super().allocate(step, owned)
        self.timeline.births[next(reversed(owned))] = self.timeline.counters()
        return value

    def _watched_for(self, term: t.For) -> Value:
        outer = self._backwards
        self._backwards = [*outer, len(self.trail)] if term.backwards else outer
        try:
            return Interpreter.RULES[t.For](self, term)
        finally:
            self._backwards = outer

    def _watched_measure(self, term: t.Measure | t.Reset) -> Value:
        """Γ | S ⊢ measure s : bool ⊣ S′: unlike a gate, it does not give its qubit back."""
        consumes = isinstance(term, t.Measure) and not term.reset
        self.log(Act.MEASURE if consumes else Act.RESET, self.evaluate(term.qubit))
        return self.measure(term)

    def _watched_extern(self, term: t.Extern) -> Value:
        if term.kind in _EXTERN_ACTS:
            self.log(_EXTERN_ACTS[term.kind], self.evaluate_all(term.operands))
        muted, self._muted = self._muted, True
        try:
            return self.extern(term)
        finally:
            self._muted = muted

    def _watched_gate(self, term: t.Gate) -> Value:
        self.log(
            Act.USE, self.evaluate_all([each for each in (term.controls, *term.targets) if each])
        )
        return ()

    RULES: ClassVar[dict[type, _Rule]] = {
        **Interpreter.RULES,
        **{kind: _observed(Interpreter.RULES[kind]) for kind in get_args(t.Expr)},
        t.For: _watched_for,
        t.Measure: _watched_measure,
        t.Reset: _watched_measure,
        t.Extern: _watched_extern,
        t.Gate: _watched_gate,
    }
