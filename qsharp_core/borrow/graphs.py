"""Reachability and cycles, in the call graph and among the variables of a loop."""

from collections.abc import Callable, Iterable
from math import inf
from typing import TypeVar

T = TypeVar("T")


def reachable(starts: Iterable[T], successors: Callable[[T], Iterable[T]]) -> dict[T, None]:
    """`starts` and all that they lead to, in the order found."""
    found = dict.fromkeys(starts)
    pending = list(found)
    while pending:
        for other in successors(pending.pop()):
            if other not in found:
                found[other] = None
                pending.append(other)
    return found


def components(nodes: Iterable[T], successors: Callable[[T], Iterable[T]]) -> list[list[T]]:
    """The strongly connected components, each after all that it leads to, by Tarjan's algorithm."""
    found: list[list[T]] = []
    stack: list[T] = []
    depths: dict[T, float] = {}

    def visit(node: T) -> float:
        """The least depth on the stack that `node` leads back to."""
        if node in depths:
            return depths[node]
        depth = depths[node] = len(stack)
        stack.append(node)
        lowest = min([depth, *map(visit, successors(node))])
        if lowest == depth:
            found.append(stack[depth:])
            del stack[depth:]
            depths.update(dict.fromkeys(found[-1], inf))
        return lowest if lowest < depth else inf

    for each in nodes:
        visit(each)
    return found
