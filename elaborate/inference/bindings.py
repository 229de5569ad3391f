"""Patterns, `let`, `use`, and assignment with its rules of mutability."""

from qsharp_core.diagnostics import Label
from qsharp_core.elaborate.inference import errors, values
from qsharp_core.elaborate.inference.context import Inference
from qsharp_core.elaborate.inference.operators import apply_operator
from qsharp_core.elaborate.inference.types import (
    INVALID,
    QUBITS,
    InferredTuple,
    Type,
    known,
    tuple_of,
)
from qsharp_core.elaborate.scopes import LocalSymbol
from qsharp_core.elaborate.syntax import tree
from qsharp_core.source import Span
from qsharp_core.types import INT, QREF, UNIT


def bind(cx: Inference, pattern: tree.Pattern, value: Type | None) -> Type:
    """Give each name in `pattern` its annotation, else its part of `value`, else an unknown."""
    type_: Type
    if isinstance(pattern, tree.TuplePattern):
        whole = None if value is None else known(value)
        parts: list[Type | None] = [INVALID if whole is INVALID else None] * len(pattern.items)
        if isinstance(whole, InferredTuple) and len(whole.items) == len(parts):
            parts = list(whole.items)
        type_ = tuple_of([bind(cx, *pair) for pair in zip(pattern.items, parts, strict=True)])
    elif pattern.type:
        type_ = cx.reader.read(pattern.type)
    else:
        type_ = cx.fresh(pattern.span) if value is None else value
    declare(cx, pattern, type_)
    return type_


def declare(cx: Inference, pattern: tree.Pattern, type_: Type) -> None:
    cx.types[pattern] = type_
    if isinstance(local := cx.symbols.get(pattern), LocalSymbol):
        cx.locals[local] = type_
        if local.mutable:
            cx.frame.mutables.add(local)


def match(cx: Inference, pattern: tree.Pattern, value: Type, span: Span) -> None:
    """Bind `pattern` to a value, at `span`, whose type is `value`."""
    if (type_ := bind(cx, pattern, value)) is not value:
        cx.expect(type_, value, span, Label(pattern.span, "bound to this"))


def let(cx: Inference, node: tree.Let) -> Type:
    match(cx, node.pattern, cx.bounded(cx.infer(node.value), node.value.span), node.value.span)
    return UNIT


def use(cx: Inference, node: tree.Use) -> Type:
    if not cx.frame.is_operation:
        cx.report_once(cx.frame, errors.Impure(node.qubits.span, "allocate qubits"))
    match(cx, node.pattern, cx.infer(node.qubits), node.qubits.span)
    return cx.infer(node.body) if node.body else UNIT


def qubits(cx: Inference, node: tree.Qubits) -> Type:
    if isinstance(node, tree.QubitTuple):
        return tuple_of([cx.infer(item) for item in node.items])
    if isinstance(node, tree.SingleQubit):
        return QREF
    cx.check(node.size, INT)
    return QUBITS


def assign(cx: Inference, node: tree.Assign) -> Type:
    if node.operator is None:
        target = _target(cx, node.target)
        cx.check(node.value, target, Label(node.target.span, "assigned to this"))
    else:
        result = apply_operator(cx, node.operator, node.target, node.value)
        cx.expect(cx.types[node.target], result, node.value.span)
    if node.operator is None and not isinstance(node.target, tree.Index):
        _replace(cx, node.target)
    else:
        _mutable(cx, _without_subscripts(node.target))
    return UNIT


def _without_subscripts(target: tree.Expression) -> tree.Expression:
    while isinstance(target, tree.Index):
        target = target.array
    return target


def assign_update(cx: Inference, node: tree.AssignUpdate) -> Type:
    values.update(cx, node)
    _mutable(cx, node.target)
    return UNIT


def _target(cx: Inference, node: tree.Expression) -> Type:
    if isinstance(node, tree.Hole):
        cx.types[node] = cx.fresh(node.span)
    elif isinstance(node, tree.Tuple):
        cx.types[node] = tuple_of([_target(cx, item) for item in node.items])
    else:
        cx.infer(node)
    return cx.types[node]


def _replace(cx: Inference, target: tree.Expression) -> None:
    """Check the target of a plain `=`, the only assignment that QDK keeps out of `apply`."""
    if isinstance(target, tree.Tuple):
        for item in target.items:
            _replace(cx, item)
    elif not isinstance(target, tree.Hole):
        variable = _without_subscripts(target) if cx.classic else target
        local, frozen = _mutable(cx, variable), cx.frame.frozen
        if local and frozen and local in frozen:
            read = Label(frozen[local].span, "read here, and again to undo this block")
            cx.report(errors.AssignedInApply(target.span, local.name, labels=(read,)))


def _mutable(cx: Inference, node: tree.Expression) -> LocalSymbol | None:
    """The mutable variable that `node` must be."""
    local = cx.symbols.get(node)
    if not (
        isinstance(node, tree.Path) and isinstance(local, LocalSymbol) and len(node.parts) == 1
    ):
        if not cx.failed:
            cx.report(errors.Unassignable(node.span))
        return None
    if not local.mutable:
        bound = Label(local.span, "bound here")
        cx.report_once(local, errors.Immutable(node.span, local.name, labels=(bound,)))
    return local
