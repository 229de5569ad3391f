"""Loops whose number of passes may depend on a measurement: are they unrolled, or kept?

Unrolling leaves a counter known, and with it the qubits that the body acts on, so it is preferred
wherever it comes to an end soon. A `while` takes the first of these ways that works.

    while i < 3 { H(qs[i]); i += 1; }                 1. The test stays known: unroll.
    while Coin() and n < 9 { n += 1; }                2. Keeping it is simple: keep.
    while Coin() and i < 3 { H(qs[i]); i += 1; }      3. A counter bounds it: unroll, with each pass
                                                         under a branch.
    while Coin() { H(q); }                            4. Nothing bounds it: keep.

Nothing says in advance which way will work, so each is tried, and undone if it does not. A way that
works raises `PathEnded`, because the only way out of a `while` is a jump: a test that turns false
jumps as `break` does, and the caller merges the paths that have jumped.

A `for` with unknown bounds goes the third way or the fourth. One with known bounds is in `counted`.
"""

from collections.abc import Iterable
from typing import NoReturn

from qsharp_core.constants import Op
from qsharp_core.evaluate.values import Value, inclusive_range
from qsharp_core.limits import Limits
from qsharp_core.partial.arithmetic import Arithmetic
from qsharp_core.partial.counted import (
    FEW_PASSES,
    MANY_PASSES,
    SMALL_CODE,
    STEPS_OF_A_PASS,
    is_longer,
)
from qsharp_core.partial.flow import Checkpoint, ControlFlow, Thunk
from qsharp_core.partial.keeping import Keeper, LoopCounter, Pass, SourceLoop
from qsharp_core.partial.strategy import COUNTED_LOOPS
from qsharp_core.partial.unknowns import Unknown, alike, cases_of
from qsharp_core.terms import Var
from qsharp_core.types import INT, UNIT

_MOST_PASSES = 2048
"""The most that are unrolled under branches, on a target that could not keep the loop."""

_MOST_INSTRUCTIONS = 100_000
"""And the most instructions that those passes may take together."""

_LARGEST_KEPT = 4096
"""How large a `while` may become by being kept. Its size when unrolled cannot be foreseen."""


class Loops:
    def __init__(self, flow: ControlFlow, keeper: Keeper, limits: Limits) -> None:
        self._flow = flow
        self._keeper = keeper
        self._limits = limits

    def while_(self, loop: SourceLoop, test: Thunk, has_known_test: bool) -> None:
        """Try the four ways in turn. `has_known_test` is a guess, which each pass may disprove."""
        flow, keeper, site = self._flow, self._keeper, loop.site
        keeper.begin_loop()

        def run() -> Value:
            nonlocal has_known_test
            going_on = flow.refine(test())
            has_known_test &= not isinstance(going_on, Unknown)
            return flow.branch(going_on, keeper.body(loop, ()), loop.leave, UNIT, site)

        one_pass = Pass(site, run)
        # An inner loop is met again in each trial of an outer one. If it was kept before, the other
        # ways are not tried again, or else a nest would take time exponential in its depth.
        if keeper.was_kept(site) and (flow.recorder.conditions or keeper.in_deep_nest):
            keeper.keep(one_pass)
        if self._shorten(loop, one_pass):
            return
        self._unroll_while_certain(loop, one_pass)
        if loop.facts.counters:
            # With a test that is still known, it is a `break` that depends on a measurement, and
            # the counter is likely to end the loop soon.
            if keeper.prefers_loops and not has_known_test and not keeper.in_deep_nest:
                keeper.keep_if_simple(one_pass)
            self._unroll_under_branches(one_pass, loop.facts.counters)
        keeper.keep(one_pass)

    def over_unknown_range(
        self, loop: SourceLoop, start: Value, step: int, end: Value, backwards: bool
    ) -> None:
        """A `for` over `start..step..end`, of which at least one bound is unknown."""
        flow, keeper = self._flow, self._keeper
        keeper.begin_loop()
        arithmetic = Arithmetic(flow, loop.site)
        low, high = (start, end) if step > 0 else (end, start)
        indices = _possible_indices(start, step, end)
        if indices is not None and not is_longer(indices, self._most_passes_under_branches):
            for index in reversed(indices) if backwards else indices:
                inside = arithmetic.between(low, index, high)
                flow.branch(inside, keeper.body(loop, index), tuple, UNIT, loop.site)
            return
        counter = LoopCounter(start, step, low, high)
        if backwards:
            # `0..3..n` ends at `n - n % 3`. For an empty range that index is outside the bounds.
            excess = arithmetic.apply(Op.MOD, INT, arithmetic.apply(Op.SUB, INT, end, start), step)
            last = end if abs(step) == 1 else arithmetic.apply(Op.SUB, INT, end, excess)
            counter = LoopCounter(last, -step, low, high)
        keeper.keep(keeper.counted_pass(loop, counter))

    @property
    def _most_passes_under_branches(self) -> int:
        keeper = self._keeper
        if not self._flow.strategy.target.capabilities:
            # The target cannot branch, so these passes fit only if they are dead code.
            return 0 if keeper.in_deep_nest else FEW_PASSES
        if keeper.prefers_loops:
            return 0 if keeper.in_deep_nest else MANY_PASSES
        return _MOST_PASSES

    def _shorten(self, loop: SourceLoop, one_pass: Pass) -> bool:
        """In a large program, keep a loop that the first way would unroll to a great length.

        Says whether it has had the evaluator unroll the whole loop instead.
        """
        flow, keeper = self._flow, self._keeper
        if not keeper.compacts or not flow.strategy.can(COUNTED_LOOPS):
            return False
        # Classical code that is known leaves nothing behind, and a recursion's calls are shared.
        if loop.facts.is_classical or loop.is_recursion:
            return False
        start, compactions, passes = flow.checkpoint(), flow.compactions, 0
        while passes < 2 or flow.size_since(start) + passes <= SMALL_CODE:
            one_pass.run()
            passes += 1
            if len(flow.jumps) > start.jumps:
                flow.rewind(start)
                return False
        size, checks = flow.size_since(start), flow.checks_since(start)
        flow.rewind(start)
        keeper.keep_if_smaller(one_pass, max(size, _LARGEST_KEPT), checks, must=False)
        has_small_passes = flow.compactions == compactions and size < passes * SMALL_CODE
        return has_small_passes and loop.evaluate(None)

    def _unroll_while_certain(self, loop: SourceLoop, one_pass: Pass) -> None:
        """The first way. It stops before the first pass that a measurement may leave."""
        flow = self._flow
        start = flow.checkpoint()
        if self._keeper.prefers_loops:
            most = FEW_PASSES if loop.calls_kernels else _MOST_PASSES
            if self._unroll_until_uncertain(one_pass, most):
                return
            flow.rewind(start)
            self._keeper.keep_if_simple(one_pass)
        if not self._unroll_until_uncertain(one_pass, self._limits.unroll // STEPS_OF_A_PASS):
            self._never_ends(one_pass)

    def _unroll_until_uncertain(self, one_pass: Pass, most: int) -> bool:
        """Whether, among the next `most` passes, there is one that a measurement may leave."""
        flow = self._flow
        start = flow.checkpoint()
        for passes in range(most):
            before = flow.checkpoint()
            one_pass.run()
            if len(flow.jumps) > start.jumps:
                # In `mutable r = One; while r == One { … }` only the first test is known. That
                # pass is better inside the kept loop than as a copy before it.
                flow.rewind(start if passes == 1 else before)
                return True
            if self._knows_the_same(before, before.path.cells):
                self._never_ends(one_pass)
        return False

    def _unroll_under_branches(self, one_pass: Pass, counters: Iterable[Var]) -> None:
        """The third way. It is given up once a pass does not move the `counters` on."""
        flow = self._flow
        start = flow.checkpoint()
        for _ in range(self._most_passes_under_branches):
            before = flow.checkpoint()
            one_pass.run()
            too_long = before.length - start.length > _MOST_INSTRUCTIONS
            if too_long or self._knows_the_same(before, counters):
                break
        flow.rewind(start)

    def _knows_the_same(self, before: Checkpoint, variables: Iterable[Var]) -> bool:
        return all(alike(before.path.cells[var], self._flow.cells[var]) for var in variables)

    def _never_ends(self, one_pass: Pass) -> NoReturn:
        raise self._limits.exceeded("unroll", one_pass.site.span)


def _possible_indices(start: Value, step: int, end: Value) -> range | None:
    """Every index that the range can hold, if its bounds have few cases and the order is known."""
    starts, ends = cases_of(start), cases_of(end)
    if step == 0:
        return range(0)
    if starts is None or ends is None or (len(starts) > 1 and abs(step) > 1):
        return None
    first, last = (min(starts), max(ends)) if step > 0 else (max(starts), min(ends))
    return inclusive_range(int(first), step, int(last))
