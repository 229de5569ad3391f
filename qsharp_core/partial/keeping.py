"""Recording a loop as a loop, either for good or on trial. `loops` and `counted` say when."""

from collections.abc import Callable, Collection
from contextlib import suppress
from typing import NamedTuple, NoReturn

from qsharp_core.constants import Op
from qsharp_core.evaluate.numbers import INT_MAX, INT_MIN
from qsharp_core.evaluate.values import Value
from qsharp_core.modes.site import TermSite
from qsharp_core.partial import capabilities
from qsharp_core.partial.affine import Affine
from qsharp_core.partial.arithmetic import Arithmetic
from qsharp_core.partial.errors import DoesNotFit, TooLarge
from qsharp_core.partial.flow import Checkpoint, ControlFlow, PathEnded, Thunk
from qsharp_core.partial.headers import Changes, LoopHeader
from qsharp_core.partial.loop_facts import LoopFacts
from qsharp_core.partial.strategy import Layout
from qsharp_core.partial.unknowns import Unknown, affine_of, is_counted
from qsharp_core.qubit_codes import QUBIT_CLONE
from qsharp_core.terms import Var
from qsharp_core.types import INT, UNIT

_DEEP = 5
"""Each level of a nest multiplies the trials of what it holds. In one this deep, few are made."""


class SourceLoop(NamedTuple):
    """A loop of the source, as the interpreter is about to run it."""

    site: TermSite
    facts: LoopFacts
    body: Callable[[Value], Value]
    """Runs one pass, given the item of a `for`."""
    leave: Thunk
    """Jumps out of the loop, as `break` does."""
    calls_kernels: bool = False
    is_recursion: bool = False
    """Whether it is a callable that ends by calling itself."""
    evaluate: Callable[[int | None], bool] = lambda size: False
    """Has the evaluator unroll the whole loop if it can, within `size` instructions if given."""


class LoopCounter(NamedTuple):
    """The index of a `for`, which goes from `first` by `step` while it is in `low..high`."""

    first: Value
    step: int
    low: Value
    high: Value


class Pass(NamedTuple):
    """The code that a kept loop repeats, its test included."""

    site: TermSite
    run: Thunk
    counter: LoopCounter | None = None


class Keeper:
    def __init__(self, flow: ControlFlow) -> None:
        self.in_kernel = False
        """A kernel's gates must all be in one block, so there a loop is kept only if it must be."""
        self._flow = flow
        self._changes: dict[TermSite, Changes] = {}
        """The loops that have been kept, with what their passes changed."""
        self._depth = self._deepest = 0
        """How many loops that may be kept are under way, and the most since there were none."""

    @property
    def prefers_loops(self) -> bool:
        return self._flow.strategy.prefers_loops and not self.in_kernel

    @property
    def compacts(self) -> bool:
        return self._flow.strategy.compacts and not self.in_kernel

    @property
    def in_deep_nest(self) -> bool:
        return self._deepest >= _DEEP

    def was_kept(self, site: TermSite) -> bool:
        return site in self._changes

    def begin_loop(self) -> None:
        """A loop that is inside no other starts a new nest."""
        if not self._depth:
            self._deepest = 0

    def body(self, loop: SourceLoop, item: Value) -> Thunk:
        """The body of `loop`, which counts as one more level of the nest while it runs."""

        def run() -> Value:
            self._depth += 1
            self._deepest = max(self._deepest, self._depth)
            try:
                return loop.body(item)
            finally:
                self._depth -= 1

        return run

    def counted_pass(self, loop: SourceLoop, counter: LoopCounter) -> Pass:
        """A `for` as a `while`: `if i <= high { body(i) } else { break }; i += step`.

        It declares the counter, so a checkpoint from before this call undoes that too.
        """
        flow, site = self._flow, loop.site
        first, step, low, high = counter
        arithmetic = Arithmetic(flow, site)
        cell = Var("counter", INT, site.span, assignable=True, generated=True)
        flow.cells[cell] = first
        least, most = affine_of(low), affine_of(high)
        affine = Affine.between(least, most) if least and most else None

        def run() -> Value:
            index = flow.cells[cell]
            # A loop that starts from a bound moves away from it, and need not test it.
            above = (step > 0 and first is low) or arithmetic.test(Op.GE, index, low)
            below = (step < 0 and first is high) or arithmetic.test(Op.LE, index, high)
            bounded = Unknown(index.register, affine=affine)
            inside = arithmetic.both(above, below)
            flow.branch(inside, self.body(loop, bounded), loop.leave, UNIT, site)
            # A counter that would wrap round has had its last pass.
            beyond, edge = (Op.GT, INT_MAX - step) if step > 0 else (Op.LT, INT_MIN - step)
            flow.branch(arithmetic.test(beyond, bounded, edge), loop.leave, tuple, UNIT, site)
            flow.cells[cell] = arithmetic.apply(Op.ADD, INT, index, step)
            return ()

        return Pass(site, run, counter)

    def keep(self, one_pass: Pass) -> NoReturn:
        self._record(one_pass)
        raise PathEnded

    def keep_if_simple(self, one_pass: Pass) -> None:
        """Keep the loop, unless that takes a branch for each item of an array or loses a value.

        Raises `PathEnded` if the loop is kept, and otherwise leaves no trace.
        """
        flow = self._flow

        def is_simple(start: Checkpoint) -> bool:
            return flow.index_branches == start.index_branches

        self._keep_on_trial(one_pass, is_simple)

    def keep_if_smaller(
        self, one_pass: Pass, size: float, usual_checks: Collection[TermSite], must: bool
    ) -> None:
        """Keep a loop that could be unrolled, if it takes at most `size` instructions that way.

        It may drop no checks but the `usual_checks`, which it has when unrolled too, unless it
        `must` be kept as it is too long to unroll. Raises `PathEnded` if the loop is kept, and
        otherwise leaves no trace.
        """
        flow, site = self._flow, one_pass.site

        def asks_no_more(start: Checkpoint) -> bool:
            # What the loop indexes by branches has been paid for in its size.
            flow.index_branches = start.index_branches
            recorded = start.path.body[start.length :]
            if capabilities.lacking(recorded, flow.strategy.target):
                return False
            # A qubit that is allocated by hand, or under `parallel`, is new on each pass.
            if flow.recorder.pool != start.recorder.pool:
                return False
            if flow.strategy.layout is Layout.CAUTIOUS and not must:
                return self._changes[site].variables <= {site.span}
            # A target that cannot exit would drop a check that unrolling decides at compile time.
            return must or all(
                check.is_kept or check.site in usual_checks or check.failure.code is QUBIT_CLONE
                for check in flow.checks[start.checks :]
            )

        start = flow.checkpoint()
        flow.compactions += 1
        with suppress(TooLarge), flow.recorder.at_most(size):
            self._keep_on_trial(one_pass, asks_no_more)
        flow.compactions -= 1
        self._changes.pop(site, None)
        flow.rewind(start)

    def _keep_on_trial(self, one_pass: Pass, accept: Callable[[Checkpoint], bool]) -> None:
        flow = self._flow
        start = flow.checkpoint()
        with suppress(DoesNotFit):
            self._record(one_pass)
            if flow.lost_values == start.lost_values and accept(start):
                raise PathEnded
        self._changes.pop(one_pass.site, None)
        flow.rewind(start)

    def _record(self, one_pass: Pass) -> None:
        """Where trials are costly, start from what the loop changed the last time."""
        flow, (site, run, counter) = self._flow, one_pass
        remembers = self.in_deep_nest or self.compacts
        expected = self._changes.get(site, Changes()) if remembers else Changes()
        if counter:
            expected = expected._replace(variables=expected.variables | {site.span})
        header = LoopHeader(dict(flow.cells), flow.types, flow.recorder, site, expected)
        flow.loop(run, header, counter is not None and all(map(is_counted, counter)))
        self._changes[site] = header.changes
