"""Loops: run iteration by iteration if they are short, and otherwise once, for iteration k.

The assignables that a loop carries need a value for iteration k. So the body is first probed,
quietly, from the most general values that they can have, and `recurrences` solves what comes out.
Inside a probe a loop is only probed, so that nesting costs a square and not a power.
"""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from qsharp_core import terms as t
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.shapes import (
    Simple,
    Template,
    forget_code,
    roots_of,
    shape_of,
    widen,
)
from qsharp_core.borrow.domain.values import Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic import nodes
from qsharp_core.borrow.logic.nodes import Int, Symbol, Term, Truth
from qsharp_core.borrow.logic.paths import Path, Reason
from qsharp_core.borrow.run import arrays
from qsharp_core.borrow.run.flow import Exhausted, Jump, State
from qsharp_core.borrow.run.invariants import Carried, Probe
from qsharp_core.borrow.run.recurrences import Recurrence

if TYPE_CHECKING:
    from qsharp_core.borrow.run.interpreter import Interpreter

_MAX_LOOPS = 6
_WIDENINGS = 4
"""How often a probe may find a new shape before its callables are given up, and then the loop."""


def run_for(run: "Interpreter", loop: t.For) -> Value:
    """tr-For."""
    items: v.Range | v.Array = run.evaluate(loop.items)
    carries = any(var in run.frame.store for var in _assigned(run, loop.body))

    def count() -> Int:
        return items.length if isinstance(items, v.Array) else arrays.count(run, items)

    def has(number: Int) -> Truth:
        if isinstance(items, v.Array):
            return f.less(number, items.length)
        return arrays.has_nth(items, number)

    def item(number: Int) -> Value:
        if isinstance(items, v.Array):
            return arrays.item(run, items, number)
        return arrays.nth(items, number)

    def iterate(number: Int, *, backwards: bool) -> None:
        position = f.subtract(count(), f.add(number, 1)) if backwards else number
        run.frame.env[loop.var] = item(position)
        _iterate(run, loop.body)

    if _has_known_length(items) and isinstance(length := count(), int):
        worthwhile = carries or run.quiet or isinstance(items, v.Items)
        if length <= 1 or _unrolls(run, loop, run.weight * length, worthwhile=worthwhile):
            return _unroll(run, length, lambda n: iterate(n, backwards=loop.backwards))

    # With nothing carried, the order of the iterations makes no difference to any one of them.
    def general(number: Term) -> None:
        run.assume(has(number), Reason.DECISION)
        iterate(number, backwards=loop.backwards and carries)

    return _General(run, loop.body, general).finish(has, count)


def _unrolls(run: "Interpreter", loop: t.For | t.While, copies: int, *, worthwhile: bool) -> bool:
    is_small = worthwhile and run.session.loops_in(loop) <= _MAX_LOOPS
    return run.unrolls(copies, worthwhile=is_small)


def _has_known_length(items: v.Range | v.Array) -> bool:
    if isinstance(items, v.Array):
        return isinstance(items.length, int)
    return isinstance(items.step, int) and isinstance(f.subtract(items.end, items.start), int)


def _assigned(run: "Interpreter", body: t.Command) -> tuple[t.Var, ...]:
    return run.session.assigned(body) if run.frame.store else ()


def _iterate(run: "Interpreter", body: t.Command) -> None:
    run.spend(1)
    start = len(run.frame.jumps)
    ended = run.attempt(lambda: run.execute(body))
    run.resume(run.take_jumps(start, Jump.CONTINUE) + ended)


def _unroll(run: "Interpreter", length: int, iterate: Callable[[int], None]) -> Value:
    start, trail, weight = len(run.frame.jumps), run.trail, run.weight

    def iterations() -> Value:
        for number in range(length):
            run.trail = (*trail, number)
            iterate(number)
        return ()

    run.weight *= max(length, 1)
    ended = run.attempt(iterations)
    run.trail, run.weight = trail, weight
    return run.resume(run.take_jumps(start, Jump.BREAK) + ended)


def run_while(run: "Interpreter", loop: t.While) -> Value:
    """tr-While. Iterations are peeled off for as long as it is known that they run."""
    frame = run.frame
    start, trail, weight = len(frame.jumps), run.trail, run.weight

    def general(_: Term) -> None:
        run.branch(run.evaluate(loop.test), lambda: (), lambda: run.jump(Jump.BREAK))
        _iterate(run, loop.body)

    def iterations() -> Value:
        peeled, worthwhile = 0, not isinstance(loop.test, t.Lit)
        while (test := run.evaluate(loop.test)) is True:
            run.weight = weight * (peeled + 2)
            undecided = not worthwhile and len(frame.jumps) > start
            if undecided or not _unrolls(run, loop, run.weight, worthwhile=worthwhile):
                break
            run.trail = (*trail, peeled)
            _iterate(run, loop.body)
            peeled += 1
        run.trail = trail
        return () if test is False else _General(run, loop.body, general).finish()

    ended = run.attempt(iterations)
    run.trail, run.weight = trail, weight
    return run.resume(run.take_jumps(start, Jump.BREAK) + ended)


class _General:
    """A loop, run for any one iteration."""

    def __init__(
        self,
        run: "Interpreter",
        body: t.Command,
        iterate: Callable[[Term], None],
    ) -> None:
        self._run, self._body, self._iterate = run, body, iterate
        self._base, self._trail, self._start = run.path, run.trail, len(run.frame.jumps)
        self._born = nodes.now()
        self._counter = Symbol("iteration", natural=True)(*run.trail)
        self._entry = dict(run.frame.store)
        self._carried: list[t.Var] = []
        for var in _assigned(run, body):
            if var in self._entry and shape_of(self._entry[var]) is Simple.OPAQUE:
                self._entry[var] = run.forget(self._entry[var])
            elif var in self._entry:
                self._carried.append(var)

    def finish(
        self, has: Callable[[Int], Truth] | None = None, count: Callable[[], Int] | None = None
    ) -> Value:
        """Run the loop. One that ends of itself `has` some iterations, `count` in all."""
        run, counter = self._run, self._counter
        recurrence = self._solve()
        exits = len(run.frame.jumps) > self._start
        counter.head.exact = has is not None and not exits

        def run_out() -> Value:
            assert has and count
            if exits:
                run.assume(f.negate(has(counter)), Reason.DECISION)
            if recurrence.probe.completed is False:
                run.assume(f.negate(has(0)), Reason.GUARD)
            elif self._carried or recurrence.probe.is_guarded:
                self._begin(recurrence, count())
            return ()

        run.path, run.frame.store = self._base, dict(self._entry)
        ended = run.attempt(run_out) if has else []
        return run.resume(run.take_jumps(self._start, Jump.BREAK) + ended)

    def _take(self, values: dict[t.Var, Value]) -> None:
        self._run.frame.store.update(values)

    def _begin(self, recurrence: Recurrence, number: Int) -> None:
        """Take up the state in which iteration `number` begins."""
        self._take(recurrence.values(number))
        for fact in recurrence.facts(number):
            self._run.assume(fact, Reason.GUARD)

    def _pass(self, prepare: Callable[[], object]) -> list[State]:
        """Run iteration k, in place of any earlier pass, and return the state that it ends in."""
        run = self._run
        del run.frame.jumps[self._start :]
        run.path, run.frame.store = self._base, dict(self._entry)
        run.trail = (*self._trail, self._counter)

        def iteration() -> Value:
            prepare()
            self._iterate(self._counter)
            return ()

        ended = run.attempt(iteration)
        run.trail = self._trail
        return ended

    def _solve(self) -> Recurrence:
        run = self._run
        if not self._carried:
            return self._recurrence({}, self._pass(lambda: None))
        quiet, run.quiet = run.quiet, True
        recurrence = self._probe()
        run.quiet = quiet
        run.session.may_overflow |= recurrence.compounds
        # The probe's own exits will do if they hold only scalars, which its laws have tied down.
        exits = len(run.frame.jumps) > self._start
        scalars = all(
            shape_of(self._entry[var]) in (Simple.INT, Simple.BOOL) for var in self._carried
        )
        if not quiet or (exits and not scalars):
            self._pass(lambda: self._begin(recurrence, self._counter))
        else:
            for state in run.frame.jumps[self._start :]:
                state.store.update({x: recurrence.closed(state.store[x]) for x in self._carried})
                for fact in recurrence.facts(self._counter):
                    state.path = state.path.extended(fact, Reason.GUARD)
        return recurrence

    def _probe(self) -> Recurrence:
        """Widen the shapes and roots of what is carried until an iteration keeps within them."""
        context = *self._trail, self._counter
        bounds = {var: (shape_of(x := self._entry[var]), roots_of(x)) for var in self._carried}
        for attempt in range(3 * _WIDENINGS):
            templates = {var: Template(*bounds[var], var.name) for var in bounds}
            values = {var: template.value(context) for var, template in templates.items()}
            ended = self._pass(partial(self._take, values))
            wider = dict(bounds)
            for state in ended:
                for var, (shape, roots) in bounds.items():
                    shape = widen(shape, shape_of(state.store[var]))
                    roots = tuple(dict.fromkeys(roots + roots_of(state.store[var])))
                    wider[var] = forget_code(shape) if attempt >= _WIDENINGS else shape, roots
            if wider == bounds:
                return self._recurrence(
                    {var: (templates[var], values[var]) for var in bounds}, ended
                )
            bounds = wider
        raise Exhausted

    def _recurrence(
        self, general: dict[t.Var, tuple[Template, Value]], ended: list[State]
    ) -> Recurrence:
        steps: list[Path] = ended[0].path.since(self._base) if ended else []
        carried = {
            var: Carried(template, self._entry[var], value, ended[0].store[var])
            for var, (template, value) in general.items()
            if ended
        }
        frame = self._run.frame
        probe = Probe(
            self._base,
            self._trail,
            self._counter,
            self._born,
            completed=bool(ended) and f.every(step.fact for step in steps),
            is_guarded=sum(step.reason is not Reason.BOUND for step in steps) > 1,
            surroundings=[
                frame.env[var] if var in frame.env else self._entry[var]
                for var in (self._run.session.free(self._body) if carried else ())
                if var not in carried and (var in frame.env or var in self._entry)
            ],
        )
        return Recurrence(self._run.prover, probe, carried)
