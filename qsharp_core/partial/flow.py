"""Control flow that is left to run time.

One path is followed at a time. At a branch on an unknown, each arm is followed into a body of its
own, and the two are merged. A jump ends its path, and waits until the evaluation gets to where it
lands. A loop is followed again and again, until its `Head` holds on every pass.
"""

from collections.abc import Callable, Sequence
from itertools import islice
from typing import NamedTuple, NoReturn, TypeAlias

from attrs import define

from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate.errors import Fault
from qsharp_core.evaluate.runtime import Runtime
from qsharp_core.evaluate.values import Bindings, Value
from qsharp_core.limits import LIMIT
from qsharp_core.modes.site import Site
from qsharp_core.partial import errors
from qsharp_core.partial import residual as r
from qsharp_core.partial.heads import Cells, Head
from qsharp_core.partial.merge import ABSENT, Merger
from qsharp_core.partial.recorder import Recorder
from qsharp_core.partial.unknowns import Cases, Table, Unknown
from qsharp_core.types import Type, substitute

Thunk: TypeAlias = Callable[[], Value]
Facts: TypeAlias = dict[r.Register, Cases]

STEPS = 8
"""What a call or a pass counts for against `Limits.unroll` here, where it is slower."""

_STEPS_OF_A_BRANCH = 3 * STEPS
_MAX_FACTS = 32


class Ended(Exception):
    """The present path goes no further."""


class GuardFailed(Ended):
    """It failed a check of the language's or the library's, and the check is to be left out."""


@define(eq=False, repr=False)
class Exit:
    """Where a jump lands: the end of a callable, of a loop, or of one pass of a loop."""

    site: Site | None = None
    """That of the first jump to it."""


@define(eq=False, repr=False)
class _Arrival:
    """The end of a path, which is the end of `body`."""

    exit: Exit | None
    body: r.Body
    value: Value
    cells: Cells
    facts: Facts
    measured: int


class Mark(NamedTuple):
    """A point that recording can be taken back to."""

    state: _Arrival
    length: int
    jumps: int
    doubt: int
    wires: dict[int, int]


class Flow:
    def __init__(self, recorder: Recorder, runtime: Runtime, keeps_guards: bool) -> None:
        self.recorder = recorder
        self._runtime = runtime
        self.cells: Cells = {}
        """The assignables of the running callable, on the present path."""
        self.types: Bindings = {}
        self.jumps: list[_Arrival] = []
        """Those that have not landed yet."""
        self.failure: Rejected | None = None
        """The first failure on any path."""
        self.branches = 0
        self.met_loop = False
        """Whether a loop has been kept, if only on trial."""
        self.strain = 0
        """Counts what a residual loop does badly: index by an unknown, or give up on a variable."""
        self.computed: dict[tuple[r.Primitive, tuple[r.Operand, ...]], Unknown] = {}
        """What has been computed since paths last parted or met, and need not be again."""
        self._keeps_guards = keeps_guards
        self._facts: Facts = {}

    def refine(self, value: Value) -> Value:
        """`value`, in the light of the branches that the present path has taken."""
        if not isinstance(value, Unknown) or not self._facts:
            return value
        if known := self._facts.get(value.register):
            return min(known) if len(known) == 1 else Unknown(value.register, known)
        if value.table is None or not (known := self._facts.get(value.table.subject)):
            return value
        rows = {case: result for case, result in value.table.rows.items() if case in known}
        cases = frozenset(rows.values()) or value.cases
        if cases is not None and len(cases) == 1:
            return min(cases)
        return Unknown(value.register, cases, Table(value.table.subject, rows))

    def branch(self, test: Value, then: Thunk, otherwise: Thunk, type_: Type, site: Site) -> Value:
        test = self.refine(test)
        if not isinstance(test, Unknown):
            return then() if test else otherwise()
        self.spend(_STEPS_OF_A_BRANCH, site)
        self.branches += 1
        start = self._here(None, ())
        bodies: list[r.Body] = [[], []]
        arrivals, ending, dropped = [], Ended(), None
        self.recorder.doubt += 1
        for arm, body, holds in zip((then, otherwise), bodies, (True, False), strict=True):
            self._resume(start, body)
            self._assume(test, holds)
            jumps = len(self.jumps)
            try:
                arrivals.append(self._here(None, arm()))
            except Ended as ended:
                cause = self._settle(ended, jumps)
                if isinstance(cause, GuardFailed) and dropped is None:
                    dropped = body
                else:
                    ending = cause
        self.recorder.doubt -= 1
        self.recorder.body = start.body

        if len(arrivals) == 2:
            start.body.append(r.If(test.register, bodies[0], bodies[1], site))
            return self._meet(start, arrivals, Merger(bodies, site).deciding(test), type_)
        # The only arm that goes on, or else the only one that is kept, need not be under the test.
        kept = [body for body in bodies if body is not dropped]
        tail = arrivals[0].body if arrivals else kept[-1]
        if dropped is None:
            first, second = ([] if body is tail else body for body in bodies)
            start.body.append(r.If(test.register, first, second, site))
        self._move(tail, start.body)
        start.body += tail
        if not arrivals:
            raise ending
        self._resume(arrivals[0], start.body)
        return arrivals[0].value

    def scope(self, run: Callable[[Exit], Value], type_: Type) -> Value:
        """Follow `run`, and merge its end with the jumps to the exit that it is given."""
        body, variables, facts = self.recorder.body, tuple(self.cells), self._facts
        length, first_jump, exit_ = len(body), len(self.jumps), Exit()
        try:
            value = run(exit_)
            if exit_.site is None:
                return value
            last = [self._here(exit_, value)]
        except Ended as ended:
            cause = self._settle(ended, first_jump)
            if all(jump.exit is not exit_ for jump in self.jumps[first_jump:]):
                raise cause from None
            last = []
        assert exit_.site is not None
        jumps = self.jumps[first_jump:]
        arrivals = [jump for jump in jumps if jump.exit is exit_]
        self.jumps[first_jump:] = [jump for jump in jumps if jump.exit is not exit_]
        self.recorder.doubt -= len(arrivals)
        arrivals += last

        start = _Arrival(None, body, (), dict.fromkeys(variables), facts, 0)
        merger = Merger([each.body for each in arrivals], exit_.site)
        value = self._meet(start, arrivals, merger, type_)
        if leaving := [each.body for each in arrivals if each.body is not body]:
            scope = r.Scope(body[length:])
            body[length:] = [scope]
            self._move(body, scope.body)
            for each in leaving:
                each.append(r.Leave(scope))
        return value

    def jump(self, exit_: Exit, value: Value, site: Site) -> NoReturn:
        exit_.site = exit_.site or site
        self.jumps.append(self._here(exit_, value))
        self.recorder.doubt += 1
        raise Ended

    def failed(self, error: Rejected, site: Site, guard: bool) -> Exception:
        """What to raise. A failure that every run meets is reported now, and any other recorded."""
        if not self.recorder.doubt or error.diagnostics[0].code in (LIMIT, errors.PROFILE):
            return error
        self.failure = self.failure or error
        self.recorder.body.append(r.Fail(error.diagnostics[0].message, site))
        return GuardFailed() if guard and not self._keeps_guards else Ended()

    def loop(self, one_pass: Thunk, head: Head) -> None:
        """Record a loop. Only a jump leaves it, so the present path goes no further."""
        mark, self.met_loop = self.mark(), True
        entry = mark.state
        while True:
            body: r.Body = []
            self._resume(_Arrival(None, body, (), head.cells, entry.facts, head.measured), body)
            self.recorder.doubt += 1
            try:
                one_pass()
            except Ended as ended:
                self._settle(ended, mark.jumps)
                repeats, settled = False, head.admits([], head.cells, 0)
            else:
                repeats, settled = True, head.admits(body, self.cells, self.recorder.measured)
            self.recorder.doubt -= 1
            if settled:
                break
            self.rewind(mark)
        self.strain += head.gave_up
        body[:0] = head.before_pass
        entry.body += [*head.before_loop, r.Loop(body, head.site) if repeats else r.Scope(body)]
        self.recorder.body = entry.body

    def spend(self, steps: int, site: Site) -> None:
        try:
            self._runtime.spend(steps)
        except Fault as fault:
            raise Rejected(fault.at(site.span)) from None

    def mark(self) -> Mark:
        state = self._here(None, ())
        return Mark(
            state, len(state.body), len(self.jumps), self.recorder.doubt, self.recorder.wires
        )

    def rewind(self, mark: Mark) -> None:
        self._resume(mark.state, mark.state.body)
        del mark.state.body[mark.length :]
        del self.jumps[mark.jumps :]
        self.recorder.doubt, self.recorder.wires = mark.doubt, mark.wires

    def _settle(self, ended: Ended, first_jump: int) -> Ended:
        """A failed guard goes with the arm that holds it, unless a jump has left that arm since
        `first_jump`. Then the path, which no sound run takes, lands where that jump does."""
        if not isinstance(ended, GuardFailed) or len(self.jumps) == first_jump:
            return ended
        body, latest = self.recorder.body, self.jumps[-1]
        del body[-1]
        cells = dict.fromkeys(latest.cells, ABSENT)
        self.jumps.append(_Arrival(latest.exit, body, ABSENT, cells, {}, 0))
        self.recorder.doubt += 1
        return Ended()

    def _here(self, exit_: Exit | None, value: Value) -> _Arrival:
        recorder = self.recorder
        return _Arrival(
            exit_, recorder.body, value, dict(self.cells), self._facts, recorder.measured
        )

    def _resume(self, state: _Arrival, body: r.Body) -> None:
        self.cells, self._facts, self.computed = dict(state.cells), state.facts, {}
        self.recorder.body, self.recorder.measured = body, state.measured

    def _assume(self, test: Unknown, holds: bool) -> None:
        facts = dict(islice(self._facts.items(), max(0, len(self._facts) - _MAX_FACTS), None))
        facts[test.register] = frozenset((holds,))
        if test.table is not None:
            subject, rows = test.table
            facts[subject] = frozenset(case for case, result in rows.items() if result is holds)
        self._facts = facts

    def _move(self, old: r.Body, new: r.Body) -> None:
        """The end of `old` is now that of `new`. Only the latest jump can be waiting there."""
        if self.jumps and self.jumps[-1].body is old:
            self.jumps[-1].body = new

    def _meet(
        self, start: _Arrival, arrivals: Sequence[_Arrival], merger: Merger, type_: Type
    ) -> Value:
        first, *others = arrivals
        self.recorder.body, self.computed = start.body, {}
        self.cells = {var: first.cells[var] for var in start.cells}
        self._facts = start.facts if others else first.facts
        self.recorder.measured = first.measured
        changed: Cells = {}
        for other in others:
            self.recorder.measured |= other.measured
            changed |= {var: () for var, old in self.cells.items() if other.cells[var] is not old}
        for var in changed:
            column = [each.cells[var] for each in arrivals]
            self.cells[var] = merger.merge(column, substitute(var.type, self.types))
        return merger.merge([each.value for each in arrivals], type_)
