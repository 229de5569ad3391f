"""Conjugation.

within { U } apply { V }  ⇒  bnd(U; _. bnd(V; x. bnd(U†; _. ret x)))
"""

from qsharp_core import terms as t
from qsharp_core.elaborate.derived.build import ret
from qsharp_core.elaborate.derived.context import Lowering
from qsharp_core.elaborate.functors import invert
from qsharp_core.elaborate.syntax import tree
from qsharp_core.types import UNIT, Type


def conjugation(cx: Lowering, node: tree.Conjugation, type_: Type) -> t.Command:
    outer = cx.begin()
    within = cx.command(node.within, UNIT)
    cx.exempt.add(within)
    cx.run(within)
    result = cx.named(cx.value_of(cx.command(node.apply, type_)))
    cx.run(invert(within, cx.exempt))
    return cx.end(outer, ret(result), node.span)
