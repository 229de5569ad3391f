"""Where each alias is still to be used, which is how long its loan lasts.

One backward walk over an operation's body. A loop is first walked from nothing, for what it reads
before it assigns, since the next iteration may read that.
"""

from typing import NamedTuple, TypeAlias

from qsharp_core import terms as t
from qsharp_core.source import Span
from qsharp_core.strict.sources import pieces

Live: TypeAlias = dict[t.Var, Span]
"""The variables whose qubits will be used again, each with a place where they are."""

Moment: TypeAlias = tuple[t.Command, t.Node]
"""Just after a node is evaluated. The command around it tells the uses of a shared node apart."""


class _Exits(NamedTuple):
    on_break: Live
    on_continue: Live


def liveness(lam: t.Lam) -> dict[Moment, Live]:
    walker = _Walker()
    walker.command(lam.body, {}, _Exits({}, {}))
    return walker.after


def _without(live: Live, var: t.Var | None) -> Live:
    return {other: span for other, span in live.items() if other is not var}


class _Walker:
    def __init__(self) -> None:
        self.after: dict[Moment, Live] = {}
        self._exposed: dict[t.Command, Live] = {}

    def _use(self, moment: Moment, live: Live, *terms: t.Expr) -> Live:
        self.after[moment] = live
        accesses = [each for term in terms for piece in pieces(term) for each in piece.accesses]
        return live | {each.var: each.term.span for each in accesses} if accesses else live

    def command(self, term: t.Command, live: Live, exits: _Exits) -> Live:
        """What is live before `term`, given what is live after it."""
        match term:
            case t.Seq(steps, last):
                live = self.command(last, live, exits)
                for step in reversed(steps):
                    live = _without(live, step.var) if step.var in live else live
                    if isinstance(step, t.Let):
                        live = self._use((term, step.value), live, step.value)
                    elif isinstance(step, t.Bnd):
                        live = self.command(step.command, live, exits)
                return live
            case t.Run(call):
                return self._use((term, call), live, call.callee, call.argument)
            case t.Ret(value):
                return self._use((term, value), live, value)
            case t.Set(var, value):
                return self._use((term, value), _without(live, var), value)
            case t.Return(value):
                return self._use((term, value), {}, value)
            case t.If(_, then, otherwise):
                return self.command(otherwise, live, exits) | self.command(then, live, exits)
            case t.For(var, items, body):
                start = self.after[term, term] = self._loop(body, var, live, live)
                return self._use((term, items), live | start, items)
            case t.While(test, body):
                on_end = {} if isinstance(test, t.Lit) and test.value is True else live
                return on_end | self._loop(body, None, on_end, live)
            case t.Break():
                return exits.on_break
            case t.Continue():
                return exits.on_continue
            case t.Fail():
                return {}
        return live

    def _loop(self, body: t.Command, var: t.Var | None, on_end: Live, on_break: Live) -> Live:
        """What is live as an iteration starts."""
        if body not in self._exposed:
            self._exposed[body] = _without(self.command(body, {}, _Exits({}, {})), var)
        again = on_end | self._exposed[body]
        return _without(self.command(body, again, _Exits(on_break, again)), var)
