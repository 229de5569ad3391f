"""Shorthand for building terms whose types follow from their parts."""

from collections.abc import Sequence

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.source import Span
from qsharp_core.types import BOOL, INT, UNIT, Arrow, Cmd, Product, Type


def triv(span: Span) -> t.Triv:
    return t.Triv(type=UNIT, span=span)


def integer(value: int, span: Span) -> t.Lit:
    return t.Lit(value, type=INT, span=span)


def boolean(value: bool, span: Span) -> t.Lit:
    return t.Lit(value, type=BOOL, span=span)


def local(var: t.Var, span: Span) -> t.Local:
    return t.Local(var, type=var.type, span=span)


def prim(op: Op, type_: Type, span: Span, *operands: t.Expr) -> t.Prim:
    return t.Prim(op, operands, type=type_, span=span)


def tuple_of(items: Sequence[t.Expr], span: Span) -> t.Expr:
    if not items:
        return triv(span)
    return t.Tuple(tuple(items), type=Product(tuple([item.type for item in items])), span=span)


def open_range(parts: Sequence[t.Expr], fields: tuple[str, ...], span: Span) -> t.Tuple:
    return t.Tuple(tuple(parts), fields, type=Product((INT,) * len(parts)), span=span)


def argument_of(items: Sequence[t.Expr], span: Span) -> t.Expr:
    """An argument list, in which a single item stands for itself."""
    return items[0] if len(items) == 1 else tuple_of(items, span)


def project(whole: t.Expr, index: int, span: Span) -> t.Proj:
    assert isinstance(whole.type, Product)
    return t.Proj(whole, index, type=whole.type.items[index], span=span)


def ret(value: t.Expr) -> t.Ret:
    return t.Ret(value, type=value.type, span=value.span)


def done(span: Span) -> t.Ret:
    return ret(triv(span))


def seq(steps: Sequence[t.Step], last: t.Command, span: Span) -> t.Command:
    return t.Seq(tuple(steps), last, type=last.type, span=span) if steps else last


def apply(callee: t.Expr, argument: t.Expr, span: Span) -> t.Command:
    """The command that calls a function or runs an operation."""
    result = t.arrow_of(callee).result
    call = t.Ap(callee, argument, type=result, span=span)
    return t.Run(call, type=result.result, span=span) if isinstance(result, Cmd) else ret(call)


def yields(callable_type: Arrow) -> Type:
    """What a function returns, or what the command of an operation yields."""
    result = callable_type.result
    return result.result if isinstance(result, Cmd) else result
