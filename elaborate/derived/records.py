"""Structs and newtypes, which are their underlying tuples.

N(e) ⇒ e        e! ⇒ e        e.f ⇒ the projections that lead to f
e w/ f <- v ⇒ the tuple e, rebuilt along the way to f
"""

from collections.abc import Sequence

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.elaborate.derived.build import local, open_range, prim, project, ret, tuple_of
from qsharp_core.elaborate.derived.context import Lowering, temporary
from qsharp_core.elaborate.inference import types as surface
from qsharp_core.elaborate.syntax import tree
from qsharp_core.source import Span
from qsharp_core.types import INT, RANGE, Arrow, Product, Type

_RANGE_FIELDS = {"Start": Op.RANGE_START, "Step": Op.RANGE_STEP, "End": Op.RANGE_END}


def constructor(type_: Type, span: Span) -> t.Lam:
    """A constructor that is passed around, and not called at once, is the identity."""
    assert isinstance(type_, Arrow)
    fields = temporary("fields", type_.param, span)
    return t.Lam((fields,), ret(local(fields, span)), type=type_, span=span)


def unwrap(cx: Lowering, node: tree.Unwrap) -> t.Expr:
    return cx.expression(node.operand)


def field(cx: Lowering, node: tree.Field) -> t.Expr:
    record = cx.expression(node.record)
    return select(record, cx.surface_type(node.record), node.name.text, node.span)[0]


def select(
    value: t.Expr, record: surface.Type, name: str, span: Span
) -> tuple[t.Expr, surface.Type]:
    """The field `name` of a value whose Q# type is `record`, with the Q# type of that field."""
    record = surface.known(record)
    if isinstance(record, surface.Named):
        path, type_ = record.fields[name]
        for index in path:
            value = project(value, index, span)
        return value, type_
    if isinstance(record, surface.OpenRangeType):
        return project(value, record.fields.index(name), span), INT
    return prim(_RANGE_FIELDS[name], INT, span, value), INT


def replace(value: t.Expr, record: surface.Type, name: str, new: t.Expr, span: Span) -> t.Expr:
    """`value`, which must be repeatable, with `new` for its field `name`."""
    if isinstance(record, surface.Named):
        return _rebuilt(value, record.fields[name].path, new, span)
    if isinstance(record, surface.OpenRangeType):
        fields = record.fields
        items = [new if each == name else project(value, i, span) for i, each in enumerate(fields)]
        return open_range(items, fields, span)
    parts = [
        new if each == name else prim(op, INT, span, value) for each, op in _RANGE_FIELDS.items()
    ]
    return prim(Op.RANGE, RANGE, span, *parts)


def _rebuilt(whole: t.Expr, path: Sequence[int], new: t.Expr, span: Span) -> t.Expr:
    if not path:
        return new
    assert isinstance(whole.type, Product)
    items: list[t.Expr] = [project(whole, index, span) for index in range(len(whole.type.items))]
    items[path[0]] = _rebuilt(items[path[0]], path[1:], new, span)
    return tuple_of(items, span)


def new_struct(cx: Lowering, node: tree.NewStruct) -> t.Expr:
    """The fields are evaluated in the order in which they are written, after the copy."""
    record = cx.surface_type(node)
    assert isinstance(record, surface.Named)
    copies = [cx.named(cx.expression(node.copy))] if node.copy else []
    values = cx.operands([each.value for each in node.fields])
    positions = [record.fields[each.name.text].path[0] for each in node.fields]
    if positions != sorted(positions):
        values = [cx.named(value) for value in values]
    given = dict(zip(positions, values, strict=True))
    count = len(record.fields)
    return tuple_of(
        [given.get(i) or project(copies[0], i, node.span) for i in range(count)], node.span
    )
