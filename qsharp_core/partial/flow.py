"""Control flow that is left to run time.

One path is followed at a time. At a branch on an unknown, each arm is followed into a body of its
own, and the two are merged. A jump ends its path, and waits until the evaluation gets to where it
lands. A loop is followed again and again, until what its `LoopHeader` assumes holds on every
iteration.

Whether a loop is worth keeping, or a call sharing, shows only once it has been recorded. So
recording can be undone: `checkpoint` notes a point, and `rewind` goes back to it.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from copy import deepcopy
from itertools import islice
from typing import NamedTuple, NoReturn, TypeAlias

from attrs import define, evolve

from qsharp_core.diagnostics import Diagnostic, Rejected
from qsharp_core.evaluate.errors import Fault
from qsharp_core.evaluate.parallel import ParallelSections
from qsharp_core.evaluate.runtime import Runtime
from qsharp_core.evaluate.values import Bindings, Value
from qsharp_core.limits import LIMIT
from qsharp_core.modes.site import TermSite
from qsharp_core.partial import errors
from qsharp_core.partial import residual as r
from qsharp_core.partial.headers import Cells, LoopHeader
from qsharp_core.partial.merge import ABSENT, Merger
from qsharp_core.partial.recorder import Recorder, RecorderState
from qsharp_core.partial.relations import Facts, relate
from qsharp_core.partial.strategy import Strategy
from qsharp_core.partial.unknowns import CaseTable, Choice, Unknown, few
from qsharp_core.types import Type, substitute

Thunk: TypeAlias = Callable[[], Value]

STEPS = 8
"""The cost of one call or iteration, against `Limits.unroll`. The interpreter is slow."""

_STEPS_OF_A_BRANCH = 3 * STEPS
_MAX_FACTS = 32


def do_nothing() -> Value:
    """The empty arm of a branch."""
    return ()


class PathEnded(Exception):
    """The present path goes no further: it has jumped, failed, or entered an endless loop."""


class _DroppedCheckFailed(PathEnded):
    """The path failed a check that is to be left out, so the arm that holds it is removed."""


class RunTimeCheck(NamedTuple):
    """A check of the language's or the library's that only some runs fail."""

    site: TermSite
    failure: Diagnostic
    is_enforced: bool


@define(eq=False, repr=False)
class JumpTarget:
    """Where a jump lands: the end of a callable, of a loop, or of one iteration of a loop."""

    site: TermSite | None = None
    """That of the first jump to it."""


@define(eq=False, repr=False)
class _Path:
    """The state at the end of a path, which is the end of `body`."""

    exit: JumpTarget | None
    body: r.Body
    value: Value
    cells: Cells
    facts: Facts
    measured: int


class Checkpoint(NamedTuple):
    """A point that recording can be taken back to. The integers are the counts at that point."""

    path: _Path
    recorder: RecorderState
    parallel: ParallelSections
    length: int
    jumps: int
    checks: int
    calls: int
    index_branches: int
    lost_values: int


class ControlFlow:
    def __init__(self, recorder: Recorder, runtime: Runtime, strategy: Strategy) -> None:
        self.recorder = recorder
        self.strategy = strategy
        self._runtime = runtime
        self.cells: Cells = {}
        """The assignables of the running callable, on the present path."""
        self.types: Bindings = {}
        self.jumps: list[_Path] = []
        """Those that have not landed yet."""
        self.checks: list[RunTimeCheck] = []
        """Those recorded so far, whether enforced or dropped."""
        self.calls: dict[Hashable, None] = {}
        """The keys of the large calls that have been inlined, oldest first."""
        self.index_branches = 0
        """How many times an unknown index has cost a branch for each item of its array."""
        self.lost_values = 0
        """How many values have become `Opaque`, strings aside."""
        self.computed: dict[Hashable, Unknown] = {}
        """What has been computed since paths last parted or met, and need not be again."""
        self._facts: Facts = {}

        # What follows is history, which `rewind` does not undo.
        self.failure: Rejected | None = None
        """The first failure on any path."""
        self.branches = 0
        self.loops = 0
        self.recursions = 0
        self.compactions = 0
        """How many loops have been kept, and calls shared, only because they were large."""

    def refine(self, value: Value) -> Value:
        """`value`, in the light of the branches that the present path has taken."""
        if not self._facts:
            return value
        if isinstance(value, Choice):
            return self._refine_choice(value)
        if not isinstance(value, Unknown):
            return value
        if known := self._facts.get(value.register):
            return min(known) if len(known) == 1 else evolve(value, cases=known, table=None)
        if value.table is None or not (known := self._facts.get(value.table.subject)):
            return value
        rows = {case: result for case, result in value.table.rows.items() if case in known}
        cases = few(rows.values()) or value.cases
        if cases is not None and len(cases) == 1:
            return min(cases)
        return evolve(value, cases=cases, table=CaseTable(value.table.subject, rows))

    def _refine_choice(self, choice: Choice) -> Value:
        flags = [self.refine(flag) for flag, _ in choice.options]
        possible = [
            (flag, option)
            for flag, (_, option) in zip(flags, choice.options, strict=True)
            if flag is not False
        ]
        for flag, option in possible:
            if flag is True or len(possible) == 1:
                return option
        return Choice(tuple(possible)) if 0 < len(possible) < len(flags) else choice

    def branch(
        self, test: Value, then: Thunk, otherwise: Thunk, type_: Type, site: TermSite
    ) -> Value:
        """The value of `if test { then } else { otherwise }`."""
        test = self.refine(test)
        if not isinstance(test, Unknown):
            return then() if test else otherwise()
        self.spend(_STEPS_OF_A_BRANCH, site)
        self.recorder.grow()
        self.branches += 1
        start = self._here(None, ())
        bodies: list[r.Body] = [[], []]
        arrivals, ending, dropped = [], PathEnded(), None
        self.recorder.conditions += 1
        for arm, body, holds in zip((then, otherwise), bodies, (True, False), strict=True):
            self._resume(start, body)
            self._assume(test, holds)
            jumps = len(self.jumps)
            try:
                arrivals.append(self._here(None, arm()))
            except PathEnded as ended:
                cause = self._settle(ended, jumps)
                if isinstance(cause, _DroppedCheckFailed) and dropped is None:
                    dropped = body
                else:
                    ending = cause
        self.recorder.conditions -= 1
        self.recorder.body = start.body

        if len(arrivals) == 2:
            start.body.append(r.If(test.register, bodies[0], bodies[1], site))
            return self._meet(start, arrivals, Merger(bodies, site).deciding(test), type_)
        # The only arm that goes on, or else the only one that is not dropped, need not be under the
        # test.
        remaining = [body for body in bodies if body is not dropped]
        tail = arrivals[0].body if arrivals else remaining[-1]
        if dropped is None:
            first, second = ([] if body is tail else body for body in bodies)
            start.body.append(r.If(test.register, first, second, site))
        self._move(tail, start.body)
        start.body += tail
        if not arrivals:
            raise ending
        self._resume(arrivals[0], start.body)
        return arrivals[0].value

    def scope(self, run: Callable[[JumpTarget], Value], type_: Type) -> Value:
        """Follow `run`, and merge its end with the jumps to the exit that it is given."""
        body, variables, facts = self.recorder.body, tuple(self.cells), self._facts
        length, first_jump, exit_ = len(body), len(self.jumps), JumpTarget()
        try:
            value = run(exit_)
            if exit_.site is None:
                return value
            last = [self._here(exit_, value)]
        except PathEnded as ended:
            cause = self._settle(ended, first_jump)
            if all(jump.exit is not exit_ for jump in self.jumps[first_jump:]):
                raise cause from None
            last = []
        assert exit_.site is not None
        jumps = self.jumps[first_jump:]
        arrivals = [jump for jump in jumps if jump.exit is exit_]
        self.jumps[first_jump:] = [jump for jump in jumps if jump.exit is not exit_]
        self.recorder.conditions -= len(arrivals)
        arrivals += last

        start = _Path(None, body, (), dict.fromkeys(variables), facts, 0)
        merger = Merger([each.body for each in arrivals], exit_.site)
        value = self._meet(start, arrivals, merger, type_)
        if leaving := [each.body for each in arrivals if each.body is not body]:
            scope = r.Scope(body[length:])
            body[length:] = [scope]
            self._move(body, scope.body)
            for each in leaving:
                each.append(r.Leave(scope))
        return value

    def jump(self, exit_: JumpTarget, value: Value, site: TermSite) -> NoReturn:
        exit_.site = exit_.site or site
        self.jumps.append(self._here(exit_, value))
        self.recorder.conditions += 1
        raise PathEnded

    def failed(self, error: Rejected, site: TermSite, is_check: bool) -> Exception:
        """What to raise. A failure that every run meets is reported now, and any other recorded."""
        failure = error.diagnostics[0]
        if not self.recorder.conditions or failure.code in (LIMIT, errors.PROFILE):
            return error
        self.failure = self.failure or error
        self.recorder.body.append(r.Fail(failure.message, site))
        if not is_check:
            return PathEnded()
        self.checks.append(RunTimeCheck(site, failure, self.strategy.enforces(site)))
        return PathEnded() if self.checks[-1].is_enforced else _DroppedCheckFailed()

    def loop(self, iteration: Thunk, header: LoopHeader, is_counted: bool) -> None:
        """Record a loop. Only a jump leaves it, so the present path goes no further."""
        start = self.checkpoint()
        entry = start.path
        self.loops += 1
        while True:
            body: r.Body = []
            self._resume(_Path(None, body, (), header.cells, entry.facts, header.measured), body)
            self.recorder.conditions += 1
            try:
                iteration()
            except PathEnded as ended:
                self._settle(ended, start.jumps)
                repeats, settled = False, header.admits([], header.cells, 0)
            else:
                repeats, settled = True, header.admits(body, self.cells, self.recorder.measured)
            self.recorder.conditions -= 1
            if settled:
                break
            self.rewind(start)
        self.lost_values += header.has_lost_a_value
        body[:0] = header.before_iteration
        is_counted &= len(self.jumps) == start.jumps + 1  # The one jump is the counter's.
        loop = r.Loop(body, header.site, is_counted) if repeats else r.Scope(body)
        entry.body += [*header.before_loop, loop]
        self.recorder.body = entry.body

    @contextmanager
    def apart(self) -> Iterator[r.Body]:
        """Record into a new body, that may run at any time. The present path is then put back."""
        start = self.checkpoint()
        body: r.Body = []
        self._resume(evolve(start.path, facts={}), body)
        self.recorder.conditions += 1
        try:
            yield body
        finally:
            self.rewind(start)

    def spend(self, steps: int, site: TermSite) -> None:
        try:
            self._runtime.spend(steps)
        except Fault as fault:
            raise Rejected(fault.at(site.span)) from None

    def checkpoint(self) -> Checkpoint:
        return Checkpoint(
            self._here(None, ()),
            self.recorder.snapshot(),
            _copied(self._runtime.parallel),
            len(self.recorder.body),
            len(self.jumps),
            len(self.checks),
            len(self.calls),
            self.index_branches,
            self.lost_values,
        )

    def rewind(self, start: Checkpoint) -> None:
        self._resume(start.path, start.path.body)
        self.recorder.restore(start.recorder)
        self._runtime.parallel[:] = _copied(start.parallel)
        del start.path.body[start.length :]
        del self.jumps[start.jumps :]
        del self.checks[start.checks :]
        while len(self.calls) > start.calls:
            self.calls.popitem()
        self.index_branches, self.lost_values = start.index_branches, start.lost_values

    def size_since(self, start: Checkpoint) -> int:
        return self.recorder.size - start.recorder.size

    def checks_since(self, start: Checkpoint) -> frozenset[TermSite]:
        return frozenset(check.site for check in self.checks[start.checks :])

    def _settle(self, ended: PathEnded, first_jump: int) -> PathEnded:
        """Decide whether a path that failed a dropped check can take its whole arm with it.

        It cannot if a jump has left that arm since `first_jump`, for that jump must stay:

            if Coin() { if Coin() { return; } X(qs[9]); }

        The failing path then lands where the latest jump does, and brings no values of its own.
        """
        if not isinstance(ended, _DroppedCheckFailed) or len(self.jumps) == first_jump:
            return ended
        body, latest = self.recorder.body, self.jumps[-1]
        del body[-1]
        cells = dict.fromkeys(latest.cells, ABSENT)
        self.jumps.append(_Path(latest.exit, body, ABSENT, cells, {}, 0))
        self.recorder.conditions += 1
        return PathEnded()

    def _here(self, exit_: JumpTarget | None, value: Value) -> _Path:
        recorder = self.recorder
        return _Path(exit_, recorder.body, value, dict(self.cells), self._facts, recorder.measured)

    def _resume(self, path: _Path, body: r.Body) -> None:
        self.cells, self._facts, self.computed = dict(path.cells), path.facts, {}
        self.recorder.body, self.recorder.measured = body, path.measured

    def _assume(self, test: Unknown, holds: bool) -> None:
        facts = dict(islice(self._facts.items(), max(0, len(self._facts) - _MAX_FACTS), None))
        facts[test.register] = frozenset((holds,))
        if test.table is not None:
            subject, rows = test.table
            if cases := few([case for case, result in rows.items() if result is holds]):
                facts.pop(
                    subject, None
                )  # The newest facts come last, and the oldest are forgotten.
                facts[subject] = cases
        self._facts = facts

    def _move(self, old: r.Body, new: r.Body) -> None:
        """The end of `old` is now that of `new`. Only the latest jump can be waiting there."""
        if self.jumps and self.jumps[-1].body is old:
            self.jumps[-1].body = new

    def _meet(self, start: _Path, arrivals: Sequence[_Path], merger: Merger, type_: Type) -> Value:
        """Go on from where `arrivals`, which all began at `start`, come together."""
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
        value = merger.merge([each.value for each in arrivals], type_)
        if merger.with_few_cases:
            relate(merger.with_few_cases, [each.facts for each in arrivals])
        return value


def _copied(sections: ParallelSections) -> ParallelSections:
    return deepcopy(sections) if sections else ParallelSections()
