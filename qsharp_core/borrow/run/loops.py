"""Loops: run iteration by iteration if they are short, and otherwise once, for iteration k.

A loop that assigns nothing needs no more than that. One that does must know what its variables hold
as iteration k begins, and finds out in three steps. For

    mutable at = 0;
    for _ in 1..n { CNOT(qs[at], qs[at + 1]); at += 2; }

1. The body is run for its values only, with an unknown x for `at`. That gives the loop's
   *transition*, x′ = x + 2.
2. `recurrences` solves it: `at` is 2k.
3. The body is run again from that state, and this time its obligations are checked.

Inside step 1 an inner loop skips step 3, so the cost is quadratic in the depth of nesting and
not exponential. Names such as trSm-For are those of the rules in docs/lambda-qsharp.md.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from qsharp_core import terms as t
from qsharp_core import types
from qsharp_core.borrow import budgets
from qsharp_core.borrow.domain import shapes
from qsharp_core.borrow.domain import values as v
from qsharp_core.borrow.domain.shapes import Key, Shape, Simple, roots_of, shape_of
from qsharp_core.borrow.domain.templates import Template
from qsharp_core.borrow.domain.values import Root, UnknownCode, Value
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic import nodes, overflow
from qsharp_core.borrow.logic.nodes import Int, Symbol, Term, Truth
from qsharp_core.borrow.logic.paths import Reason
from qsharp_core.borrow.run import arrays
from qsharp_core.borrow.run.calls import Calls
from qsharp_core.borrow.run.flow import Exhausted, Jump, State, large_integers
from qsharp_core.borrow.run.recurrences import Recurrence
from qsharp_core.borrow.run.transition import Carried, Transition


class _Count(NamedTuple):
    """How a `for` loop ends of itself."""

    has: Callable[[Int], Truth]
    """Whether there is an iteration of this number."""
    total: Callable[[], Int]
    extent: Int
    """A term about as large as `total`, which takes no solver to make."""


def run_for(run: Calls, loop: t.For) -> Value:
    """Unroll a short loop of known length, and run any other for iteration k (trSm-For)."""
    items = run.bind(loop.var, loop.items)
    if isinstance(items, v.Array):
        count = _Count(lambda n: f.less(n, items.length), lambda: items.length, items.length)
        item: Callable[[Int], Value] = partial(arrays.item, run, items)
        is_known = isinstance(items.length, int)
    else:
        range_ = v.as_range(items)
        distance = f.subtract(range_.end, range_.start)
        count = _Count(
            partial(arrays.has_nth, range_), partial(arrays.count, run, range_), distance
        )
        item = partial(arrays.nth, range_)
        is_known = isinstance(range_.step, int) and isinstance(distance, int)
    carries = any(var in run.frame.store for var in _assigned(run, loop.body))

    def iterate(number: Int, *, backwards: bool) -> None:
        position = f.subtract(count.total(), f.add(number, 1)) if backwards else number
        run.frame.env[loop.var] = item(position)
        _iterate(run, loop.body)

    if is_known and isinstance(length := count.total(), int):
        # Unrolling gains precision only if iterations differ by more than their number.
        worthwhile = carries or run.values_only or isinstance(items, v.Items)
        if length <= 1 or _unrolls(run, loop, run.copies * length, worthwhile=worthwhile):
            return _unroll(run, length, lambda n: iterate(n, backwards=loop.backwards))

    # With nothing carried, the order of the iterations makes no difference to any one of them.
    def general(number: Term) -> None:
        run.assume(count.has(number), Reason.DECISION)
        iterate(number, backwards=loop.backwards and carries)

    was_reordered = run.is_reordered
    run.is_reordered |= loop.backwards and not carries
    try:
        return _GeneralLoop(run, loop.body, general, count).finish()
    finally:
        run.is_reordered = was_reordered


def _unrolls(run: Calls, loop: t.For | t.While, copies: int, *, worthwhile: bool) -> bool:
    is_small = worthwhile and run.session.loops_in(loop) <= budgets.LOOPS_UNROLLED
    return run.unrolls(copies, worthwhile=is_small)


def _assigned(run: Calls, body: t.Command) -> tuple[t.Var, ...]:
    return run.session.assigned(body) if run.frame.store else ()


def _iterate(run: Calls, body: t.Command) -> None:
    run.spend(1)
    if watcher := run.watcher:
        watcher.iteration(body)
    start = len(run.frame.jumps)
    ended = run.attempt(lambda: run.execute(body))
    run.resume(run.take_jumps(start, Jump.CONTINUE) + ended)


def _unroll(run: Calls, length: int, iterate: Callable[[int], None]) -> Value:
    start, counters, copies = len(run.frame.jumps), run.counters, run.copies

    def iterations() -> Value:
        for number in range(length):
            run.counters = (*counters, number)
            iterate(number)
        return ()

    run.copies *= max(length, 1)
    ended = run.attempt(iterations)
    run.counters, run.copies = counters, copies
    return run.resume(run.take_jumps(start, Jump.BREAK) + ended)


def run_while(run: Calls, loop: t.While) -> Value:
    """trSm-WhileTrue and trSm-WhileFalse. Iterations are peeled off while they are sure to run."""
    frame = run.frame
    start, counters, copies = len(frame.jumps), run.counters, run.copies

    def general(_: Term) -> None:
        run.branch(v.as_truth(run.evaluate(loop.test)), lambda: (), lambda: run.jump(Jump.BREAK))
        _iterate(run, loop.body)

    def iterations() -> Value:
        # `repeat` is `while true` around a `break`. Once that break is in doubt, peeling is futile.
        peeled, has_test = 0, not isinstance(loop.test, t.Lit)
        while (test := run.evaluate(loop.test)) is True:
            run.copies = copies * (peeled + 2)  # Those so far, this one, and iteration k.
            may_have_left = not has_test and len(frame.jumps) > start
            if may_have_left or not _unrolls(run, loop, run.copies, worthwhile=has_test):
                break
            run.counters = (*counters, peeled)
            _iterate(run, loop.body)
            peeled += 1
        run.counters = counters
        return () if test is False else _GeneralLoop(run, loop.body, general, None).finish()

    ended = run.attempt(iterations)
    run.counters, run.copies = counters, copies
    return run.resume(run.take_jumps(start, Jump.BREAK) + ended)


class _Bound(NamedTuple):
    """What a variable keeps within, in every iteration."""

    shape: Shape
    roots: tuple[Root, ...]
    magnitudes: dict[Key, int]


class _GeneralLoop:
    """A loop, run for any one iteration."""

    def __init__(
        self, run: Calls, body: t.Command, iterate: Callable[[Term], None], count: _Count | None
    ) -> None:
        self._run, self._body, self._iterate, self._count = run, body, iterate, count
        self._base, self._outer, self._first_jump = run.path, run.counters, len(run.frame.jumps)
        self._born = nodes.now()
        """Symbols that were made before this moment are constant while the loop runs."""
        self._counter = Symbol("iteration", natural=True)(*run.counters)
        self._most_iterations = overflow.ITERATIONS
        """An estimate of how many there can be, for judging whether a sum may overflow."""
        if count and not overflow.is_presumed(count.extent):
            self._most_iterations = self._counter.head.magnitude = overflow.magnitude(count.extent)
        self._entry = dict(run.frame.store)
        self._carried: list[t.Var] = []
        for var in _assigned(run, body):
            if var in self._entry and shape_of(self._entry[var]) is Simple.OPAQUE:
                self._entry[var] = v.OPAQUE
            elif var in self._entry:
                self._carried.append(var)

    def finish(self) -> Value:
        """Run the loop, and go on from wherever it is left."""
        run, counter, count = self._run, self._counter, self._count
        begin, can_complete = self._solve()
        exits = len(run.frame.jumps) > self._first_jump
        # After a loop that can be left early, the counter stands for the iteration that left it.
        counter.head.exact = count is not None and not exits

        def run_out() -> Value:
            assert count
            if exits:
                run.assume(f.negate(count.has(counter)), Reason.DECISION)
            if overflow.magnitude(count.extent) >= overflow.HALF:  # No run makes 2⁶² iterations.
                run.assume(f.negate(count.has(overflow.HALF)))
            if not can_complete:
                run.assume(f.negate(count.has(0)), Reason.GUARD)
            elif begin:
                begin(count.total())
            return ()

        run.path, run.frame.store = self._base, dict(self._entry)
        ended = run.attempt(run_out) if count else []
        return run.resume(run.take_jumps(self._first_jump, Jump.BREAK) + ended)

    def _solve(self) -> tuple[Callable[[Int], None] | None, bool]:
        """Check iteration k, and return `(begin, can_complete)`.

        `begin(n)` puts the run in the state in which iteration n begins. It is None if that state
        is the one before the loop. `can_complete` is whether an iteration can run to its end.
        """
        run = self._run
        carried = types.Product(tuple(run.frame.resolve(var.type) for var in self._carried))
        matters = types.may_hold_qubits(carried) or types.INT in shapes.leaf_types(carried).values()
        if run.tier is budgets.SEPARATION and self._carried and not matters:
            # The cheap tier forgets variables that cannot pick a qubit. It also loses the `Fact`s
            # about them, so a real run may have stopped in this loop where this run goes on.
            run.may_have_failed = True
            return self._forget_carried, bool(
                self._run_iteration(partial(self._forget_carried, None))
            )
        if self._carried:
            recurrence = self._solve_carried()
        else:
            recurrence = self._recurrence({}, self._run_iteration(lambda: None))
        transition = recurrence.transition
        tells = bool(self._carried) or transition.is_guarded
        run.may_have_failed |= transition.is_guarded
        begin = partial(self._begin, recurrence) if tells else None
        return begin, transition.completed is not False

    def _take(self, values: dict[t.Var, Value]) -> None:
        self._run.frame.store.update(values)

    def _forget_carried(self, _: Int | None) -> None:
        self._take({var: self._run.unknown(var.type) for var in self._carried})

    def _begin(self, recurrence: Recurrence, number: Int) -> None:
        self._take(recurrence.values(number))
        for fact in recurrence.facts(number):
            self._run.assume(fact, Reason.GUARD)

    def _run_iteration(self, prepare: Callable[[], object]) -> list[State]:
        """Run iteration k, in place of any earlier run of it. Return the state that it ends in."""
        run = self._run
        del run.frame.jumps[self._first_jump :]
        run.path, run.frame.store = self._base, dict(self._entry)
        run.counters = (*self._outer, self._counter)

        def iteration() -> Value:
            prepare()
            self._iterate(self._counter)
            return ()

        ended = run.attempt(iteration)
        run.counters = self._outer
        run.iterations[self._counter] = self._base, ended[0].path if ended else None
        return ended

    def _solve_carried(self) -> Recurrence:
        run = self._run
        values_only, run.values_only = run.values_only, True
        recurrence = self._find_transition()
        run.values_only = values_only
        exits = run.frame.jumps[self._first_jump :]
        are_scalars = all(
            shape_of(self._entry[var]) in (Simple.INT, Simple.BOOL) for var in self._carried
        )
        if not values_only or (exits and not are_scalars):
            self._run_iteration(lambda: self._begin(recurrence, self._counter))
            return recurrence
        # Only values are wanted, and the exits of step 1 will do, since axioms now tie
        # their unknown integers to the solution.
        for state in exits:
            state.store.update({x: recurrence.solved(state.store[x]) for x in self._carried})
            for fact in recurrence.facts(self._counter):
                state.path = state.path.extended(fact, Reason.GUARD)
        return recurrence

    def _find_transition(self) -> Recurrence:
        """Widen the bounds of what is carried until an iteration keeps within them.

        Closures may nest without end, as in `circuit = Then(circuit, layer)`. Such a variable
        is replaced by an `ASSUMED` callable if induction shows that it is always safe to call, and
        otherwise by a `LOST` one, any call of which is unproven.
        """
        run, context = self._run, (*self._outer, self._counter)
        bounds = {
            var: _Bound(shape_of(x := self._entry[var]), roots_of(x), large_integers(x))
            for var in self._carried
        }
        code: UnknownCode | None = None
        for attempt in range(4 * budgets.WIDENINGS):
            is_deep = any(shapes.has_many_closures(each.shape) for each in bounds.values())
            if code is None and (attempt >= budgets.WIDENINGS or is_deep):
                run.path = self._base
                is_safe = run.is_safe(tuple(self._entry[var] for var in bounds))
                code = UnknownCode.ASSUMED if is_safe else UnknownCode.LOST
            bounds = {var: _without_code(each, code) for var, each in bounds.items()}
            templates = {
                var: Template(shape, roots, var.name, magnitudes=magnitudes)
                for var, (shape, roots, magnitudes) in bounds.items()
            }
            values = {var: template.value(context) for var, template in templates.items()}
            ended = self._run_iteration(partial(self._take, values))
            wider = self._widened(bounds, templates, ended[0], code) if ended else bounds
            following = tuple(state.store[var] for state in ended for var in bounds)
            if code is UnknownCode.ASSUMED and not run.is_safe(following):
                code = UnknownCode.LOST
            elif wider == bounds:
                return self._recurrence({x: (templates[x], values[x]) for x in bounds}, ended)
            bounds = wider
        raise Exhausted

    def _widened(
        self,
        bounds: dict[t.Var, _Bound],
        templates: dict[t.Var, Template],
        end: State,
        code: UnknownCode | None,
    ) -> dict[t.Var, _Bound]:
        steps: dict[Symbol, list[Int]] = {}
        sinking: set[Symbol] = set()
        for var, template in templates.items():
            entry = shapes.integers_in(self._entry[var])
            negative = {key for key, number in entry if overflow.may_sink(number)}
            sinking.update(x for key, x in template.integers.items() if key in negative)
            for key, number in shapes.integers_in(end.store[var]):
                if key in template.integers and var.type is not types.BIGINT:
                    steps.setdefault(template.integers[key], []).append(number)
        sizes = overflow.in_any_iteration(steps, end.path.facts(), self._most_iterations, sinking)
        wider = {}
        for var, (shape, roots, magnitudes) in bounds.items():
            value, integers = end.store[var], templates[var].integers
            # An integer that outgrows its bound a second time would go on doing so.
            larger = {
                key: overflow.WIDE if key in magnitudes else sizes[symbol]
                for key, symbol in integers.items()
                if sizes.get(symbol, 0) > magnitudes.get(key, 0)
            }
            roots = tuple(dict.fromkeys(roots + roots_of(value)))
            grown = _Bound(shapes.widen(shape, shape_of(value)), roots, magnitudes | larger)
            wider[var] = _without_code(grown, code)
        return wider

    def _recurrence(
        self, general: dict[t.Var, tuple[Template, Value]], ended: Sequence[State]
    ) -> Recurrence:
        steps = ended[0].path.since(self._base) if ended else []
        carried = {
            var: Carried(template, self._entry[var], value, ended[0].store[var])
            for var, (template, value) in general.items()
            if ended
        }
        frame = self._run.frame
        transition = Transition(
            self._base,
            self._outer,
            self._counter,
            self._born,
            completed=bool(ended) and f.every(step.fact for step in steps),
            # Apart from bounds on indices, one step is always there: that the iteration exists.
            is_guarded=sum(step.reason is not Reason.BOUND for step in steps) > 1,
            surroundings=[
                frame.env[var] if var in frame.env else self._entry[var]
                for var in (self._run.session.free(self._body) if carried else ())
                if var not in carried and (var in frame.env or var in self._entry)
            ],
        )
        return Recurrence(self._run.prover, transition, carried)


def _without_code(bound: _Bound, code: UnknownCode | None) -> _Bound:
    return bound if code is None else bound._replace(shape=shapes.without_code(bound.shape, code))
