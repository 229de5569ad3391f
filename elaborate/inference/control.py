"""Blocks, branches, loops and jumps.

What jumps or fails *diverges*: it has whatever type its context wants, and so has a branch or a
body that cannot reach its end. A loop never diverges, whatever its body does.
"""

from qsharp_core.elaborate.inference import classes, errors
from qsharp_core.elaborate.inference.bindings import match
from qsharp_core.elaborate.inference.context import Barrier, Inference
from qsharp_core.elaborate.inference.types import INVALID, MetaVariable, Type, known, show
from qsharp_core.elaborate.inference.values import common
from qsharp_core.elaborate.syntax import tree
from qsharp_core.elaborate.walk import yielding_part
from qsharp_core.source import Span
from qsharp_core.types import BOOL, INT, STRING, UNIT

_FIRST_BRANCH = "the first branch has this type"


def block(cx: Inference, node: tree.Block) -> Type:
    outer, diverging = cx.diverged, cx.typing.diverging
    for part in (*node.statements, node.result) if node.result else node.statements:
        cx.diverged = False
        cx.infer(part)
        if cx.diverged:
            diverging.update((part, node))
    cx.diverged = outer or node in diverging
    final = yielding_part(node)
    return cx.types[final] if final else UNIT


def statement(cx: Inference, node: tree.ExpressionStatement) -> Type:
    cx.infer(node.expression)
    return UNIT


def item(cx: Inference, node: tree.Item) -> Type:
    return UNIT


def _value_span(node: tree.Block) -> Span:
    return (node.result or node).span


def _is_condition(cx: Inference, node: tree.Expression) -> bool:
    """False, with an error, for `a = b`: to check it as an assignment would only add more."""
    if isinstance(node, tree.Assign) and node.operator is None:
        cx.report(errors.AssignmentAsCondition(node.span))
        return False
    return True


def if_(cx: Inference, node: tree.If) -> Type:
    yielding: list[tuple[Type, Span]] = []
    for position, (condition, body) in enumerate([*node.branches, (None, node.otherwise)]):
        if condition and _is_condition(cx, condition):
            found = cx.infer_branch(condition)[0] if position else cx.infer(condition)
            cx.expect(BOOL, found, condition.span)
        if body:
            type_, diverges = cx.infer_branch(body)
            if not diverges:
                yielding.append((type_, _value_span(body)))
    if node.otherwise is None:
        for type_, span in yielding:
            _expect_unit(cx, type_, span, "an `if` without an `else`")
        return UNIT
    return common(cx, yielding, _FIRST_BRANCH) if yielding else _diverge(cx, node)


def conditional(cx: Inference, node: tree.Conditional) -> Type:
    cx.check(node.condition, BOOL)
    (then, first), (otherwise, second) = cx.infer_branch(node.then), cx.infer_branch(node.otherwise)
    cx.diverged |= first and second
    return common(cx, [(then, node.then.span), (otherwise, node.otherwise.span)], _FIRST_BRANCH)


def _expect_unit(cx: Inference, type_: Type, span: Span, where: str) -> None:
    type_ = known(type_)
    if type_ is UNIT or type_ is INVALID or isinstance(type_, MetaVariable):
        cx.expect(UNIT, type_, span)
    else:
        cx.report(errors.UnusedValue(span, where, show(type_)))


def _in_loop(cx: Inference, node: tree.Node, loop: tree.Node | Barrier) -> Type:
    outer, cx.frame.loop = cx.frame.loop, loop
    type_, _ = cx.infer_branch(node)
    cx.frame.loop = outer
    return type_


def _loop_block(cx: Inference, body: tree.Block, loop: tree.Node | Barrier) -> None:
    _expect_unit(cx, _in_loop(cx, body, loop), _value_span(body), "the body of a loop")


def _loop_condition(cx: Inference, node: tree.Expression) -> None:
    if _is_condition(cx, node):
        cx.expect(BOOL, _in_loop(cx, node, Barrier.CONDITION), node.span)


def for_(cx: Inference, node: tree.For) -> Type:
    span = node.iterable.span
    match(cx, node.pattern, classes.iterated(cx, cx.infer_branch(node.iterable)[0], span), span)
    _loop_block(cx, node.body, node)
    return UNIT


def while_(cx: Inference, node: tree.While) -> Type:
    _loop_condition(cx, node.condition)
    _loop_block(cx, node.body, node)
    return UNIT


def repeat(cx: Inference, node: tree.Repeat) -> Type:
    _loop_block(cx, node.body, Barrier.CLASSIC_REPEAT if cx.classic else node)
    _loop_condition(cx, node.until)
    if node.fixup:
        _loop_block(cx, node.fixup, Barrier.FIXUP)
    return UNIT


def conjugation(cx: Inference, node: tree.Conjugation) -> Type:
    """Nothing may keep the `within` block from being undone, or change what undoing it does."""
    frame = cx.frame
    if frame.is_operation:
        cx.conjugations.append(node)
    else:
        cx.report_once(
            frame, errors.Impure(node.span._replace(end=node.within.span.start), "use `within`")
        )
    mark = len(frame.reads)
    _expect_unit(cx, cx.infer_branch(node.within)[0], _value_span(node.within), "a `within` block")
    outer = frame.loop, frame.frozen
    frame.loop, frame.frozen = Barrier.APPLY, (frame.frozen or {}) | dict(frame.reads[mark:])
    type_ = cx.infer(node.apply)
    frame.loop, frame.frozen = outer
    return type_


def parallel(cx: Inference, node: tree.Parallel) -> Type:
    if node.limit:
        cx.check(node.limit, INT)
    return cx.infer(node.body)


def _diverge(cx: Inference, node: tree.Node) -> Type:
    cx.diverged = True
    return cx.fresh(node.span, diverges=True)


def return_(cx: Inference, node: tree.Return) -> Type:
    cx.check(node.value, cx.frame.output, cx.frame.declared_output)
    if cx.frame.frozen is not None:
        cx.report(errors.MisplacedJump(node.span, "return", "in an `apply` block"))
    return _diverge(cx, node)


def fail(cx: Inference, node: tree.Fail) -> Type:
    cx.check(node.message, STRING)
    return _diverge(cx, node)


def jump(cx: Inference, node: tree.Break | tree.Continue) -> Type:
    loop = cx.frame.loop
    if isinstance(loop, Barrier):
        keyword = "break" if isinstance(node, tree.Break) else "continue"
        cx.report(errors.MisplacedJump(node.span, keyword, loop.value))
    elif isinstance(node, tree.Continue):
        cx.typing.continued.add(loop)
    return _diverge(cx, node)
