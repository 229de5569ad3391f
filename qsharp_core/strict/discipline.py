"""The observer that holds a run to the rules of `--strict`.

It has two jobs. The first is loans: `let b = a` lends the qubits of `a` to the alias `b`, and `a`
may not use them until the last use of `b`. Each operation has a `Plan`, made from its syntax, that
lists the uses to check, and the observer checks each when the interpreter has computed its value.
The second is measurement, which consumes a qubit until it is reset. The observer logs what is done
to each qubit on a timeline, which is judged when the run is over. In

    let low = qs[0..2];  H(qs[i]);  if M(low[0]) == One { X(low[0]); }

the plan says that `qs[i]` must be apart from `low`, and the timeline finds `X` after `M`.
Names such as cmd-CtrlApRef are those of the typing rules in docs/lambda-qsharp.md.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.values import Closure, Value
from qsharp_core.borrow.run.calls import Calls
from qsharp_core.borrow.run.flow import ActiveCall
from qsharp_core.borrow.run.obligations import Obligation
from qsharp_core.borrow.run.timeline import Act, Timeline
from qsharp_core.strict import faults, overlap
from qsharp_core.strict.loans import Plan, ReferenceUse, plan_of
from qsharp_core.types import Functors

_WHOLE_ACTS = {
    "Std.Intrinsic.Measure": Act.CONSUME,
    "Std.Intrinsic.ResetAll": Act.RESTORE,
    "Std.Measurement.MResetEachZ": Act.RESTORE,
}
"""What these do to every qubit of their argument. The bodies would not show it: a joint measurement
measures only an ancilla, and a loop resets only one qubit at a time."""


class Strict:
    """Makes the observer for each run over one program, and keeps the plans that they share."""

    def __init__(self) -> None:
        self._plans: dict[t.Lam, Plan] = {}

    def __call__(self, run: Calls) -> "Discipline":
        return Discipline(run, self)

    def plan(self, closure: Closure) -> Plan:
        """Functions touch no qubit, and the library is trusted, so both get an empty plan."""
        lam = closure.lam
        if lam not in self._plans:
            is_checked = (
                isinstance(t.arrow_of(lam).result, types.Cmd) and not lam.span.source.library
            )
            self._plans[lam] = plan_of(lam, derived=_is_derived(closure)) if is_checked else Plan()
        return self._plans[lam]


class Discipline:
    def __init__(self, run: Calls, rules: Strict) -> None:
        self._run, self._rules = run, rules
        self._timeline = Timeline(run)
        self._plan = Plan()
        """That of the body that is running."""
        self._values: dict[t.Expr, Value] = {}
        """The latest value of each term that the plan watches."""
        self._is_unlogged = False
        """Whether what runs now is kept off the timeline."""
        self._is_under_fault = False
        """Whether a call under way was given overlapping qubits. Its body is then not blamed."""

    @property
    def changes_arguments(self) -> bool:
        """Whether the run has measured or reset a qubit that it was given."""
        return self._timeline.changes_arguments

    # Loans

    def evaluated(self, term: t.Expr, value: Value) -> None:
        if term in self._plan.watched:
            self._values[term] = value
        if use := self._plan.values.get(term):
            self._check(use)

    def iteration(self, body: t.Command) -> None:
        if use := self._plan.items.get(body):
            self._check(use)

    def _check(self, use: ReferenceUse, call: ActiveCall | None = None) -> bool:
        """Check a use against its loans and against itself. Say whether it is at fault."""
        if self._is_under_fault or not (use.loans or use.disjoint):
            return False
        values = self._take_values(use)
        given = [(each.term, values.get(each.term, ())) for each in use.pieces]
        shared = overlap.among_pieces(self._run, given if use.disjoint else [], call)
        return self._report(chain(overlap.against_loans(self._run, use, values), shared))

    def _take_values(self, use: ReferenceUse) -> dict[t.Expr, Value]:
        """The values of the terms of a use. A term in an arm that was not taken has none."""
        values: dict[t.Expr, Value] = {}
        for piece in use.pieces:
            for term in piece.term, *(access.term for access in piece.accesses):
                if isinstance(term, t.Local):
                    values[term] = self._run.frame.read(term.var)
                elif term in self._values:
                    values[term] = self._values.pop(term)
        return values

    def _report(self, found: Iterable[Obligation]) -> bool:
        """Record the first sure fault among `found`, or else the first. Say if there was any."""
        best = None
        for fault in found:
            best = fault if fault.is_sure else best or fault
            if fault.is_sure:
                break
        if best:
            self._record(best)
        return best is not None

    def _record(self, fault: Obligation) -> None:
        """A place is blamed once, unless a sure fault follows a doubtful one."""
        earlier = self._run.log.open.get(fault.site)
        if not earlier or (fault.is_sure and not earlier[-1].is_sure):
            self._run.log.record(fault)

    # Calls

    @contextmanager
    def call(self, callee: Value, argument: Value) -> Iterator[None]:
        """Check that the arguments are disjoint, and that none is on loan (cmd-CtrlApRef)."""
        call, was_under_fault = self._run.call, self._is_under_fault
        if call and call.callee is callee and not was_under_fault:
            self._is_under_fault = self._is_at_fault(call)
        try:
            for _, closure in v.closures(callee):
                controlled = argument
                for _ in range(closure.controls):
                    controls, controlled = v.as_tuple(controlled)
                    self.acted(Act.USE, controls)
                if closure.code is v.UnknownCode.ASSUMED:
                    self.acted(Act.USE, (closure, argument))
            yield
        finally:
            self._is_under_fault = was_under_fault

    def _is_at_fault(self, call: ActiveCall) -> bool:
        if use := self._plan.calls.get(call.term):
            return self._check(use, call)
        # The library is calling back, and the user's operation is owed disjoint arguments.
        if all(overlap.is_library(each) for _, each in v.closures(call.callee)):
            return False
        blamed = call.blamed
        given = [(blamed.term, (call.callee, call.argument))]
        return self._report(overlap.among_pieces(self._run, given, blamed))

    @contextmanager
    def body(self, closure: Closure, argument: Value) -> Iterator[None]:
        run, before = self._run, (self._plan, self._is_unlogged)
        if _is_derived(closure):
            # A generated adjoint or controlled form reorders `let`s, which would change the loans.
            # So those are checked on the body as it was written, in an extra run.
            written = Closure(closure.code, closure.types, closure.captured)
            if self._rules.plan(written).lends:
                given = v.as_tuple(argument)[1] if closure.controls else argument
                with self.unreal():
                    run.aside(lambda: run.inline(written, given))
        self._plan = self._rules.plan(closure)
        try:
            if act := self._whole_act(closure):
                self.acted(act, argument)
                self._is_unlogged = True
            yield
        finally:
            self._plan, self._is_unlogged = before

    def _whole_act(self, closure: Closure) -> Act | None:
        code = closure.code
        definition = self._run.session.definitions.get(code) if isinstance(code, t.Lam) else None
        is_library = definition is not None and definition.in_library
        return _WHOLE_ACTS.get(definition.qualified_name) if definition and is_library else None

    # Measurement

    @contextmanager
    def unreal(self) -> Iterator[None]:
        """Keep code off the timeline, because it is run only to be checked."""
        was_unlogged, self._is_unlogged = self._is_unlogged, True
        try:
            yield
        finally:
            self._is_unlogged = was_unlogged

    def acted(self, act: Act, operands: Value, *, certain: bool = True) -> None:
        """Log a gate, a measurement or a reset. It is not `certain` if a summary stands for it."""
        run = self._run
        if self._is_unlogged:
            return
        if act is Act.USE or not run.is_reordered:
            self._timeline.log(act, overlap.held_by(run, operands), certain=certain)
        elif act is Act.CONSUME:
            # An adjoint's reversed loop is being run forwards, so the order would be wrong.
            self._record(faults.unordered(run))

    def finish(self, given: Value) -> bool:
        """Record each use after a measurement. Say whether a qubit of `given` is left measured.

        That shows as a misuse by one made-up use of them all, at the very end and outside any call.
        """
        self.acted(Act.USE, given)
        leaves_consumed = False
        for misuse in self._timeline.misuses():
            if misuse.use.call:
                self._record(faults.consumed(self._run, misuse))
            else:
                leaves_consumed = True
        return leaves_consumed


def _is_derived(closure: Closure) -> bool:
    """Whether it runs an adjoint or controlled form that the compiler generated."""
    code = closure.code
    is_written = not isinstance(code, t.Specialized) or closure.form in code.written
    return not is_written and closure.form is not Functors.NONE
