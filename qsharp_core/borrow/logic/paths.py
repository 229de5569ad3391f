"""PathCondition conditions: what is known to hold when control reaches a point.

A path is a list that shares its tail with the paths that it branched from. Two paths that are alive
at once disagree on a decision, so the decisions alone tell which of them a run took.
"""

from enum import Enum

from qsharp_core.borrow import budgets
from qsharp_core.borrow.logic import formulas as f
from qsharp_core.borrow.logic.nodes import Formula, Kind, Truth


class Reason(Enum):
    DECISION = "a branch was taken"
    GUARD = "the program would have failed otherwise, or a loop keeps it true"
    BOUND = "an index was in range, or an operator was defined"


class PathCondition:
    __slots__ = ("depth", "fact", "last_guard", "parent", "reason")

    def __init__(
        self,
        parent: "PathCondition | None" = None,
        fact: Truth = True,
        reason: Reason = Reason.BOUND,
    ) -> None:
        self.parent = parent
        self.fact = fact
        self.reason = reason
        self.depth: int = parent.depth + 1 if parent else 0
        self.last_guard: PathCondition | None = parent
        """The nearest earlier decision or guard. Bounds are many, and are forgotten first."""
        if parent and parent.reason is Reason.BOUND:
            self.last_guard = parent.last_guard

    def extended(self, fact: Truth, reason: Reason) -> "PathCondition":
        if fact is True or (fact is self.fact and reason is Reason.BOUND):
            return self
        return PathCondition(self, fact, reason)

    @property
    def newest_guard(self) -> "PathCondition | None":
        return self.last_guard if self.reason is Reason.BOUND else self

    def follows(self, earlier: "PathCondition", within: int = budgets.RECENT_STEPS) -> bool:
        """Whether this path goes on from `earlier`, by fewer than `within` steps."""
        distance = self.depth - earlier.depth
        if not 0 <= distance < within:
            return False
        step: PathCondition | None = self
        for _ in range(distance):
            step = step and step.parent
        return step is earlier

    def since(self, ancestor: "PathCondition | None") -> list["PathCondition"]:
        """The steps after `ancestor`, oldest first."""
        steps, step = [], self
        while step is not ancestor and step.parent:
            steps.append(step)
            step = step.parent
        return steps[::-1]

    def facts(self, steps: int = budgets.RECENT_STEPS + budgets.OLDER_GUARDS) -> list[Formula]:
        """What a proof may use, newest first. Of a very long path, old facts are forgotten."""
        found: dict[Formula, None] = {}
        step: PathCondition | None = self
        for count in range(steps):
            if step is None:
                break
            fact = step.fact
            if isinstance(fact, Formula):
                found.update(dict.fromkeys(fact.args if fact.kind is Kind.AND else (fact,)))
            step = step.parent if count < budgets.RECENT_STEPS else step.last_guard
        return list(found)


def _common_ancestor(a: PathCondition, b: PathCondition) -> PathCondition:
    while a is not b:
        if a.depth < b.depth:
            a, b = b, a
        assert a.parent
        a = a.parent
    return a


def join(first: PathCondition, second: PathCondition) -> tuple[Truth, PathCondition]:
    """A test that holds on `first` and not on `second`, and the path that covers both."""
    base = _common_ancestor(first, second)
    sides = first.since(base), second.since(base)
    taken = [[step.fact for step in side if step.reason is Reason.DECISION] for side in sides]
    if all(taken) and taken[0][0] is f.negate(taken[1][0]):
        test = taken[0][0]
        decided = f.select(test, f.every(taken[0][1:]), f.every(taken[1][1:]))
    else:
        test = f.every(taken[0])
        decided = f.either(test, f.every(taken[1]))
    path = base.extended(decided, Reason.DECISION)
    for reason in Reason.GUARD, Reason.BOUND:
        a, b = (f.every(step.fact for step in side if step.reason is reason) for side in sides)
        known = a if a is b else f.both(f.implies(test, a), f.either(test, b))
        path = path.extended(known, reason)
    return test, path
