"""Keeping a loop: recording it as a loop, with one copy of its body, instead of unrolling it.

`loops` and `counted` say when. Only a jump leaves a kept loop, so after keeping one they raise
`PathEnded`, and the interpreter goes on from where the jumps land.
"""

from collections.abc import Callable, Collection
from contextlib import suppress
from typing import NamedTuple, Protocol

from qsharp_core.constants import Op
from qsharp_core.evaluate.numbers import INT_MAX, INT_MIN
from qsharp_core.evaluate.values import Value
from qsharp_core.modes.site import TermSite
from qsharp_core.partial import capabilities
from qsharp_core.partial.affine import Affine
from qsharp_core.partial.arithmetic import Arithmetic
from qsharp_core.partial.errors import DoesNotFit, TooLarge
from qsharp_core.partial.flow import Checkpoint, ControlFlow, Thunk, do_nothing
from qsharp_core.partial.headers import Changes, LoopHeader
from qsharp_core.partial.loop_facts import LoopFacts
from qsharp_core.partial.strategy import Layout
from qsharp_core.partial.unknowns import Unknown, affine_of, is_counted
from qsharp_core.qubit_codes import QUBIT_CLONE
from qsharp_core.terms import Var
from qsharp_core.types import INT, UNIT

_DEEP = 5
"""Loops nested this deep get fewer trials, as each level multiplies those of the inner ones."""


class EvaluateLoop(Protocol):
    def __call__(self, size: int | None) -> bool:
        """Have the evaluator unroll a whole loop, in at most `size` instructions if that is given.

        Says whether it did. If not, nothing has been recorded.
        """


class SourceLoop(NamedTuple):
    """A loop of the source, as the interpreter is about to run it."""

    site: TermSite
    facts: LoopFacts
    body: Callable[[Value], Value]
    """Runs one iteration, given the item of a `for`."""
    leave: Thunk
    """Jumps out of the loop, as `break` does."""
    calls_kernels: bool = False
    """Whether its body may call a kernel. Such a loop is kept sooner than others are."""
    is_recursion: bool = False
    """Whether it stands for a tail recursion, which `calls` runs as a `while true`."""
    evaluate: EvaluateLoop = lambda size: False


class LoopCounter(NamedTuple):
    """The index of a `for`, which goes from `first` by `step` while it is in `low..high`."""

    first: Value
    step: int
    low: Value
    high: Value


class Iteration(NamedTuple):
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
        """The loops that have been kept, with what their iterations changed."""
        self._depth = self._deepest = 0
        """How many loop bodies are running, and the most that have been in the present nest."""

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
        """Note that a loop starts. One that is inside no other begins a new nest of loops."""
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

    def counted_iteration(self, loop: SourceLoop, counter: LoopCounter) -> Iteration:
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
            # A counter that would wrap round has had its last iteration.
            beyond, edge = (Op.GT, INT_MAX - step) if step > 0 else (Op.LT, INT_MIN - step)
            flow.branch(arithmetic.test(beyond, bounded, edge), loop.leave, do_nothing, UNIT, site)
            flow.cells[cell] = arithmetic.apply(Op.ADD, INT, index, step)
            return ()

        return Iteration(site, run, counter)

    def keep_if_simple(self, iteration: Iteration) -> bool:
        """Keep the loop if it is *simple*, and say whether it was. If not, record nothing.

        A loop is simple if, when kept, it needs no branch for each item of an array that it
        indexes, and makes no value `Opaque`.
        """
        flow = self._flow

        def is_simple(start: Checkpoint) -> bool:
            return flow.index_branches == start.index_branches

        return self._keep_on_trial(iteration, is_simple)

    def keep_if_smaller(
        self,
        iteration: Iteration,
        size: float,
        unrolled_checks: Collection[TermSite],
        *,
        too_long_to_unroll: bool,
    ) -> bool:
        """Keep the loop if that takes at most `size` instructions, and say whether it was kept.

        If not, nothing is recorded. Keeping must not drop a check that unrolling would decide at
        compile time, unless the loop is `too_long_to_unroll`. The `unrolled_checks` are those that
        are left to run time either way.
        """
        flow, site = self._flow, iteration.site

        def asks_no_more(start: Checkpoint) -> bool:
            """Whether the kept loop asks no more of the target than the unrolled one would."""
            # Branches over the items of an array are fine here, since `size` has counted them.
            flow.index_branches = start.index_branches
            recorded = start.path.body[start.length :]
            if capabilities.lacking(recorded, flow.strategy.target):
                return False
            # A qubit that is allocated by hand, or under `parallel`, is new on each iteration.
            if flow.recorder.pool != start.recorder.pool:
                return False
            if too_long_to_unroll:
                return True
            if flow.strategy.layout is Layout.CAUTIOUS:
                return self._changes[site].variables <= {site.span}
            return all(
                check.is_enforced
                or check.site in unrolled_checks
                or check.failure.code is QUBIT_CLONE
                for check in flow.checks[start.checks :]
            )

        start = flow.checkpoint()
        flow.compactions += 1
        with suppress(TooLarge), flow.recorder.at_most(size):
            if self._keep_on_trial(iteration, asks_no_more):
                return True
        flow.compactions -= 1
        self._changes.pop(site, None)
        flow.rewind(start)
        return False

    def _keep_on_trial(self, iteration: Iteration, accept: Callable[[Checkpoint], bool]) -> bool:
        """Keep the loop, but undo that if it makes a value `Opaque` or `accept` refuses it."""
        flow = self._flow
        start = flow.checkpoint()
        with suppress(DoesNotFit):
            self.keep(iteration)
            if flow.lost_values == start.lost_values and accept(start):
                return True
        self._changes.pop(iteration.site, None)
        flow.rewind(start)
        return False

    def keep(self, iteration: Iteration) -> None:
        """Keep the loop. Where trials are costly, assume that it changes what it did before."""
        flow, (site, run, counter) = self._flow, iteration
        remembers = self.in_deep_nest or self.compacts
        expected = self._changes.get(site, Changes()) if remembers else Changes()
        if counter:
            expected = expected._replace(variables=expected.variables | {site.span})
        header = LoopHeader(dict(flow.cells), flow.types, flow.recorder, site, expected)
        flow.loop(run, header, counter is not None and all(map(is_counted, counter)))
        self._changes[site] = header.changes
