"""Dead code: classical work that no gate, failure or output depends on.

Comparing a result costs nothing until something needs the answer. So a measurement that only a
message looks at leaves a program within the base profile.
"""

from collections.abc import Callable

from qsharp_core.partial import residual as r


class Pruner:
    """Copies code, last instruction first, with only what is `wanted` and what that depends on."""

    def __init__(
        self, live: set[r.Register], wanted: Callable[[r.Instruction], bool] = r.has_effect
    ) -> None:
        self.live = live
        """Grows to hold every register that the copied code reads."""
        self._wanted = wanted
        self._copies: dict[r.Scope, r.Scope] = {}
        self._left: set[r.Scope] = set()

    def prune(self, body: r.Body, tail: frozenset[r.Scope] = frozenset()) -> r.Body:
        """`tail` holds the scopes that end, with nothing more to do, where `body` does."""
        copied: r.Body = []
        for each in reversed(body):
            if type(each) is r.Gate and type(each.angle) is not r.Register:
                copied.append(each)
                continue
            if isinstance(each, r.Leave) and each.scope not in tail:
                self._left.add(each.scope)
                copied.append(r.Leave(self._copies[each.scope]))
            else:
                copied += reversed(self._instruction(each, frozenset() if copied else tail))
        copied.reverse()
        return copied

    def _instruction(self, instruction: r.Instruction, tail: frozenset[r.Scope]) -> r.Body:
        match instruction:
            case r.If(test, then, otherwise, site):
                instruction = r.If(test, self.prune(then, tail), self.prune(otherwise, tail), site)
                needed = bool(instruction.then or instruction.otherwise)
            case r.Scope():
                copy = self._copies[instruction] = r.Scope()
                self._left.discard(instruction)
                copy.body = self.prune(instruction.body, tail | {instruction})
                return [copy] if instruction in self._left else copy.body
            case r.Loop():
                return self._loop(instruction, tail)
            case _:
                needed = self._is_needed(instruction)
        if not needed:
            return []
        self.live.update(r.reads(instruction))
        return [instruction]

    def _is_needed(self, instruction: r.Instruction) -> bool:
        return self._wanted(instruction) or not self.live.isdisjoint(r.writes(instruction))

    def _loop(self, loop: r.Loop, tail: frozenset[r.Scope]) -> r.Body:
        """A loop that only computes what nothing needs is taken to end."""
        inside = list(r.instructions(loop.body))
        scopes = tail | {each for each in inside if isinstance(each, r.Scope)}
        jumps_on = any(isinstance(each, r.Leave) and each.scope not in scopes for each in inside)
        if not jumps_on and not any(map(self._is_needed, inside)):
            return []
        while True:
            size = len(self.live)
            body = self.prune(loop.body)
            if len(self.live) == size:
                return [r.Loop(body, loop.site, loop.is_counted)]
