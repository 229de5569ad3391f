"""A `for` whose items are known: it is unrolled, unless there is a reason to keep it as a loop.

Not every tool takes a backward branch, so the reasons are few.

* It has many iterations, and calls kernels. The point of a kernel is that its host loops around it.
* It has very many iterations, and a measurement can end it, so that most of them would never run.
* The whole program is large, and this loop is smaller when it is kept.

The last two show only in the code of an iteration. So the first iterations are unrolled as a
sample, and are undone if the loop is then kept.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from qsharp_core.evaluate.values import Value
from qsharp_core.limits import Limits
from qsharp_core.modes.site import TermSite
from qsharp_core.partial.flow import STEPS, Checkpoint, ControlFlow, PathEnded
from qsharp_core.partial.keeping import Iteration, Keeper, LoopCounter, SourceLoop
from qsharp_core.partial.strategy import COUNTED_LOOPS

FEW_ITERATIONS = 16
MANY_ITERATIONS = 128

SMALL_CODE = 64
"""Even in a large program, a loop or a call of at most so many instructions is unrolled."""

STEPS_PER_ITERATION = 16 * STEPS
"""The assumed cost, against `Limits.unroll`, of an iteration that looks at a measurement."""


class _Sample(NamedTuple):
    """What the first iterations of a loop showed."""

    iteration_size: float
    checks: frozenset[TermSite]


class CountedLoops:
    def __init__(self, flow: ControlFlow, keeper: Keeper, limits: Limits) -> None:
        self._flow = flow
        self._keeper = keeper
        self._limits = limits
        self._samples: dict[TermSite, _Sample] = {}
        """An inner loop is met in every trial of an outer one, but is sampled only once."""

    def over_items(
        self, loop: SourceLoop, items: list[Value], backwards: bool, at: Callable[[Value], Value]
    ) -> None:
        """A `for` over an array. `at` gives the item at an index, which a kept loop computes."""
        indices = range(len(items))
        if self._keeper.compacts:
            by_index = loop._replace(body=lambda index: loop.body(at(index)))
            self.over_range(by_index, indices[::-1] if backwards else indices)
        else:
            self._unroll(loop, items[::-1] if backwards else items)

    def over_range(self, loop: SourceLoop, indices: range) -> None:
        """Unroll the loop and return, or keep it and raise `PathEnded`."""
        flow, keeper = self._flow, self._keeper
        keeper.begin_loop()
        if not is_longer(indices, 1):
            self._unroll(loop, indices)
            return
        start = flow.checkpoint()
        if keeper.prefers_loops and self._should_stay_a_loop(loop, indices):
            if keeper.keep_if_simple(self._iteration(loop, indices)):
                raise PathEnded
            flow.rewind(start)
        if keeper.compacts and flow.strategy.can(COUNTED_LOOPS):
            self._shorten(loop, indices, start)
        else:
            self._unroll(loop, indices)

    def _should_stay_a_loop(self, loop: SourceLoop, indices: range) -> bool:
        """Whether the loop is long, and either calls kernels or can be ended by a measurement."""
        flow = self._flow
        if loop.calls_kernels and is_longer(indices, FEW_ITERATIONS):
            return True
        if not loop.facts.stops or not is_longer(indices, MANY_ITERATIONS):
            return False
        start = flow.checkpoint()
        loop.body(indices[0])
        may_end_early = len(flow.jumps) > start.jumps
        flow.rewind(start)
        return may_end_early

    def _shorten(self, loop: SourceLoop, indices: range, start: Checkpoint) -> None:
        """Keep the loop if that saves a quarter of its size, and otherwise unroll it."""
        flow, site = self._flow, loop.site
        count = (indices[-1] - indices[0]) // indices.step + 1
        too_long = count > self._limits.unroll // STEPS_PER_ITERATION
        compactions = flow.compactions
        earlier = self._samples.get(site) if self._keeper.was_kept(site) else None
        if earlier is None or earlier.iteration_size * count <= SMALL_CODE:
            if self._sample(loop, indices, count, too_long):
                return
            flow.rewind(start)
        sample = self._samples[site]
        size = sample.iteration_size * count
        has_small_iterations = flow.compactions == compactions and size < count * SMALL_CODE
        iteration = self._iteration(loop, indices)
        if self._keeper.keep_if_smaller(
            iteration, 0.75 * size, sample.checks, too_long_to_unroll=too_long
        ):
            raise PathEnded
        flow.rewind(start)
        # The evaluator unrolls far faster, but it would also unroll any inner loop that could have
        # been kept. So it is stopped if later iterations prove much larger than the sample.
        if not (has_small_iterations and loop.evaluate(count * SMALL_CODE)):
            self._unroll(loop, indices)

    def _sample(self, loop: SourceLoop, indices: range, count: int, too_long: bool) -> bool:
        """Unroll until the loop shows that it will be large. Says whether it ended first."""
        flow = self._flow
        start = flow.checkpoint()
        for iterations, index in enumerate(indices, 1):
            loop.body(index)
            # An iteration that leaves no code still takes time, and there may be millions.
            size = max(flow.size_since(start) / iterations, too_long and iterations > SMALL_CODE)
            if size * count > SMALL_CODE and iterations < count:
                self._samples[loop.site] = _Sample(size, flow.checks_since(start))
                return False
        return True

    def _iteration(self, loop: SourceLoop, indices: range) -> Iteration:
        first, last = indices[0], indices[-1]
        low, high = (first, last) if indices.step > 0 else (last, first)
        return self._keeper.counted_iteration(loop, LoopCounter(first, indices.step, low, high))

    def _unroll(self, loop: SourceLoop, items: Sequence[Value]) -> None:
        if is_longer(items, self._limits.unroll // STEPS) and not loop.facts.stops:
            raise self._limits.exceeded("unroll", loop.site.span)
        for item in items:
            loop.body(item)


def is_longer(items: Sequence[Value], count: int) -> bool:
    """Whether there are more than `count` items. A range can be too long for `len`."""
    return bool(items[count : count + 1])
