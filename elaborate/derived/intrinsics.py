"""Callables with `body intrinsic`: the library's become the constants of λQ#, a user's an extern.

operation H(q : Qubit) : Unit is Adj + Ctl { body intrinsic; }  ⇒  lam(q. cmd(gateapr(q; H)))
"""

from attrs import evolve

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.elaborate.derived.build import local, prim, ret, yields
from qsharp_core.elaborate.derived.context import Lowering
from qsharp_core.elaborate.derived.specializations import Form, from_body
from qsharp_core.elaborate.inference.attributes import has_attribute
from qsharp_core.elaborate.syntax import tree
from qsharp_core.gates import Unitary
from qsharp_core.intrinsics import INTRINSICS, IntrinsicKind
from qsharp_core.types import INT, RESULT, UNIT, Arrow, Cmd

_UNITARIES = {unitary.value: unitary for unitary in Unitary}


def intrinsic(
    cx: Lowering,
    node: tree.Callable,
    params: tuple[t.Var, ...],
    simulation: t.Lam | t.Specialized | None,
    arrow: Arrow,
) -> t.Lam | t.Specialized:
    """`simulation` is the body that the source gives under `@SimulatableIntrinsic`, if any."""
    if simulation:  # Its body binds `params`, and no variable may be bound twice.
        params = tuple(evolve(var) for var in params)
    operands = tuple(local(var, var.span) for var in params)
    if node.span.source.library:
        body = _constant(node.name, operands, arrow)
    else:
        assert not isinstance(simulation, t.Specialized)
        name, noise = node.name, has_attribute(node, "NoiseIntrinsic")
        body = t.Extern(
            name.text, _kind(node), operands, simulation, noise, type=yields(arrow), span=name.span
        )
    return from_body(cx, params, Form(None, body), arrow, node.span)


def _constant(name: tree.Name, operands: tuple[t.Expr, ...], arrow: Arrow) -> t.Command:
    """The one command that an intrinsic of the library stands for, as the tables have it."""
    span = name.span
    if unitary := _UNITARIES.get(name.text):
        angle, targets = (operands[0], operands[1:]) if unitary.takes_angle else (None, operands)
        return t.Gate(unitary, angle, targets, type=UNIT, span=span)
    match kind := INTRINSICS[name.text].kind:
        case IntrinsicKind.LENGTH:
            return ret(prim(Op.LENGTH, INT, span, *operands))
        case IntrinsicKind.MEASURE | IntrinsicKind.MEASURE_AND_RESET:
            reset = kind is IntrinsicKind.MEASURE_AND_RESET
            return t.Measure(operands[0], reset=reset, type=RESULT, span=span)
        case IntrinsicKind.RESET:
            return t.Reset(operands[0], type=UNIT, span=span)
        case IntrinsicKind.REQUIRE_DISTINCT:
            return t.Distinct(operands[0], type=UNIT, span=span)
    if isinstance(arrow.result, Cmd):
        return t.Host(name.text, operands, type=arrow.result.result, span=span)
    return ret(t.Builtin(name.text, operands, type=arrow.result, span=span))


def _kind(node: tree.Callable) -> t.ExternKind:
    if node.kind is tree.CallableKind.FUNCTION:
        return t.ExternKind.FUNCTION
    if has_attribute(node, "Measurement"):
        return t.ExternKind.MEASUREMENT
    return t.ExternKind.RESET if has_attribute(node, "Reset") else t.ExternKind.GATE
