"""Interpolated strings.

$"a{e}b"  ⇒  "a" + show(e) + "b"
"""

from collections.abc import Sequence

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.elaborate.derived.build import integer, prim
from qsharp_core.elaborate.derived.context import Lowering
from qsharp_core.elaborate.derived.slices import open_parts
from qsharp_core.elaborate.inference.types import OpenRangeType
from qsharp_core.elaborate.syntax import tree
from qsharp_core.source import Span
from qsharp_core.types import BOOL, STRING


def interpolation(cx: Lowering, node: tree.Interpolation) -> t.Expr:
    values = iter(cx.operands([part for part in node.parts if not isinstance(part, str)]))
    pieces: list[str | t.Expr] = []
    for part in node.parts:
        if isinstance(part, str):
            pieces.append(part)
        elif isinstance(kind := cx.surface_type(part), OpenRangeType):
            pieces.append(_open_range(open_parts(cx, next(values), kind), part.span))
        else:
            pieces.append(next(values))
    return _joined(pieces, node.span)


def _joined(pieces: Sequence[str | t.Expr], span: Span) -> t.Expr:
    first, *rest = [_text(piece, span) for piece in pieces or [""]]
    for text in rest:
        first = prim(Op.ADD, STRING, span, first, text)
    return first


def _text(piece: str | t.Expr, span: Span) -> t.Expr:
    if isinstance(piece, str):
        return t.Lit(piece, type=STRING, span=span)
    return piece if piece.type is STRING else prim(Op.SHOW, STRING, piece.span, piece)


def _open_range(parts: dict[str, t.Expr], span: Span) -> t.Expr:
    """As it would be written: `1...`, `...2..9`, `...-1...`."""
    start, step, end = parts.get("Start"), parts["Step"], parts.get("End")
    short: list[str | t.Expr] = [start, "..."] if start else ["...", end or ""]
    head: list[str | t.Expr] = [start, ".."] if start else ["..."]
    tail: list[str | t.Expr] = ["..", end] if end else ["..."]
    by_one = prim(Op.EQ, BOOL, span, step, integer(1, span))
    long = _joined([*head, step, *tail], span)
    return t.Cond(by_one, _joined(short, span), long, type=STRING, span=span)
