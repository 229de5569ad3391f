"""When a loop is unrolled, and when it is kept in the residual program.

Unrolling leaves the counter known, and with it the qubits that the body acts on, so it is preferred
wherever it ends soon. A loop that only a measurement ends is kept. In between, a loop is kept on
trial, and unrolled after all if that proves awkward. Trials multiply in a nest, so in a deep one a
loop is kept at once, and starts from what was learnt of it the last time.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple, NoReturn

from qsharp_core.constants import Op
from qsharp_core.evaluate.values import Range, Value, inclusive_range
from qsharp_core.limits import Limits
from qsharp_core.modes.site import Site
from qsharp_core.partial.arithmetic import Arithmetic
from qsharp_core.partial.errors import Misfit
from qsharp_core.partial.flow import STEPS, Ended, Flow, Mark, Thunk
from qsharp_core.partial.heads import Changes, Head
from qsharp_core.partial.strategy import Strategy
from qsharp_core.partial.survey import Survey
from qsharp_core.partial.unknowns import Unknown, alike, cases_of
from qsharp_core.terms import Var
from qsharp_core.types import INT, UNIT

_FEW_PASSES = 16
_PASSES_BY_CHOICE = 128
_PASSES_BY_NEED = 2048
"""The most that are unrolled: always, where the loop could be kept, and where it could not."""

_STEPS_OF_A_PASS = 16 * STEPS
"""What a pass that looks at a measurement is taken to cost, of `Limits.unroll`."""

_MAX_INSTRUCTIONS = 100_000
_MANY_BRANCHES = 2000
"""Once this many have been recorded, the size of the program matters more than its straightness."""

_DEEP = 5
"""Each level of a nest multiplies the trials of what it holds. In one this deep, few are made."""


class Running(NamedTuple):
    """A loop of the source, as the interpreter is about to run it."""

    site: Site
    survey: Survey
    body: Callable[[Value], Value]
    """Runs one pass, given the item of a `for`."""
    leave: Thunk
    hosts: bool
    """Whether it calls kernels."""


class Loops:
    def __init__(self, flow: Flow, strategy: Strategy, limits: Limits) -> None:
        self.in_kernel = False
        """A kernel's gates must all be in one block, so there a loop is kept only by need."""
        self._flow = flow
        self._strategy = strategy
        self._limits = limits
        self._kept: dict[Site, Changes] = {}
        """The loops that have been kept, with what their passes changed."""
        self._depth = self._deepest = 0
        """How many loops that may be kept are under way, and the most since there were none."""

    def while_(self, loop: Running, test: Thunk, bounded: bool) -> NoReturn:
        """A loop that is likely to be `bounded` is unrolled first, so long as its test is known."""
        flow, site = self._flow, loop.site
        self._begin()

        def one_pass() -> Value:
            nonlocal bounded
            going_on = flow.refine(test())
            bounded &= not isinstance(going_on, Unknown)
            return flow.branch(going_on, self._deeper(loop, ()), loop.leave, UNIT, site)

        if not (site in self._kept and (flow.recorder.doubt or self._is_deep)):
            flow.rewind(self._unroll_while_certain(loop, one_pass))
            if loop.survey.counters:
                if self._prefers_loops and not bounded and not self._is_deep:
                    self._try_to_keep(one_pass, site)
                self._unroll_within_bounds(one_pass, loop.survey.counters)
        self._keep(one_pass, site)
        raise Ended

    def over_items(self, loop: Running, items: Sequence[Value], backwards: bool) -> None:
        if _exceeds(items, self._limits.unroll // STEPS) and not loop.survey.stops:
            raise self._limits.exceeded("unroll", loop.site.span)
        for item in reversed(items) if backwards else items:
            loop.body(item)

    def over_range(self, loop: Running, bounds: Range, backwards: bool) -> None:
        """The step is known, and the bounds may not be."""
        flow = self._flow
        self._begin()
        start, step, end = flow.refine(bounds.start), bounds.step, flow.refine(bounds.end)
        if not isinstance(start, Unknown) and not isinstance(end, Unknown):
            indices = inclusive_range(start, step, end)
            self._over_known(loop, indices[::-1] if backwards else indices)
            return
        hull = _hull(start, step, end)
        arithmetic = Arithmetic(flow, loop.site)
        low, high = (start, end) if step > 0 else (end, start)
        if hull is not None and not _exceeds(hull, self._most_passes):
            for index in reversed(hull) if backwards else hull:
                inside = arithmetic.between(low, index, high)
                flow.branch(inside, self._deeper(loop, index), tuple, UNIT, loop.site)
            return
        if backwards:
            # An empty range may seem to have a last index, which is then not between the bounds.
            excess = arithmetic.apply(Op.MOD, INT, arithmetic.apply(Op.SUB, INT, end, start), step)
            last = arithmetic.apply(Op.SUB, INT, end, excess)
            one_pass = self._counted(loop, last, -step, lambda i: arithmetic.between(low, i, high))
        else:
            one_pass = self._counted_up_to(loop, start, step, end)
        self._keep(one_pass, loop.site)
        raise Ended

    @property
    def _prefers_loops(self) -> bool:
        return self._strategy.prefers_loops and not self.in_kernel

    @property
    def _is_deep(self) -> bool:
        return self._deepest >= _DEEP

    @property
    def _most_passes(self) -> int:
        """How many to unroll of those that a measurement may skip."""
        if not self._strategy.target.capabilities:
            # Such passes are dead code or else a misfit, so more of them would gain nothing.
            return 0 if self._is_deep else _FEW_PASSES
        if self._prefers_loops:
            return 0 if self._is_deep else _PASSES_BY_CHOICE
        return _PASSES_BY_NEED

    def _begin(self) -> None:
        """A loop that is inside no other starts a new nest."""
        if not self._depth:
            self._deepest = 0

    def _deeper(self, loop: Running, item: Value) -> Thunk:
        def run() -> Value:
            self._depth += 1
            self._deepest = max(self._deepest, self._depth)
            try:
                return loop.body(item)
            finally:
                self._depth -= 1

        return run

    def _over_known(self, loop: Running, indices: range) -> None:
        while self._prefers_loops and indices:
            if self._is_worth_keeping(loop, indices):
                one_pass = self._counted_up_to(loop, indices[0], indices.step, indices[-1])
                self._try_to_keep(one_pass, loop.site)
                break
            self.over_items(loop, indices[:_PASSES_BY_NEED], backwards=False)
            indices = indices[_PASSES_BY_NEED:]
        self.over_items(loop, indices, backwards=False)

    def _is_worth_keeping(self, loop: Running, indices: range) -> bool:
        """Not every tool takes a backward branch, so a known range is kept only for a reason."""
        flow = self._flow
        if not _exceeds(indices, _FEW_PASSES):
            return False
        if loop.hosts or flow.branches > _MANY_BRANCHES:
            return True
        if _exceeds(indices, self._limits.unroll // _STEPS_OF_A_PASS):
            return True
        if not _exceeds(indices, _PASSES_BY_CHOICE) or not loop.survey.stops:
            return False
        mark = flow.mark()
        loop.body(indices[0])
        may_end_early = len(flow.jumps) > mark.jumps
        flow.rewind(mark)
        return may_end_early

    def _counted_up_to(self, loop: Running, start: Value, step: int, end: Value) -> Thunk:
        compare = partial(Arithmetic(self._flow, loop.site).test, Op.LE if step > 0 else Op.GE)
        return self._counted(loop, start, step, lambda index: compare(index, end))

    def _counted(
        self, loop: Running, first: Value, step: int, inside: Callable[[Value], Value]
    ) -> Thunk:
        """One pass of a `for` that is written as a `while`."""
        flow, site = self._flow, loop.site
        counter = Var("counter", INT, site.span, assignable=True, generated=True)
        flow.cells[counter] = first

        def one_pass() -> Value:
            index = flow.cells[counter]
            flow.branch(inside(index), self._deeper(loop, index), loop.leave, UNIT, site)
            flow.cells[counter] = Arithmetic(flow, site).apply(Op.ADD, INT, index, step)
            return ()

        return one_pass

    def _keep(self, one_pass: Thunk, site: Site) -> None:
        flow = self._flow
        expected = self._kept.get(site, Changes()) if self._is_deep else Changes()
        head = Head(dict(flow.cells), flow.types, flow.recorder, site, expected)
        flow.loop(one_pass, head)
        self._kept[site] = head.changes

    def _try_to_keep(self, one_pass: Thunk, site: Site) -> None:
        """Raises `Ended` if the loop is kept, and otherwise leaves no trace."""
        flow = self._flow
        mark, strain = flow.mark(), flow.strain
        with suppress(Misfit):
            self._keep(one_pass, site)
            if flow.strain == strain:
                raise Ended
        self._kept.pop(site, None)
        flow.rewind(mark)

    def _unroll_while_certain(self, loop: Running, one_pass: Thunk) -> Mark:
        """Unroll until a pass may end the loop, and say where a kept loop should start."""
        flow = self._flow
        start = flow.mark()
        if self._prefers_loops:
            most = _FEW_PASSES if loop.hosts else _PASSES_BY_NEED
            if mark := self._first_uncertain(one_pass, most, loop.site):
                return mark
            flow.rewind(start)
            self._try_to_keep(one_pass, loop.site)
        most = self._limits.unroll // _STEPS_OF_A_PASS
        if mark := self._first_uncertain(one_pass, most, loop.site):
            return mark
        raise self._limits.exceeded("unroll", loop.site.span)

    def _first_uncertain(self, one_pass: Thunk, most: int, site: Site) -> Mark | None:
        """Where the first pass starts that may end the loop, unless `most` are sure not to."""
        flow = self._flow
        start = flow.mark()
        for passes in range(most):
            mark = flow.mark()
            one_pass()
            if len(flow.jumps) > start.jumps:
                # The first test often looks at a variable that is set up just to pass it.
                return start if passes == 1 else mark
            if _same_knowledge(mark, flow, mark.state.cells):
                raise self._limits.exceeded("unroll", site.span)
        return None

    def _unroll_within_bounds(self, one_pass: Thunk, counters: Iterable[Var]) -> None:
        """Raises `Ended` if the loop comes to its end, and otherwise leaves no trace."""
        flow = self._flow
        start = flow.mark()
        for _ in range(self._most_passes):
            mark = flow.mark()
            one_pass()
            too_long = mark.length - start.length > _MAX_INSTRUCTIONS
            if too_long or _same_knowledge(mark, flow, counters):
                break
        flow.rewind(start)


def _same_knowledge(mark: Mark, flow: Flow, variables: Iterable[Var]) -> bool:
    return all(alike(mark.state.cells[var], flow.cells[var]) for var in variables)


def _exceeds(items: Sequence[Value], count: int) -> bool:
    """A range can be too long for `len`."""
    return bool(items[count : count + 1])


def _hull(start: Value, step: int, end: Value) -> range | None:
    """Every index that the range can hold, if they are few and in a known order."""
    starts, ends = cases_of(start), cases_of(end)
    if step == 0:
        return range(0)
    if starts is None or ends is None or (len(starts) > 1 and abs(step) > 1):
        return None
    first, last = (min(starts), max(ends)) if step > 0 else (max(starts), min(ends))
    return inclusive_range(int(first), step, int(last))
