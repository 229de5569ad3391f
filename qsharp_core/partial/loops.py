"""When a loop is unrolled, and when it is kept in the residual program.

Unrolling leaves the counter known, and with it the qubits that the body acts on, so it is preferred
wherever it ends soon. A loop that only a measurement ends is kept. In between, a loop is kept on
trial, and unrolled after all if that proves awkward.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from typing import NamedTuple, NoReturn

from qsharp_core.constants import Op
from qsharp_core.evaluate.values import Range, Value, inclusive_range
from qsharp_core.limits import Limits
from qsharp_core.modes.site import Site
from qsharp_core.partial.arithmetic import Arithmetic
from qsharp_core.partial.errors import Misfit
from qsharp_core.partial.flow import STEPS, Ended, Flow, Mark, Thunk
from qsharp_core.partial.merge import alike
from qsharp_core.partial.survey import Survey
from qsharp_core.partial.unknowns import Unknown, cases_of
from qsharp_core.terms import Var
from qsharp_core.types import INT, UNIT

_FEW_PASSES = 16
_PASSES_BY_CHOICE = 128
_PASSES_BY_NEED = 2048
"""The most that are unrolled: always, where the loop could be kept, and where it could not."""

_MAX_INSTRUCTIONS = 100_000
_MANY_BRANCHES = 2000
"""Once this many have been recorded, the size of the program matters more than its straightness."""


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
    def __init__(self, flow: Flow, prefers_loops: bool, limits: Limits) -> None:
        self._flow = flow
        self._prefers_loops = prefers_loops
        self._limits = limits
        self._kept: set[Site] = set()
        """Trying each loop of a nest both ways, in each try of the outer, would take for ever."""

    def while_(self, loop: Running, test: Thunk, bounded: bool) -> NoReturn:
        """A loop that is likely to be `bounded` is unrolled first, so long as its test is known."""
        flow, site = self._flow, loop.site

        def one_pass() -> Value:
            nonlocal bounded
            going_on = flow.refine(test())
            bounded &= not isinstance(going_on, Unknown)
            return flow.branch(going_on, partial(loop.body, ()), loop.leave, UNIT, site)

        if not (flow.recorder.doubt and site in self._kept):
            mark = self._unroll_while_certain(one_pass, site)
            flow.rewind(mark)
            if loop.survey.counts:
                if self._prefers_loops and not bounded:
                    self._try_to_keep(one_pass, site)
                self._unroll_within_bounds(one_pass)
        self._keep(one_pass, site)

    def over_items(self, loop: Running, items: Sequence[Value], backwards: bool) -> None:
        stops = loop.survey.breaks or loop.survey.returns
        if items[self._limits.unroll // STEPS :] and not stops:
            raise self._limits.exceeded("unroll", loop.site.span)
        for item in reversed(items) if backwards else items:
            loop.body(item)

    def over_range(self, loop: Running, bounds: Range, backwards: bool) -> None:
        """The step is known, and the bounds may not be."""
        flow = self._flow
        start, step, end = flow.refine(bounds.start), bounds.step, flow.refine(bounds.end)
        if not isinstance(start, Unknown) and not isinstance(end, Unknown):
            indices = inclusive_range(start, step, end)
            self._over_known(loop, indices[::-1] if backwards else indices)
            return
        hull = _hull(start, step, end)
        arithmetic = Arithmetic(flow, loop.site)
        low, high = (start, end) if step > 0 else (end, start)
        if hull is not None and not hull[self._most_passes :]:
            for index in reversed(hull) if backwards else hull:
                inside = arithmetic.between(low, index, high)
                flow.branch(inside, partial(loop.body, index), tuple, UNIT, loop.site)
            return
        if backwards:
            # An empty range may seem to have a last index, which is then not between the bounds.
            excess = arithmetic.apply(Op.MOD, INT, arithmetic.apply(Op.SUB, INT, end, start), step)
            last = arithmetic.apply(Op.SUB, INT, end, excess)
            one_pass = self._counted(loop, last, -step, lambda i: arithmetic.between(low, i, high))
        else:
            one_pass = self._counted_up_to(loop, start, step, end)
        self._keep(one_pass, loop.site)

    @property
    def _most_passes(self) -> int:
        return _PASSES_BY_CHOICE if self._prefers_loops else _PASSES_BY_NEED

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
        if not indices[_FEW_PASSES:]:
            return False
        if loop.hosts or flow.branches > _MANY_BRANCHES:
            return True
        if indices[self._limits.unroll // (8 * STEPS) :]:
            return True
        if not indices[_PASSES_BY_CHOICE:] or not (loop.survey.breaks or loop.survey.returns):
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
            flow.branch(inside(index), partial(loop.body, index), loop.leave, UNIT, site)
            flow.cells[counter] = Arithmetic(flow, site).apply(Op.ADD, INT, index, step)
            return ()

        return one_pass

    def _keep(self, one_pass: Thunk, site: Site) -> NoReturn:
        self._kept.add(site)
        self._flow.loop(one_pass, site)

    def _try_to_keep(self, one_pass: Thunk, site: Site) -> None:
        """Raises `Ended` if the loop is kept, and otherwise leaves no trace."""
        flow = self._flow
        mark, strain = flow.mark(), flow.strain
        try:
            flow.loop(one_pass, site)
        except Misfit:
            pass
        except Ended:
            if flow.strain == strain:
                self._kept.add(site)
                raise
        flow.rewind(mark)

    def _unroll_while_certain(self, one_pass: Thunk, site: Site) -> Mark:
        """Unroll until a pass may end the loop, and say where a kept loop should start."""
        flow = self._flow
        start = flow.mark()
        for passes in count():
            mark = flow.mark()
            one_pass()
            if len(flow.jumps) > start.jumps:
                # The first test often looks at a variable that is set up just to pass it.
                return start if passes == 1 else mark
            if _same_knowledge(mark, flow):
                break
        raise self._limits.exceeded("unroll", site.span)

    def _unroll_within_bounds(self, one_pass: Thunk) -> None:
        """Raises `Ended` if the loop comes to its end, and otherwise leaves no trace."""
        flow = self._flow
        start = flow.mark()
        for _ in range(self._most_passes):
            mark = flow.mark()
            one_pass()
            if _same_knowledge(mark, flow) or mark.length - start.length > _MAX_INSTRUCTIONS:
                break
        flow.rewind(start)


def _same_knowledge(mark: Mark, flow: Flow) -> bool:
    return all(alike(value, flow.cells[var]) for var, value in mark.state.cells.items())


def _hull(start: Value, step: int, end: Value) -> range | None:
    """Every index that the range can hold, if they are few and in a known order."""
    starts, ends = cases_of(start), cases_of(end)
    if step == 0:
        return range(0)
    if starts is None or ends is None or (len(starts) > 1 and abs(step) > 1):
        return None
    first, last = (min(starts), max(ends)) if step > 0 else (max(starts), min(ends))
    return inclusive_range(int(first), step, int(last))
