"""The types of calls, partial applications, functors and lambdas. Functions are kept pure here."""

from attrs import evolve

from qsharp_core.elaborate.inference import errors
from qsharp_core.elaborate.inference.bindings import bind
from qsharp_core.elaborate.inference.config_values import config_value
from qsharp_core.elaborate.inference.context import CallableFrame, Inference
from qsharp_core.elaborate.inference.solver import provides
from qsharp_core.elaborate.inference.types import (
    INVALID,
    QUBITS,
    InferredArrow,
    InferredTuple,
    MetaVariable,
    Type,
    UnknownFunctors,
    known,
    show,
    tuple_of,
)
from qsharp_core.elaborate.syntax import tree
from qsharp_core.elaborate.walk import has_hole
from qsharp_core.types import UNIT, Functors


def call(cx: Inference, node: tree.Call) -> Type:
    """A call has its callee's output type, and a partial application awaits its holes."""
    if cx.symbols.get(node.callee) is cx.config_value:
        return config_value(cx, node)
    callee, frame = cx.infer(node.callee), cx.frame
    holes = _argument(cx, node.argument) if has_hole(node.argument) else None
    if holes is None:
        cx.infer(node.argument)

    def rule(arrow: Type) -> Type:
        if not isinstance(arrow, InferredArrow):
            return cx.report(errors.NotCallable(node.callee.span, show(arrow)))
        _pass(cx, node.argument, arrow.input, node.callee)
        if holes is not None:
            return evolve(arrow, input=holes)
        if arrow.is_operation and not frame.is_operation:
            cx.report_once(frame, errors.Impure(node.span, "call an operation"))
        return arrow.output

    return cx.when_known(callee, node.span, rule)


def _argument(cx: Inference, node: tree.Expression) -> Type | None:
    """Infer an argument that may have holes. The result is the type of what would fill them."""
    if isinstance(node, tree.Hole):
        cx.types[node] = cx.fresh(node.span)
        return cx.types[node]
    if not isinstance(node, tree.Tuple):
        cx.infer(node)
        return None
    holes = [hole for item in node.items if (hole := _argument(cx, item)) is not None]
    cx.types[node] = tuple_of([cx.types[item] for item in node.items])
    if not holes:
        return None
    return holes[0] if len(holes) == 1 else InferredTuple(tuple(holes))


def _pass(
    cx: Inference, argument: tree.Expression, parameter: Type, callee: tree.Node | None
) -> None:
    """Match item by item where both are tuples, so that an error points at the one at fault."""
    parameter = known(parameter)
    if isinstance(argument, tree.Tuple) and isinstance(parameter, InferredTuple):
        if len(argument.items) == len(parameter.items):
            for item, part in zip(argument.items, parameter.items, strict=True):
                _pass(cx, item, part, None)
            return
    elif parameter is cx.types[argument]:
        return
    wanted, found = _count(parameter), _count(known(cx.types[argument]))
    if callee and wanted is not None and found is not None and wanted != found:
        name = f"`{callee.span.text}`" if isinstance(callee, tree.Path) else "this callable"
        takes = "1 argument" if wanted == 1 else f"{wanted} arguments"
        cx.report(errors.ArgumentCount(argument.span, name, takes, found, show(parameter)))
    else:
        cx.expect(parameter, cx.types[argument], argument.span)


def _count(type_: Type) -> int | None:
    """How many arguments a value of this type amounts to, if that is clear."""
    if isinstance(type_, InferredTuple):
        return len(type_.items)
    if type_ is INVALID or isinstance(type_, MetaVariable):
        return None
    return 0 if type_ is UNIT else 1


def functor_application(cx: Inference, node: tree.FunctorApplication) -> Type:
    functor = Functors.ADJ if node.functor is tree.Functor.ADJ else Functors.CTL

    def rule(arrow: Type) -> Type:
        if not (
            isinstance(arrow, InferredArrow)
            and arrow.is_operation
            and provides(arrow.functors, functor)
        ):
            return cx.report(errors.missing_functor(node.operand.span, show(arrow), functor))
        if functor is Functors.ADJ:
            return arrow
        return evolve(arrow, input=InferredTuple((QUBITS, arrow.input)))

    return cx.when_known(cx.infer(node.operand), node.span, rule)


def lambda_(cx: Inference, node: tree.Lambda) -> Type:
    """An operation lambda supports the functors that its uses ask for, and no more."""
    is_operation = node.kind is tree.CallableKind.OPERATION
    output = cx.fresh(node.body.span)
    outer, cx.frame = cx.frame, CallableFrame(is_operation, output)
    input_ = bind(cx, node.parameter, None)
    body, diverges = cx.infer_branch(node.body)
    if diverges:
        cx.typing.diverging.add(node.body)
        body = cx.fresh(node.body.span, diverges=True)
    cx.expect(output, body, node.body.span)
    cx.frame = outer
    if not is_operation:
        return InferredArrow(False, input_, output)
    cx.operation_lambdas.append(node)
    return InferredArrow(True, input_, output, UnknownFunctors())
