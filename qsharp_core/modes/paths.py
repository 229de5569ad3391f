"""The paths through one body, and what decides which of them runs.

Whether a command runs is decided by the tests around it, and also by those around any earlier
`return`, `break` or `continue` that could have skipped it. Where paths meet, whatever they
disagree on is known no sooner than what decided between them.
"""

from collections.abc import Callable, Iterator
from itertools import count
from typing import NamedTuple, TypeAlias

from attrs import define

from qsharp_core.modes.names import LiteralName, Name, is_local, shifted
from qsharp_core.modes.shapes import (
    ArrayModes,
    ScalarMode,
    Shape,
    as_array,
    join,
    no_sooner,
    relabel,
)
from qsharp_core.modes.when import STATIC, Mode, When, latest
from qsharp_core.source import Span
from qsharp_core.terms import For, Lit, Var, While

Cells: TypeAlias = dict[Var, Shape]

UNIT = ScalarMode(STATIC, LiteralName(()))


class Unreachable(Exception):
    """No path goes on from here."""


@define(eq=False, repr=False)
class Exit:
    """Where a jump lands: the end of the body, of a loop, or of one pass of a loop."""

    tests: int
    """How many tests are around it."""


class _Arrival(NamedTuple):
    exit: Exit | None
    cells: Cells
    value: Shape
    choice: When
    """When it is known that this path is the one taken."""


class _LoopState(NamedTuple):
    """What holds at the start of every pass of a loop."""

    cells: Cells
    skips: tuple[When, ...]
    ending: When
    """What decides when the loop ends."""


class _GenericPass:
    """Stands for every pass of a loop, so each variable starts it with a new name.

    A part that still has that name when the pass ends is invariant, and gets its old name back.
    """

    def __init__(self, head: Cells, names: Iterator[int]) -> None:
        self._names = names
        self._first_name = next(names)
        self._former: dict[Name, Name] = {}
        self._invariant: dict[Name, Name] = {}
        self.start = {var: relabel(shape, self._rename) for var, shape in head.items()}

    def end(self, again: Cells, choice: When) -> Cells:
        """What holds at the head of the loop, given that the pass ends with `again`."""
        joined = {var: join(old, again[var], choice, self._same) for var, old in self.start.items()}
        for shape in joined.values():
            relabel(shape, self._note_invariant)
        return {var: self.outside(shape) for var, shape in joined.items()}

    def outside(self, shape: Shape) -> Shape:
        """`shape`, without the names that mean something for one pass only."""

        def translate(when: When, name: Name, _: bool) -> tuple[When, Name]:
            return when, self._invariant.get(name) if is_local(name, self._first_name) else name

        return relabel(shape, translate)

    def _same(self, start: Name, end: Name) -> bool:
        """A part is invariant if the pass leaves it alone, or gives it its first value again."""
        return end is not None and end in (start, self._former.get(start))

    def _rename(self, when: When, name: Name, many: bool) -> tuple[When, Name]:
        if many:
            return when, name
        new = next(self._names)
        self._former[new] = name
        return when, new

    def _note_invariant(self, when: When, name: Name, many: bool) -> tuple[When, Name]:
        if not many and name in self._former:
            self._invariant[name] = self._former[name]
        return when, name


def _anonymous(cells: Cells) -> list[Shape]:
    """`cells` without the names that each pass makes anew, so that two passes can be compared."""
    return [
        relabel(shape, lambda when, name, many: (when, name if many else None))
        for shape in cells.values()
    ]


def _collects(entry: Shape, start: Shape, end: Shape) -> bool:
    """Whether an array is empty on `entry` to a loop, and gains one item in each pass."""
    first, before, after = (as_array(each).length.name for each in (entry, start, end))
    return first == LiteralName(0) and after is not None and after == shifted(before, 1)


class Paths:
    def __init__(self) -> None:
        self.cells: Cells = {}
        """The assignables on the present path."""
        self._tests: list[When] = []
        self._skips: dict[Exit, When] = {}
        """For each exit ahead, innermost last, when it is known that no jump to it has happened.

        After `if M(q) == One { return; }`, whether the rest runs is known only after that `M`.
        """
        self._jumps: list[_Arrival] = []
        self._names = count()
        self._heads: dict[tuple[For | While, int], _LoopState] = {}
        """The last fixed point of each loop. Modes only grow, so an inner loop can start from it
        when an outer loop is followed again, and a nest does not take exponential time."""

    @property
    def control(self) -> When:
        """When it is known whether the present command runs."""
        return latest(*self._tests, *self._skips.values())

    def named(self, shape: Shape) -> Shape:
        """`shape`, with a new name for each part that is one value and has none."""
        return relabel(
            shape,
            lambda when, name, many: (
                when,
                next(self._names) if name is None and not many else name,
            ),
        )

    def branch(self, test: When, *arms: Callable[[], Shape]) -> Shape:
        """Follow each of `arms`, between which a test that is known at `test` decides."""
        cells, skips, first_jump = self.cells, self._skips, len(self._jumps)
        arrivals = []
        surviving = dict(skips)
        self._tests.append(test)
        for arm in arms:
            self.cells, self._skips = dict(cells), dict(skips)
            try:
                value = arm()
            except Unreachable:
                continue
            arrivals.append(_Arrival(None, self.cells, value, test))
            surviving = {to: latest(why, self._skips[to]) for to, why in surviving.items()}
        self._tests.pop()
        self._skips = surviving
        if test.mode is not Mode.C:
            self._note_jumps(first_jump)
        return self._meet(cells, arrivals)

    def scope(self, run: Callable[[Exit], Shape]) -> Shape:
        """Follow `run`, and meet its end with the jumps to the exit that it is given."""
        cells, first_jump = dict(self.cells), len(self._jumps)
        exit_ = Exit(len(self._tests))
        self._skips[exit_] = STATIC
        try:
            value = run(exit_)
            arrivals = [_Arrival(exit_, self.cells, value, STATIC)]
        except Unreachable:
            arrivals = []
        del self._skips[exit_]
        jumps = self._jumps[first_jump:]
        self._jumps[first_jump:] = [jump for jump in jumps if jump.exit is not exit_]
        self._note_jumps(first_jump)
        return self._meet(cells, [jump for jump in jumps if jump.exit is exit_] + arrivals)

    def jump(self, exit_: Exit, value: Shape, span: Span, keyword: str) -> Unreachable:
        exits = list(self._skips)
        inner = (self._skips[each] for each in exits[exits.index(exit_) :])
        choice = latest(*self._tests[exit_.tests :], *inner)
        choice = choice.through(span, f"whether this `{keyword}` happens depends on it")
        self._jumps.append(_Arrival(exit_, dict(self.cells), value, choice))
        return Unreachable()

    def loop(
        self, term: For | While, test: Callable[[], When], body: Callable[[], object], passes: Name
    ) -> When:
        """Follow `body` until another pass would teach nothing, and say what ends the loop.

        A `while true` ends only by a jump. If that is decided late, the loop cannot be unrolled,
        and so all that it changes is late too. `passes` names the length of a `for`.
        """
        endless = isinstance(term, While) and isinstance(term.test, Lit)
        entry, first_jump, key = self.cells, len(self._jumps), (term, len(self._skips))
        head, ending = self._resume(self._heads.get(key))
        while True:
            before = _anonymous(head), dict(self._skips), ending
            del self._jumps[first_jump:]
            this = _GenericPass(head, self._names)
            self.cells = dict(this.start)
            going_on = test()
            self._tests.append(going_on)
            try:
                body()
                again = self.cells
            except Unreachable:
                again = this.start
            self._tests.pop()
            self._note_jumps(first_jump)
            ending = latest(ending, going_on, *(jump.choice for jump in self._jumps[first_jump:]))
            head = this.end(again, ending if endless else going_on)
            if (_anonymous(head), self._skips, ending) == before:
                break
        self._heads[key] = _LoopState(head, tuple(self._skips.values()), ending)
        for index, jump in enumerate(self._jumps[first_jump:], first_jump):
            cells = {var: this.outside(shape) for var, shape in jump.cells.items()}
            self._jumps[index] = jump._replace(cells=cells, value=this.outside(jump.value))
        self.cells = {}
        for var, shape in head.items():
            if isinstance(shape, ArrayModes) and _collects(entry[var], this.start[var], again[var]):
                shape = shape._replace(length=shape.length._replace(name=passes))
            self.cells[var] = self.named(shape)
        return ending

    def _resume(self, former: _LoopState | None) -> tuple[Cells, When]:
        if former is None:
            return self.cells, STATIC
        skips = zip(self._skips.items(), former.skips, strict=True)
        self._skips = {exit_: latest(now, then) for (exit_, now), then in skips}
        cells = {
            var: no_sooner(shape, former.cells.get(var, shape)) for var, shape in self.cells.items()
        }
        return cells, former.ending

    def _note_jumps(self, first: int) -> None:
        for jump in self._jumps[first:]:
            assert jump.exit is not None
            self._skips[jump.exit] = latest(self._skips[jump.exit], jump.choice)

    def _meet(self, before: Cells, arrivals: list[_Arrival]) -> Shape:
        """Join the paths in `arrivals`, keeping only the variables that there were `before`."""
        if not arrivals:
            raise Unreachable
        choice = latest(*(arrival.choice for arrival in arrivals))
        first, *others = arrivals
        value = first.value
        cells = {var: first.cells[var] for var in before}
        for other in others:
            value = join(value, other.value, choice)
            for var, shape in cells.items():
                if shape is not other.cells[var]:
                    cells[var] = self.named(join(shape, other.cells[var], choice))
        self.cells = cells
        return value
