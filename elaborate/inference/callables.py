"""A callable as a whole: its parameters, its functors, and each body against its output."""

from qsharp_core.diagnostics import Label
from qsharp_core.elaborate.inference import errors
from qsharp_core.elaborate.inference.attributes import is_intrinsic
from qsharp_core.elaborate.inference.bindings import declare, match
from qsharp_core.elaborate.inference.context import Inference
from qsharp_core.elaborate.inference.functors import check_generation
from qsharp_core.elaborate.inference.specializations import Written, plan_of
from qsharp_core.elaborate.inference.types import (
    INVALID,
    QUBITS,
    InferredTuple,
    MetaVariable,
    Type,
    known,
    show,
)
from qsharp_core.elaborate.syntax import tree
from qsharp_core.types import UNIT


def infer_callable(cx: Inference, node: tree.Callable) -> None:
    arrow = cx.scheme.arrow
    if arrow.supports:
        _check_functors(cx, node)
    cx.typing.plan = plan_of(node, arrow.supports, cx.report)
    cx.frame.declared_output = Label(node.output.span, "the declared result")
    _parameters(cx, node.parameter, arrow.input)
    for origin in cx.typing.plan.values():
        if isinstance(origin, Written):
            if origin.controls:
                match(cx, origin.controls, QUBITS, origin.controls.span)
            _body(cx, node, origin.body)
    cx.finish(lenient=cx.classic)
    if not cx.failed:
        check_generation(cx, node)


def _check_functors(cx: Inference, node: tree.Callable) -> None:
    arrow, span = cx.scheme.arrow, node.name.span
    if not arrow.is_operation:
        cx.report(errors.Impure(span, "support functors"))
    elif arrow.output is not UNIT and arrow.output is not INVALID:
        cx.report(errors.FunctorOutput(node.output.span, show(arrow.output)))
    elif is_intrinsic(node) and not span.source.library:
        cx.report(errors.IntrinsicWithFunctors(span))


def _parameters(cx: Inference, pattern: tree.Pattern, type_: Type) -> None:
    declare(cx, pattern, type_)
    if isinstance(pattern, tree.TuplePattern) and isinstance(type_, InferredTuple):
        for item, part in zip(pattern.items, type_.items, strict=True):
            _parameters(cx, item, part)


def _body(cx: Inference, node: tree.Callable, body: tree.Expression) -> None:
    assert isinstance(body, tree.Block)
    type_, diverges = cx.infer_branch(body)
    output = known(cx.frame.output)
    if diverges:
        return
    if known(type_) is UNIT and not (output in (UNIT, INVALID) or isinstance(output, MetaVariable)):
        end = body.span._replace(start=body.span.end - 1)
        labels = (Label(node.output.span, "the declared result"),)
        cx.report(errors.NoResult(end, node.name.text, show(output), labels=labels))
    else:
        cx.expect(output, type_, (body.result or body).span, cx.frame.declared_output)
