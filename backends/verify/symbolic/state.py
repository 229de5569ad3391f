"""A set of runs that have reached one point: the condition that picks them, and their memory.

A branch on an unknown forks the state, and states that meet again are joined into one. So the
work grows with the size of a function, not with the number of paths through it.
"""

from collections.abc import Callable, Sequence
from typing import TypeVar

from qsharp_core.backends.verify.symbolic import clock, memory, terms
from qsharp_core.backends.verify.symbolic.memory import Cell, Contents
from qsharp_core.backends.verify.symbolic.terms import Int
from qsharp_core.backends.verify.symbolic.values import Region, Value

_RECENT = 64
"""How many of a path's latest conditions are searched for an answer."""

T = TypeVar("T")


class PathCondition:
    """A list of conditions, all of which hold. Paths share the part from before they forked."""

    __slots__ = ("born", "condition", "depth", "parent", "whole")

    def __init__(self, parent: "PathCondition | None" = None, condition: Int = 1) -> None:
        self.born = clock.tick()
        self.parent = parent or self
        self.condition = condition
        self.depth: int = parent.depth + 1 if parent else 0
        self.whole: Int = terms.both(parent.whole, condition) if parent else 1

    def decide(self, condition: Int) -> Int:
        """`condition`, or its value if the path has just tested it."""
        if isinstance(condition, int):
            return condition
        opposite, path = terms.negate(condition), self
        for _ in range(min(self.depth, _RECENT)):
            if path.condition is condition or path.condition is opposite:
                return int(path.condition is condition)
            path = path.parent
        return condition

    def extended(self, condition: Int) -> "PathCondition":
        return self if self.decide(condition) == 1 else PathCondition(self, condition)

    def about(self, event: Int) -> Int:
        """The conditions that are new enough to mention a symbol of `event`.

        They usually rule it out by themselves, and the whole path grows with the module.
        """
        symbols = (term for term in terms.subterms(event) if not term.args)
        oldest = min((symbol.born for symbol in symbols), default=0)
        ancestor = self
        while ancestor.depth and ancestor.born > oldest:
            ancestor = ancestor.parent
        return self.since(ancestor) if ancestor.depth else self.whole

    def since(self, ancestor: "PathCondition") -> Int:
        """All that has been added to `ancestor`."""
        added: Int = 1
        path = self
        while path is not ancestor:
            added, path = terms.both(added, path.condition), path.parent
        return added


class PathState:
    __slots__ = ("_token", "heap", "path")

    def __init__(self, path: PathCondition, heap: dict[Region, Contents]) -> None:
        self.path = path
        self.heap = heap
        """The regions that exist on this path and can change."""
        self._token = object()

    def fork(self, condition: Int = 1) -> "PathState":
        clock.spend_on_scan(len(self.heap))  # for the join as well
        self._token = object()
        return PathState(self.path.extended(condition), dict(self.heap))

    def write(self, region: Region, offset: Int, value: Value, bits: int) -> None:
        contents = self.heap[region]
        if not isinstance(offset, int):
            self.heap[region] = contents.with_store(offset, Cell(value, bits))
            return
        if contents.owner is not self._token:
            clock.spend_on_copy(len(contents.cells))
            contents = self.heap[region] = Contents(contents.background, dict(contents.cells))
            contents.owner = self._token
        contents.put(offset, Cell(value, bits))


def join(
    arrivals: Sequence[tuple[PathState, T]], choose: Callable[[Int, T, T], T]
) -> tuple[PathState, T]:
    """One state for `arrivals`, whose paths exclude each other, and one of what they carry."""
    if len(arrivals) == 1:
        return arrivals[0]
    # Deepest first, so that the two sides of the latest branch cancel before older ones.
    (state, carried), *others = sorted(arrivals, key=lambda arrival: -arrival[0].path.depth)
    for other, other_carried in others:
        path, test = _join_paths(other.path, state.path)
        heap = state.heap | other.heap
        for region, contents in state.heap.items():
            if heap[region] is not contents:
                heap[region] = memory.join(test, heap[region], contents)
        state, carried = PathState(path, heap), choose(test, other_carried, carried)
    return state, carried


def _join_paths(a: PathCondition, b: PathCondition) -> tuple[PathCondition, Int]:
    """The path that covers both, and the test that tells `a` from `b` on it."""
    only_a: Int = 1
    only_b: Int = 1
    while a is not b:
        if a.depth >= b.depth:
            only_a, a = terms.both(only_a, a.condition), a.parent
        else:
            only_b, b = terms.both(only_b, b.condition), b.parent
    return a.extended(terms.either(only_a, only_b)), only_a
