"""τ₁ <: τ₂. An operation may stand where fewer functors are asked for; nothing else is coerced."""

from qsharp_core.printer import show_type
from qsharp_core.source import Span
from qsharp_core.types import Array, Arrow, Cmd, Product, Type


class IllTyped(Exception):
    def __init__(self, span: Span, reason: str) -> None:
        super().__init__(f"{span.source.name}:{span.line}: {reason}, at `{span.text[:60]}`")


def require(condition: object, span: Span, reason: str) -> None:
    if not condition:
        raise IllTyped(span, reason)


def expect(found: Type, wanted: Type, span: Span) -> None:
    if not is_subtype(found, wanted):
        raise IllTyped(span, f"expected {show_type(wanted)}, found {show_type(found)}")


def is_subtype(small: Type, large: Type) -> bool:
    match small, large:
        case Product(left), Product(right):
            return len(left) == len(right) and all(map(is_subtype, left, right))
        case (Array(inner), Array(outer)) | (Cmd(inner), Cmd(outer)):
            return is_subtype(inner, outer)
        case Arrow(), Arrow():
            return (
                large.functors in small.functors
                and is_subtype(large.param, small.param)
                and is_subtype(small.result, large.result)
            )
        case _:
            return small == large
