"""Loops whose number of iterations may depend on a measurement.

Such a loop is either *unrolled*, into one copy of its body for each iteration, or *kept*: recorded
as a loop, with one copy. Unrolling leaves a counter known, and with it the qubits that the body
acts on, so it is preferred wherever it comes to an end soon. A kept loop is *simple* if it needs no
branch for each item of an array, and makes no value `Opaque`.

    while i < 3 { H(qs[i]); i += 1; }               The test stays known: unroll.
    while Coin() and n < 9 { n += 1; }              It is simple: keep.
    while Coin() and i < 3 { H(qs[i]); i += 1; }    It is not simple, but a counter bounds it:
                                                    unroll, with each iteration under a branch.
    while Coin() { H(q); }                          Nothing bounds it: keep.

Nothing says in advance which will work, so `Loops.while_` tries each, and undoes those that fail.

The only way out of a `while` is a jump: a test that becomes false jumps as `break` does. So once
a loop is wholly recorded, no path runs on past it. `PathEnded` is then raised, and the interpreter
merges the paths that have jumped. In this module that exception means success.

A `for` with unknown bounds is unrolled under branches, or kept. One with known bounds is in
`counted`.
"""

from collections.abc import Iterable
from typing import NoReturn

from qsharp_core.constants import Op
from qsharp_core.evaluate.values import Value, inclusive_range
from qsharp_core.limits import Limits
from qsharp_core.partial.arithmetic import Arithmetic
from qsharp_core.partial.counted import (
    FEW_ITERATIONS,
    MANY_ITERATIONS,
    SMALL_CODE,
    STEPS_PER_ITERATION,
    is_longer,
)
from qsharp_core.partial.flow import Checkpoint, ControlFlow, PathEnded, Thunk, do_nothing
from qsharp_core.partial.keeping import Iteration, Keeper, LoopCounter, SourceLoop
from qsharp_core.partial.strategy import COUNTED_LOOPS
from qsharp_core.partial.unknowns import Unknown, alike, cases_of
from qsharp_core.terms import Var
from qsharp_core.types import INT, UNIT

_MOST_ITERATIONS = 2048
"""The most iterations that are unrolled while the test is known, before a simple loop is kept.
It also bounds those that are unrolled under branches, where the loop cannot be kept."""

_MOST_INSTRUCTIONS = 100_000
"""And the most instructions that those iterations may take together."""

_LARGEST_KEPT = 4096
"""How large a `while` may become by being kept. Its size when unrolled cannot be foreseen."""


class Loops:
    def __init__(self, flow: ControlFlow, keeper: Keeper, limits: Limits) -> None:
        self._flow = flow
        self._keeper = keeper
        self._limits = limits

    def while_(self, loop: SourceLoop, test: Thunk, has_known_test: bool) -> None:
        """Record a `while`, by the first of the numbered steps below that finishes it.

        A step that finishes the loop raises `PathEnded`. Only when the evaluator has unrolled it
        does this return. `has_known_test` guesses that the test depends on no measurement, which
        any iteration may disprove.
        """
        flow, keeper, site = self._flow, self._keeper, loop.site
        keeper.begin_loop()

        def run() -> Value:
            nonlocal has_known_test
            going_on = flow.refine(test())
            has_known_test &= not isinstance(going_on, Unknown)
            return flow.branch(going_on, keeper.body(loop, ()), loop.leave, UNIT, site)

        iteration = Iteration(site, run)
        # 1. Keep it at once if it was kept before. An inner loop is met again in each trial of an
        # outer one, and to try every step again would take time exponential in the depth.
        if keeper.was_kept(site) and (flow.recorder.conditions or keeper.in_deep_nest):
            self._keep_and_end_path(iteration)
        # 2. In a large program, keep it if unrolling would make it long.
        if self._compact_or_evaluate(loop, iteration):
            return
        # 3. Unroll it for as long as no measurement can end it.
        self._unroll_while_certain(loop, iteration)
        if loop.facts.counters:
            # 4. Keep it if it is simple. But with a test that is still known, it is a `break` that
            # depends on a measurement, and the counter is likely to end the loop soon.
            may_keep = keeper.prefers_loops and not has_known_test and not keeper.in_deep_nest
            if may_keep and keeper.keep_if_simple(iteration):
                raise PathEnded
            # 5. Unroll it under branches, in the hope that its counters end it.
            self._unroll_under_branches(iteration, loop.facts.counters)
        # 6. Keep it, simple or not.
        self._keep_and_end_path(iteration)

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
                flow.branch(inside, keeper.body(loop, index), do_nothing, UNIT, loop.site)
            return
        counter = LoopCounter(start, step, low, high)
        if backwards:
            # `0..3..n` ends at `n - n % 3`. For an empty range that index is outside the bounds.
            excess = arithmetic.apply(Op.MOD, INT, arithmetic.apply(Op.SUB, INT, end, start), step)
            last = end if abs(step) == 1 else arithmetic.apply(Op.SUB, INT, end, excess)
            counter = LoopCounter(last, -step, low, high)
        self._keep_and_end_path(keeper.counted_iteration(loop, counter))

    def _keep_and_end_path(self, iteration: Iteration) -> NoReturn:
        self._keeper.keep(iteration)
        raise PathEnded

    @property
    def _most_passes_under_branches(self) -> int:
        keeper = self._keeper
        if not self._flow.strategy.target.capabilities:
            # The target cannot branch, so these iterations fit only if they are dead code.
            return 0 if keeper.in_deep_nest else FEW_ITERATIONS
        if keeper.prefers_loops:
            return 0 if keeper.in_deep_nest else MANY_ITERATIONS
        return _MOST_ITERATIONS

    def _compact_or_evaluate(self, loop: SourceLoop, iteration: Iteration) -> bool:
        """In a large program, keep a loop whose test is known if unrolling would make it long.

        The first iterations are unrolled as a sample, and then undone. Raises `PathEnded` if the
        loop ends within the sample or is kept. Returns True if it cannot be kept and the evaluator
        has unrolled it instead, and False if nothing has been recorded.
        """
        flow, keeper = self._flow, self._keeper
        if not keeper.compacts or not flow.strategy.can(COUNTED_LOOPS):
            return False
        # A classical loop on known values leaves no code. A tail recursion, which `calls` presents
        # as a loop, is shortened by sharing its calls instead.
        if loop.facts.is_classical or loop.is_recursion:
            return False
        start, compactions_before, sampled = flow.checkpoint(), flow.compactions, 0
        while sampled < 2 or flow.size_since(start) + sampled <= SMALL_CODE:
            iteration.run()
            sampled += 1
            if len(flow.jumps) > start.jumps:  # A measurement can end it.
                flow.rewind(start)
                return False
        size, unrolled_checks = flow.size_since(start), flow.checks_since(start)
        flow.rewind(start)
        largest = max(size, _LARGEST_KEPT)
        if keeper.keep_if_smaller(iteration, largest, unrolled_checks, too_long_to_unroll=False):
            raise PathEnded
        # The evaluator unrolls far faster, but it would also unroll each inner loop and call. So
        # it gets the loop only if the sample was small with nothing in it kept or shared.
        is_plain = flow.compactions == compactions_before and size < sampled * SMALL_CODE
        return is_plain and loop.evaluate(size=None)

    def _unroll_while_certain(self, loop: SourceLoop, iteration: Iteration) -> None:
        """Unroll, and return before the first iteration in which a measurement can end the loop.

        Raises `PathEnded` if the loop ends before then, or if it proves long and simple and is
        kept instead.
        """
        flow = self._flow
        start = flow.checkpoint()
        if self._keeper.prefers_loops:
            # A host is meant to loop around its kernels, so there a few iterations count as long.
            most = FEW_ITERATIONS if loop.calls_kernels else _MOST_ITERATIONS
            if self._unroll_until_uncertain(iteration, most):
                return
            flow.rewind(start)
            if self._keeper.keep_if_simple(iteration):
                raise PathEnded
        if not self._unroll_until_uncertain(iteration, self._limits.unroll // STEPS_PER_ITERATION):
            self._never_ends(iteration)

    def _unroll_until_uncertain(self, iteration: Iteration, most: int) -> bool:
        """Unroll at most `most` iterations. Says whether a measurement can end the loop in one.

        That iteration is undone, for the caller to record. Raises `PathEnded` if the loop ends.
        """
        flow = self._flow
        start = flow.checkpoint()
        for already_unrolled in range(most):
            before = flow.checkpoint()
            iteration.run()
            if len(flow.jumps) > start.jumps:
                # If only one iteration came before, undo it too. In `mutable r = One; while r ==
                # One { … }` just the first test is known, and the body should not be there twice.
                flow.rewind(start if already_unrolled == 1 else before)
                return True
            if self._knows_the_same(before, before.path.cells):
                self._never_ends(iteration)
        return False

    def _unroll_under_branches(self, iteration: Iteration, counters: Iterable[Var]) -> None:
        """Unroll with each iteration under a branch, and raise `PathEnded` if the loop ends so.

        Undo it all and return if it grows too long, or an iteration changes none of the `counters`.
        """
        flow = self._flow
        start = flow.checkpoint()
        for _ in range(self._most_passes_under_branches):
            before = flow.checkpoint()
            iteration.run()
            too_long = before.length - start.length > _MOST_INSTRUCTIONS
            if too_long or self._knows_the_same(before, counters):
                break
        flow.rewind(start)

    def _knows_the_same(self, before: Checkpoint, variables: Iterable[Var]) -> bool:
        """Whether what is known of `variables` is the same now as it was `before`."""
        return all(alike(before.path.cells[var], self._flow.cells[var]) for var in variables)

    def _never_ends(self, iteration: Iteration) -> NoReturn:
        raise self._limits.exceeded("unroll", iteration.site.span)


def _possible_indices(start: Value, step: int, end: Value) -> range | None:
    """Every index that the range can hold, if its bounds have few cases and the order is known."""
    starts, ends = cases_of(start), cases_of(end)
    if step == 0:
        return range(0)
    if starts is None or ends is None or (len(starts) > 1 and abs(step) > 1):
        return None
    first, last = (min(starts), max(ends)) if step > 0 else (max(starts), min(ends))
    return inclusive_range(int(first), step, int(last))
