"""A `for` whose items are known: it is unrolled, unless there is a reason to keep it.

Not every tool takes a backward branch, so the reasons are few.

* It has many passes, and calls kernels. The point of a kernel is that its host loops around it.
* It has very many passes, and a measurement can end it, so that most of them would never run.
* The whole program is large, and this loop is smaller when it is kept.

The last two show only in the code of a pass. So the first passes are unrolled as a sample, and are
undone if the loop is then kept.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from qsharp_core.evaluate.values import Value
from qsharp_core.limits import Limits
from qsharp_core.modes.site import TermSite
from qsharp_core.partial.flow import STEPS, Checkpoint, ControlFlow
from qsharp_core.partial.keeping import Keeper, LoopCounter, Pass, SourceLoop
from qsharp_core.partial.strategy import COUNTED_LOOPS

FEW_PASSES = 16
MANY_PASSES = 128

SMALL_CODE = 64
"""Even in a large program, a loop or a call of at most so many instructions is unrolled."""

STEPS_OF_A_PASS = 16 * STEPS
"""What a pass that looks at a measurement is taken to cost, of `Limits.unroll`."""


class _Sample(NamedTuple):
    """What the first passes of a loop showed."""

    size_of_a_pass: float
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
        """`at` gives the item at an index, which is unknown if the loop is kept."""
        indices = range(len(items))
        if self._keeper.compacts:
            by_index = loop._replace(body=lambda index: loop.body(at(index)))
            self.over_range(by_index, indices[::-1] if backwards else indices)
        else:
            self._unroll(loop, items[::-1] if backwards else items)

    def over_range(self, loop: SourceLoop, indices: range) -> None:
        flow, keeper = self._flow, self._keeper
        keeper.begin_loop()
        if not is_longer(indices, 1):
            self._unroll(loop, indices)
            return
        start = flow.checkpoint()
        if keeper.prefers_loops and self._should_stay_a_loop(loop, indices):
            keeper.keep_if_simple(self._pass(loop, indices))
            flow.rewind(start)
        if keeper.compacts and flow.strategy.can(COUNTED_LOOPS):
            self._shorten(loop, indices, start)
        else:
            self._unroll(loop, indices)

    def _should_stay_a_loop(self, loop: SourceLoop, indices: range) -> bool:
        """Whether one of the first two reasons holds."""
        flow = self._flow
        if loop.calls_kernels and is_longer(indices, FEW_PASSES):
            return True
        if not loop.facts.stops or not is_longer(indices, MANY_PASSES):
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
        must = count > self._limits.unroll // STEPS_OF_A_PASS
        compactions = flow.compactions
        earlier = self._samples.get(site) if self._keeper.was_kept(site) else None
        if earlier is None or earlier.size_of_a_pass * count <= SMALL_CODE:
            if self._sample(loop, indices, count, must):
                return
            flow.rewind(start)
        sample = self._samples[site]
        size = sample.size_of_a_pass * count
        has_small_passes = flow.compactions == compactions and size < count * SMALL_CODE
        self._keeper.keep_if_smaller(self._pass(loop, indices), 0.75 * size, sample.checks, must)
        flow.rewind(start)
        # The evaluator unrolls far faster, but it would also unroll any inner loop that could have
        # been kept. So it is stopped if later passes prove much larger than those of the sample.
        if not (has_small_passes and loop.evaluate(count * SMALL_CODE)):
            self._unroll(loop, indices)

    def _sample(self, loop: SourceLoop, indices: range, count: int, must: bool) -> bool:
        """Unroll until the loop shows that it will be large. Says whether it ended first."""
        flow = self._flow
        start = flow.checkpoint()
        for passes, index in enumerate(indices, 1):
            loop.body(index)
            # A pass that leaves no code still takes time, which matters if there are millions.
            size = max(flow.size_since(start) / passes, must and passes > SMALL_CODE)
            if size * count > SMALL_CODE and passes < count:
                self._samples[loop.site] = _Sample(size, flow.checks_since(start))
                return False
        return True

    def _pass(self, loop: SourceLoop, indices: range) -> Pass:
        first, last = indices[0], indices[-1]
        low, high = (first, last) if indices.step > 0 else (last, first)
        return self._keeper.counted_pass(loop, LoopCounter(first, indices.step, low, high))

    def _unroll(self, loop: SourceLoop, items: Sequence[Value]) -> None:
        if is_longer(items, self._limits.unroll // STEPS) and not loop.facts.stops:
            raise self._limits.exceeded("unroll", loop.site.span)
        for item in items:
            loop.body(item)


def is_longer(items: Sequence[Value], count: int) -> bool:
    """A range can be too long for `len`."""
    return bool(items[count : count + 1])
