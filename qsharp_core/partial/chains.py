"""Recognizes code that cannot be made shorter, so that no time goes into trying.

A large program is shortened by keeping its loops and by sharing its repeated calls. A *chain* has
neither: it holds no loop, and each callable in it makes at most one call that is not small. The
usual chain is a linear recursion:

    operation Down(n : Int, q : Qubit) : Unit { if n > 0 { H(q); Down(n - 1, q); T(q); } }
"""

from collections.abc import Callable
from math import inf

from qsharp_core import terms as t
from qsharp_core.partial.functions import SMALLEST_SHARED
from qsharp_core.traverse import children, walk


class Chains:
    def __init__(self) -> None:
        self._answers: dict[t.Node, bool] = {}
        self._sizes: dict[t.Node, float] = {}

    def is_chain(self, root: t.Node) -> bool:
        """Whether the callable `root`, with all that it can reach, is a chain."""
        if root not in self._answers:
            self._answers[root] = self._explore(root)
        return self._answers[root]

    def _explore(self, root: t.Node) -> bool:
        seen, pending = {root}, [root]
        while pending:
            term = pending.pop()
            if _worst_path(term, self._large_calls) > 1:
                return False
            named = {node.definition.value for node in walk(term) if isinstance(node, t.Global)}
            pending += named - seen
            seen |= named
        return True

    def _large_calls(self, node: t.Node) -> float:
        return isinstance(node, t.Ap) and self._instructions(node) >= SMALLEST_SHARED

    def _instructions(self, node: t.Node) -> float:
        """About how many instructions `node` leaves, apart from those of its children."""
        if not isinstance(node, t.Ap):
            return isinstance(node, t.Gate | t.Measure | t.Reset | t.Extern | t.Host | t.Prim)
        callee = _callee(node)
        assert callee is not None
        if callee not in self._sizes:
            self._sizes[callee] = inf  # A recursive call finds this.
            self._sizes[callee] = _worst_path(callee, self._instructions)
        return self._sizes[callee]


def _worst_path(node: t.Node, cost: Callable[[t.Node], float]) -> float:
    """The largest sum of `cost` along a path through `node`.

    It is infinite if there is a loop, or a call of a callable that the text does not name.
    """
    match node:
        case t.For() | t.While():
            return inf
        case t.Ap() if _callee(node) is None:
            return inf
        case t.If() | t.Cond():
            arms = (_worst_path(arm, cost) for arm in (node.then, node.otherwise))
            return _worst_path(node.test, cost) + max(arms)
        case t.Specialized():
            return max(_worst_path(form, cost) for form in children(node))
    return cost(node) + sum(_worst_path(child, cost) for child in children(node))


def _callee(call: t.Ap) -> t.Node | None:
    callee = call.callee
    while isinstance(callee, t.Adjoint | t.Controlled):
        callee = callee.operation
    return callee.definition.value if isinstance(callee, t.Global) else None
