"""Rewrite `Leave` and `Fail` as what Qiskit has: `if`, an endless `while`, and `break`.

Where it can, a jump forwards becomes the shape of the code: what it would skip moves into the other
arm of its `If`. Elsewhere it sets a flag, and what it would skip runs only while the flag is clear.
In the result a `Leave` means `break`, a `Fail` only marks the shot, and no `Scope` is left.
"""

from qsharp_core.modes.site import TermSite
from qsharp_core.partial.residual import (
    Assign,
    Body,
    Fail,
    If,
    Leave,
    Loop,
    Register,
    Scope,
)
from qsharp_core.types import Base

_DEEPEST = 8
"""How many early exits in a row may nest, before flags keep the circuit flat."""


def without_jumps(body: Body, site: TermSite) -> Body:
    return _Rewriter(site).whole(body)


class _Rewriter:
    def __init__(self, site: TermSite) -> None:
        self._site = site
        self._program = Scope()
        self._flags: dict[Scope, Register] = {}
        self._level: set[Scope] = set()
        """The scopes that are open inside the innermost loop."""
        self._after_loop: frozenset[Scope] = frozenset()
        """The scopes that end where the innermost loop does."""
        self._crossing: dict[Scope, None] = {}
        """The other scopes that the innermost loop has been left for."""

    def whole(self, body: Body) -> Body:
        self._program.body = body
        return self._scope(self._program, frozenset(), 0)[0]

    def _body(self, body: Body, ending: frozenset[Scope], depth: int) -> tuple[Body, list[Scope]]:
        """Also gives the scopes whose flags may now be set. Those in `ending` end with `body`."""
        out: Body = []
        segment = out
        left: list[Scope] = []
        pending = body[::-1]
        while pending:
            each = pending.pop()
            if isinstance(each, If) and pending and depth < _DEEPEST:
                each = self._absorbing(each, pending, ending)
            here = frozenset() if pending else ending
            now: list[Scope] = []
            if isinstance(each, If):
                then, first = self._body(each.then, here, depth + 1)
                otherwise, second = self._body(each.otherwise, here, depth + 1)
                segment.append(If(each.test, then, otherwise, each.site))
                now = first + second
            elif isinstance(each, Scope):
                inner, now = self._scope(each, here, depth)
                segment += inner
            elif isinstance(each, Loop):
                loop, crossing = self._loop(each, here)
                segment.append(loop)
                pending += [If(self._flags[s], [Leave(s)], [], self._site) for s in crossing]
            elif isinstance(each, Fail):
                segment.append(each)
                pending.append(Leave(self._program))
            elif isinstance(each, Leave):
                now = self._leave(each.scope, here, segment)
            else:
                segment.append(each)
            left = list(dict.fromkeys(left + now)) if now else left
            if now and pending:
                segment = self._unless(left, out)
        return out, left

    def _absorbing(self, branch: If, pending: Body, ending: frozenset[Scope]) -> If:
        """If one arm jumps to the end of this body, move the rest of the body into the other."""
        arms = [branch.then, branch.otherwise]
        for index, arm in enumerate(arms):
            last = arm[-1] if arm else None
            goal = last.scope if isinstance(last, Leave) else self._program
            if isinstance(last, Leave | Fail) and goal in ending:
                arms[1 - index] = arms[1 - index] + pending[::-1]
                pending.clear()
                return If(branch.test, arms[0], arms[1], branch.site)
        return branch

    def _scope(
        self, scope: Scope, ending: frozenset[Scope], depth: int
    ) -> tuple[Body, list[Scope]]:
        self._level.add(scope)
        body, left = self._body(scope.body, ending | {scope}, depth)
        self._level.remove(scope)
        if scope in self._flags:
            body.insert(0, Assign(self._flags[scope], False))
        return body, [each for each in left if each is not scope]

    def _loop(self, loop: Loop, ending: frozenset[Scope]) -> tuple[Loop, list[Scope]]:
        outer = self._level, self._after_loop, self._crossing
        self._level, self._after_loop, self._crossing = set(), ending, {}
        body, _ = self._body(loop.body, frozenset(), 0)
        crossing = list(self._crossing)
        self._level, self._after_loop, self._crossing = outer
        return Loop(body, loop.site), crossing

    def _leave(self, scope: Scope, ending: frozenset[Scope], out: Body) -> list[Scope]:
        if scope in ending:
            return []
        if scope not in self._after_loop:
            flag = self._flags.setdefault(scope, Register(Base.BOOL, self._site))
            out.append(Assign(flag, True))
            if scope in self._level:
                return [scope]
            self._crossing[scope] = None
        out.append(Leave(scope))
        return []

    def _unless(self, scopes: list[Scope], out: Body) -> Body:
        """Append to `out` a body that runs only if none of `scopes` has been left, and give it."""
        for scope in scopes:
            inner: Body = []
            out.append(If(self._flags[scope], [], inner, self._site))
            out = inner
        return out
