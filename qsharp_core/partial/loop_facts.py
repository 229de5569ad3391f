"""What can be told of a loop from its text alone."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from qsharp_core import terms as t
from qsharp_core.traverse import children, free_variables, is_classical, walk
from qsharp_core.types import BOOL, RESULT


class LoopFacts(NamedTuple):
    free: list[t.Var]
    returns: bool
    stops: bool
    """Whether a `break` or a `return` may end it."""
    counters: frozenset[t.Var]
    """The variables, other than `Bool`s and `Result`s, that it changes and that its end may depend
    on. If these stay known, unrolling may reach the end of the loop."""
    is_classical: bool = False


def loop_facts(loop: t.For | t.While) -> LoopFacts:
    free = free_variables(loop)
    kinds = {type(node) for node in walk(loop.body)}
    assigned = {node.var for node in walk(loop.body) if isinstance(node, t.Set)}
    carried = {var for var in free if var in assigned and var.type not in (BOOL, RESULT)}
    returns = t.Return in kinds
    counters = frozenset(carried & _deciding(loop))
    return LoopFacts(free, returns, returns or t.Break in kinds, counters, is_classical(loop))


def _deciding(loop: t.For | t.While) -> set[t.Var]:
    """The variables that the end of `loop` can depend on, through data or through control."""
    sources: defaultdict[t.Var | None, list[t.Node]] = defaultdict(list)
    for target, terms in _dependences(loop, ()):
        sources[target] += terms
    found: set[t.Var] = set()
    pending = sources[None] + [loop.test if isinstance(loop, t.While) else loop.items]
    while pending:
        for node in walk(pending.pop()):
            if isinstance(node, t.Local) and node.var not in found:
                found.add(node.var)
                pending += sources[node.var]
    return found


def _dependences(
    node: t.Node, tests: tuple[t.Node, ...]
) -> Iterator[tuple[t.Var | None, tuple[t.Node, ...]]]:
    """Each variable that `node` sets, or None for a jump, with the terms that decide it."""
    match node:
        case t.Break() | t.Continue() | t.Return() | t.Fail():
            yield None, tests
        case (
            t.Let(var, value) | t.Set(var, value) | t.For(var, value) | t.Bnd(t.Var() as var, value)
        ):
            yield var, (value, *tests)
    match node:
        case t.If(test) | t.While(test) | t.For(items=test):
            tests = (*tests, test)
    for child in children(node):
        yield from _dependences(child, tests)
