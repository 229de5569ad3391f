"""The values of literals."""

import re

from qsharp_core.diagnostics import Rejected
from qsharp_core.elaborate.syntax import lexer
from qsharp_core.elaborate.syntax.errors import Malformed
from qsharp_core.elaborate.syntax.rules import Token
from qsharp_core.elaborate.syntax.tree import Literal, LiteralKind
from qsharp_core.source import Span

_SAFE_DIGITS = 19  # Any number with fewer decimal digits fits an `Int`.
_RADIXES = {"0b": 2, "0o": 8, "0x": 16}
_ESCAPES = {"\\": "\\", '"': '"', "n": "\n", "r": "\r", "t": "\t"}
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)


def literal(token: Token, span: Span) -> Literal:
    text = token.text
    if token.type == lexer.INTEGER:
        if len(text) < _SAFE_DIGITS and text.isdigit():
            return Literal(span, LiteralKind.INT, int(text))
        return _integer(text.replace("_", "").lower(), span)
    if token.type == lexer.DOUBLE:
        kind = LiteralKind.IMAGINARY if text[-1] == "i" else LiteralKind.DOUBLE
        return Literal(span, kind, float(text.replace("_", "").removesuffix("i")))
    if token.type == lexer.STRING:
        value = _ESCAPE.sub(lambda escape: _unescape(escape, span), text)
        return Literal(span, LiteralKind.STRING, value[1:-1])
    if text in ("true", "false"):
        return Literal(span, LiteralKind.BOOL, text == "true")
    return Literal(span, LiteralKind.RESULT if text in ("Zero", "One") else LiteralKind.PAULI, text)


def _integer(text: str, span: Span) -> Literal:
    digits = text.removesuffix("l")
    radix = _RADIXES.get(digits[:2])
    value = int("0" + digits[2:], radix) if radix else _decimal(digits)
    if digits != text:
        return Literal(span, LiteralKind.BIG_INT, value)
    if value > 2**63:
        advice = "an `Int` has 64 bits; end the number with `L` to make it a `BigInt`"
        raise Rejected(Malformed(span, "this number is too large for an `Int`", advice))
    return Literal(span, LiteralKind.INT, -value if value == 2**63 else value)


def _decimal(digits: str) -> int:
    """By halves, because `int` may refuse more than 640 decimal digits."""
    if len(digits) <= 640:
        return int(digits)
    half = len(digits) // 2
    scale: int = 10**half
    return _decimal(digits[:-half]) * scale + _decimal(digits[-half:])


def _unescape(escape: re.Match[str], string: Span) -> str:
    if escape[1] in _ESCAPES:
        return _ESCAPES[escape[1]]
    span = Span(string.source, string.start + escape.start(), string.start + escape.end())
    advice = r"the escapes are `\\`, `\"`, `\n`, `\r` and `\t`"
    raise Rejected(Malformed(span, "unknown escape in a string", advice))
