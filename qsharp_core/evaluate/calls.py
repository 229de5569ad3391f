"""Calls of operations and gates, with as much of the guard as each one needs.

Every controlled call must keep its controls apart from its argument. Two kinds need no check of
their own. A gate checks all its operands anyway. And controls that `controlled distribute` hands
down were checked against the caller's argument, from which alone the callee's can have come,
unless the caller is a lambda that has captured qubits.
"""

import ast
from collections.abc import Sequence
from functools import reduce
from itertools import combinations

from attrs import evolve

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.evaluate import python as py
from qsharp_core.evaluate.expressions import DEPTH, Expressions
from qsharp_core.evaluate.guard import checked_controls
from qsharp_core.evaluate.values import Closure
from qsharp_core.source import Span
from qsharp_core.types import QUBITS, Functors

_MOST_COMPARED = 3
"""Up to this many operands of a gate are compared pair by pair, in the translated code itself."""


def operation_call(call: t.Ap, within: Expressions) -> ast.expr:
    known = within.known_callee(call.callee)
    if known and not known.controls:
        return within.apply(call.callee, call.argument, call.span)
    checked_already = _has_distributed_controls(call) and not within.captures_qubits
    if known and (split := _split_controls(known.controls, call.argument)):
        return _controlled_call(known, *split, checked_already, call.span, within)
    extra = [py.constant(True)] if checked_already else []
    return within.apply_closure(call.callee, call.argument, call.span, *extra)


def _controlled_call(
    callee: Closure,
    layers: list[t.Expr],
    argument: t.Expr,
    outermost_checked: bool,
    span: Span,
    within: Expressions,
) -> ast.expr:
    """Call a known operation directly, with one array of controls for each `Controlled`."""
    primitive = _primitive_gate(callee)
    if primitive and span.source.library:
        # This makes `CNOT` one Python call. The user's own calls stay, as a program may count them.
        parts = argument.items if isinstance(argument, t.Tuple) else (argument,)
        if len(parts) == len(primitive.targets) + primitive.unitary.takes_angle:
            return gate(_applied(primitive, callee.adjoint, layers, parts, span), within)
    arrays, value = within.each(layers), within.expression(argument)
    trusted = len(arrays) if primitive else int(outermost_checked)
    if arrays[trusted:]:
        first, value = within.named(value)
        arrays[trusted:] = [within.call(span, checked_controls, _sum(arrays[trusted:]), first)]
    within.makes_calls = True
    function = py.load(callee.routine.name(callee.functors))
    return py.at(within.site(span), py.call(function, py.load(DEPTH), _sum(arrays), value))


def _applied(
    primitive: t.Gate, adjoint: bool, layers: list[t.Expr], parts: Sequence[t.Expr], span: Span
) -> t.Gate:
    """`primitive` with these controls and these operands in place of its parameters."""
    controls = reduce(lambda a, b: t.Prim(Op.ADD, (a, b), type=QUBITS, span=span), layers)
    angle = parts[0] if primitive.angle else None
    targets = tuple(parts[1:] if angle else parts)
    if adjoint and angle:
        angle = t.Prim(Op.NEG, (angle,), type=angle.type, span=span)
    unitary = primitive.unitary.inverse if adjoint else primitive.unitary
    return evolve(
        primitive, unitary=unitary, angle=angle, targets=targets, controls=controls, span=span
    )


# gateapr(qloc[q]; U) ↦ gateap[q](U), and likewise ctrlapr
def gate(term: t.Gate, within: Expressions) -> ast.expr:
    """The machine's own `gate` where the operands are seen to differ, and else the guarded one."""
    unitary, runtime = within.refer(term.unitary), within.runtime
    angle = within.expression(term.angle) if term.angle else py.constant(None)
    listed = term.controls.items if isinstance(term.controls, t.ArrayOf) else ()
    qubits = [*listed, *term.targets]

    def guarded() -> ast.expr:
        controls = within.expression(term.controls) if term.controls else py.constant(())
        targets = within.each(term.targets)
        return within.call(term.span, runtime.joint_gate, unitary, angle, controls, *targets)

    # Only a variable can be read again, for a comparison, at no cost and with no effect.
    repeatable = all(isinstance(each, t.Local) for each in qubits)
    if (term.controls and not listed) or not repeatable or len(qubits) > _MOST_COMPARED:
        return guarded()
    ids = [qubit_id(each, term.span, within) for each in qubits]
    operands = py.tuple_of(ids[len(listed) :]), py.tuple_of(ids[: len(listed)])
    direct = within.call(term.span, runtime.machine.gate, unitary, angle, *operands)
    differ = [py.compare(a, ast.IsNot(), b) for a, b in combinations(within.each(qubits), 2)]
    return py.choose(py.all_of(differ), direct, guarded()) if differ else direct


def qubit_id(qubit: t.Expr, span: Span, within: Expressions) -> ast.expr:
    """It is a fault at `span` if the qubit has been released."""
    return py.at(within.site(span), py.attribute(within.expression(qubit), "id"))


def _primitive_gate(callee: Closure) -> t.Gate | None:
    """The gate that `callee` is, if it is one of the library's intrinsics such as `H`."""
    term = callee.routine.term
    if isinstance(term, t.Specialized):
        body = term.form(Functors.NONE).body
        if isinstance(body, t.Gate):
            return body
    return None


def _split_controls(count: int, argument: t.Expr) -> tuple[list[t.Expr], t.Expr] | None:
    """`(c₁, (c₂, x))` as `[c₁, c₂]` and `x`, if the tuples are written out."""
    layers = []
    for _ in range(count):
        if not isinstance(argument, t.Tuple):
            return None
        controls, argument = argument.items
        layers.append(controls)
    return layers, argument


def _has_distributed_controls(call: t.Ap) -> bool:
    """Whether elaboration added the outermost controls, which it gives the span of the call."""
    match call:
        case t.Ap(t.Controlled(), t.Tuple((t.Local(var) as controls, _))):
            return var.generated and controls.span == call.span
    return False


def _sum(arrays: Sequence[ast.expr]) -> ast.expr:
    return reduce(lambda left, right: py.binary(left, ast.Add(), right), arrays)
