"""When a loop is unrolled, and when it is left in the residual program.

Unrolling keeps the counter known, and with it the qubits that the body acts on, so it is preferred
wherever it ends. A loop that only a measurement ends is kept.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import count
from typing import NoReturn

from qsharp_core.constants import Op
from qsharp_core.evaluate.values import Range, Value, inclusive_range
from qsharp_core.modes.site import Site
from qsharp_core.partial.arithmetic import Arithmetic
from qsharp_core.partial.flow import Ended, Flow, Mark, Thunk
from qsharp_core.partial.merge import alike
from qsharp_core.partial.unknowns import Unknown, cases_of
from qsharp_core.terms import Var
from qsharp_core.types import INT, UNIT

_MAX_PASSES = 1000
_MAX_INSTRUCTIONS = 100_000
"""Past either, a loop that a measurement can end is taken to have no other end."""

_MAX_GUARDED = 64
"""The most passes for which a loop with a measured bound is unrolled by choice."""


class Loops:
    def __init__(self, flow: Flow, prefers_loops: bool, runaway: Callable[[Site], Exception]):
        self._flow = flow
        self._prefers_loops = prefers_loops
        self._runaway = runaway
        self._kept: set[Site] = set()
        """Trying each loop of a nest both ways, in each try of the outer, would take for ever."""
        self._depth = 0

    def while_(self, test: Thunk, body: Thunk, leave: Thunk, endless: bool, site: Site) -> NoReturn:
        """`endless` says that the test is a constant, so that only a jump ends the loop."""
        flow, measured = self._flow, endless

        def one_pass() -> Value:
            nonlocal measured
            going_on = flow.refine(test())
            measured |= isinstance(going_on, Unknown)
            return flow.branch(going_on, body, leave, UNIT, site)

        if self._depth and site in self._kept:
            self._keep(one_pass, site)
        mark = self._unroll_while_certain(one_pass, site)
        if self._prefers_loops and measured:
            flow.rewind(mark)
            strain = flow.strain
            with suppress(Ended):
                self._keep(one_pass, site)
            if flow.strain == strain:
                raise Ended
        flow.rewind(mark)
        self._unroll_within_bounds(one_pass, mark)
        flow.rewind(mark)
        self._keep(one_pass, site)

    def over_range(
        self,
        bounds: Range,
        backwards: bool,
        body: Callable[[Value], Value],
        leave: Thunk,
        site: Site,
    ) -> None:
        """A loop whose step is known, and whose bounds may not be."""
        flow, arithmetic = self._flow, Arithmetic(self._flow, site)
        start, step, end = flow.refine(bounds.start), bounds.step, flow.refine(bounds.end)
        low, high = (start, end) if step > 0 else (end, start)
        hull = _hull(start, step, end)
        if hull is not None and not (
            self._prefers_loops and len(hull[: _MAX_GUARDED + 1]) > _MAX_GUARDED
        ):
            for index in reversed(hull) if backwards else hull:
                inside = arithmetic.between(low, index, high)
                flow.branch(inside, partial(body, index), tuple, UNIT, site)
            return

        counter = Var("counter", INT, site.span, assignable=True, generated=True)
        flow.cells[counter] = start
        if backwards:
            span = arithmetic.apply(Op.SUB, INT, end, start)
            excess = arithmetic.apply(Op.MOD, INT, span, step)
            flow.cells[counter] = arithmetic.apply(Op.SUB, INT, end, excess)

        def one_pass() -> Value:
            index = flow.cells[counter]
            if backwards:
                inside = arithmetic.between(low, index, high)
            else:
                inside = arithmetic.test(Op.LE if step > 0 else Op.GE, index, end)
            flow.branch(inside, partial(body, index), leave, UNIT, site)
            flow.cells[counter] = arithmetic.apply(Op.ADD, INT, index, -step if backwards else step)
            return ()

        self._keep(one_pass, site)

    def _keep(self, one_pass: Thunk, site: Site) -> NoReturn:
        self._kept.add(site)
        self._depth += 1
        try:
            self._flow.loop(one_pass, site)
        finally:
            self._depth -= 1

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
        raise self._runaway(site)

    def _unroll_within_bounds(self, one_pass: Thunk, start: Mark) -> None:
        """Raises `Ended` if the loop comes to its end, and returns if it seems to have none."""
        for _ in range(_MAX_PASSES):
            mark = self._flow.mark()
            one_pass()
            if _same_knowledge(mark, self._flow) or mark.length - start.length > _MAX_INSTRUCTIONS:
                return


def _same_knowledge(mark: Mark, flow: Flow) -> bool:
    return all(alike(value, flow.cells[var]) for var, value in mark.state.cells.items())


def _hull(start: Value, step: int, end: Value) -> Sequence[int] | None:
    """Every index that the range can hold, if they are few and in a known order."""
    starts, ends = cases_of(start), cases_of(end)
    if step == 0:
        return ()
    if starts is None or ends is None or (len(starts) > 1 and abs(step) > 1):
        return None
    first, last = (min(starts), max(ends)) if step > 0 else (max(starts), min(ends))
    return inclusive_range(int(first), step, int(last))
