"""Declared callables and lambdas, which both become a `Lam`, or several under a `Specialized`."""

from collections.abc import Sequence

from qsharp_core import terms as t
from qsharp_core.elaborate.derived.build import yields
from qsharp_core.elaborate.derived.context import Lowering
from qsharp_core.elaborate.derived.intrinsics import intrinsic
from qsharp_core.elaborate.derived.patterns import parameters, unpack, variable
from qsharp_core.elaborate.derived.specializations import Form, assemble, from_body
from qsharp_core.elaborate.inference.attributes import is_intrinsic
from qsharp_core.elaborate.inference.specializations import Written
from qsharp_core.elaborate.syntax import tree
from qsharp_core.types import Arrow


def declared(cx: Lowering, node: tree.Callable, arrow: Arrow) -> t.Lam | t.Specialized:
    bound, plan = parameters(cx, node.parameter), cx.typing.plan
    params = tuple(var for _, var in bound)
    written = {
        functors: _written(cx, bound, origin, arrow)
        for functors, origin in plan.items()
        if isinstance(origin, Written)
    }
    if not is_intrinsic(node):
        return assemble(cx, params, written, plan, arrow, node.span)
    simulation = assemble(cx, params, written, plan, arrow, node.span) if written else None
    return intrinsic(cx, node, params, simulation, arrow)


def lambda_(cx: Lowering, node: tree.Lambda) -> t.Expr:
    arrow, bound = cx.type_of(node), parameters(cx, node.parameter)
    assert isinstance(arrow, Arrow)
    body = _written(cx, bound, Written(node.body), arrow)
    return from_body(cx, tuple(var for _, var in bound), body, arrow, node.span)


def _written(
    cx: Lowering, bound: Sequence[tuple[tree.Pattern, t.Var]], origin: Written, arrow: Arrow
) -> Form:
    controls = variable(cx, origin.controls) if origin.controls else None
    outer = cx.begin()
    for pattern, var in bound:
        unpack(cx, pattern, var)
    body = cx.last(origin.body, yields(arrow))
    return Form(controls, cx.end(outer, body, origin.body.span))
