"""Ranges, subscripts and copy-and-update.

An open end is filled in from the array, so that every range of λQ# has all three of its parts:

    a[...s...]  ⇒  a[(s > 0 ? 0 | n - 1)..s..(s > 0 ? n - 1 | 0)]      where n = Length(a)
"""

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.elaborate.derived import records
from qsharp_core.elaborate.derived.build import integer, open_range, prim, project
from qsharp_core.elaborate.derived.context import Lowering
from qsharp_core.elaborate.inference import types as surface
from qsharp_core.elaborate.syntax import tree
from qsharp_core.source import Span
from qsharp_core.types import BOOL, INT, RANGE, Array


def range_(cx: Lowering, node: tree.Range) -> t.Expr:
    parts = cx.operands([part for part in (node.start, node.step, node.end) if part])
    if node.step is None:
        parts.insert(1 if node.start else 0, integer(1, node.span))
    if isinstance(kind := cx.surface_type(node), surface.OpenRangeType):
        return open_range(parts, kind.fields, node.span)
    return prim(Op.RANGE, RANGE, node.span, *parts)


def open_parts(cx: Lowering, value: t.Expr, kind: surface.OpenRangeType) -> dict[str, t.Expr]:
    """The parts of an open range by field name, each of them repeatable."""
    if isinstance(value, t.Tuple):
        return dict(zip(kind.fields, map(cx.repeatable, value.items), strict=True))
    whole = cx.repeatable(value)
    return {name: project(whole, index, value.span) for index, name in enumerate(kind.fields)}


def _closed(
    cx: Lowering, array: t.Expr, subscript: t.Expr, node: tree.Node
) -> tuple[t.Expr, t.Expr]:
    """The array and its subscript, whose source is `node`, with any open end filled in."""
    kind, span = cx.surface_type(node), node.span
    if not isinstance(kind, surface.OpenRangeType):
        return array, subscript
    array = cx.repeatable(array)
    parts = open_parts(cx, subscript, kind)
    step, zero = parts["Step"], integer(0, span)
    top = prim(Op.SUB, INT, span, prim(Op.LENGTH, INT, span, array), integer(1, span))

    def by_direction(upwards: t.Expr, downwards: t.Expr) -> t.Expr:
        if isinstance(step, t.Lit) and isinstance(step.value, int):
            return upwards if step.value > 0 else downwards
        return t.Cond(prim(Op.GT, BOOL, span, step, zero), upwards, downwards, type=INT, span=span)

    start = parts.get("Start") or by_direction(zero, top)
    end = parts.get("End") or by_direction(top, zero)
    return array, prim(Op.RANGE, RANGE, span, start, step, end)


def index(cx: Lowering, node: tree.Index) -> t.Expr:
    array, subscript = cx.operands((node.array, node.index))
    return read(cx, array, subscript, node.index, node.span)


def read(cx: Lowering, array: t.Expr, subscript: t.Expr, source: tree.Node, span: Span) -> t.Expr:
    assert isinstance(array.type, Array)
    if subscript.type is INT:
        return prim(Op.INDEX, array.type.item, span, array, subscript)
    return prim(Op.SLICE, array.type, span, *_closed(cx, array, subscript, source))


def write(
    cx: Lowering, array: t.Expr, subscript: t.Expr, source: tree.Node, new: t.Expr, span: Span
) -> t.Expr:
    if subscript.type is INT:
        return prim(Op.UPDATE, array.type, span, array, subscript, new)
    return prim(Op.UPDATE_SLICE, array.type, span, *_closed(cx, array, subscript, source), new)


def update(cx: Lowering, node: tree.Update | tree.AssignUpdate) -> t.Expr:
    """The record is evaluated last, as it is in QDK."""
    source = node.record if isinstance(node, tree.Update) else node.target
    type_ = cx.surface_type(source)
    is_array = isinstance(type_, surface.InferredArray)
    *parts, record = cx.operands(
        (node.index, node.value, source) if is_array else (node.value, source)
    )
    if not isinstance(record, t.Local):
        parts = [cx.named(part) for part in parts]
    if is_array:
        return write(cx, record, parts[0], node.index, parts[1], node.span)
    assert isinstance(node.index, tree.Path)
    return records.replace(cx.repeatable(record), type_, node.index.text, parts[0], node.span)
