"""Text to tokens, by one regular expression.

The token rules of grammars/QSharp.g4 are the definition. ANTLR's lexer for them is ten times slower
than this one, so it serves only in the test that holds the two equal. Lexing finds no faults: a
character that starts no token is an UNKNOWN one, which the parser reports when it gets there.
"""

import re
from typing import NamedTuple

from qsharp_core.elaborate.syntax.generated.QSharpParser import QSharpParser
from qsharp_core.elaborate.syntax.rules import Token

EOF = -1
NAME: int = QSharpParser.NAME
TYPE_NAME: int = QSharpParser.TYPE_NAME
INTEGER: int = QSharpParser.INTEGER
DOUBLE: int = QSharpParser.DOUBLE
STRING: int = QSharpParser.STRING
INTERPOLATED: int = QSharpParser.INTERPOLATED
COMPOUND_ASSIGN: int = QSharpParser.COMPOUND_ASSIGN
UNKNOWN: int = QSharpParser.UNKNOWN

SPELLED: dict[str, int] = {
    quoted[1:-1]: kind for kind, quoted in enumerate(QSharpParser.literalNames) if quoted[0] == "'"
}
"""The type of each keyword and punctuation mark."""
SPELLED["w/"] = QSharpParser.WITH


_WIDE_SPACE = r"\x85\xa0\u1680\u2000-\u200b\u2028\u2029\u202f\u205f\u3000\ufeff"
# Negated, because `re` takes milliseconds to compile a range as wide as Unicode.
_LETTER = rf"[^\0-@\[-^`{{-\x7f{_WIDE_SPACE}]"
_NAME = rf"{_LETTER}[^\0-/:-@\[-^`{{-\x7f{_WIDE_SPACE}]*"
_DIGITS = r"[0-9][0-9_]*"
_EXPONENT = r"(?:[eE][-+]?[0-9]+)"
_STRING = r'"(?:[^"\\]++|\\.)*+"'
_LONG_MARKS = "|".join(
    re.escape(mark) for mark in sorted(SPELLED, key=len, reverse=True) if not mark[0].isalpha()
)

# The first rule to match wins, so each comes before any that could match less of the same text.
# The type that stands beside a rule is for a text that is not in SPELLED.
_RULES = (
    (UNKNOWN, r"[(),;\[\]{}]|w/(?!/)=?"),
    (COMPOUND_ASSIGN, r"(?:[-+*/%^]|<<<|>>>|&&&|\^\^\^|\|\|\||and|or)="),
    (NAME, _NAME),
    (
        DOUBLE,
        rf"(?:{_DIGITS}(?:\.(?!\.)[0-9_]*{_EXPONENT}?|{_EXPONENT})|\.{_DIGITS}{_EXPONENT}?)i?",
    ),
    (INTEGER, rf"(?:0[bB][01_]+|0[oO][0-7_]+|0[xX][0-9a-fA-F_]+|{_DIGITS})[lL]?"),
    (STRING, _STRING),
    (INTERPOLATED, r'\$"'),
    (TYPE_NAME, f"'{_NAME}"),
    (UNKNOWN, f"{_LONG_MARKS}|."),
    (EOF, r"\Z"),
)
_TYPE_OF_GROUP = (UNKNOWN, *(kind for kind, _ in _RULES))
_TOKEN = re.compile(
    rf"(?:[\t-\r {_WIDE_SPACE}]++|//[^\n]*+)*+(?:{'|'.join(f'({rule})' for _, rule in _RULES)})",
    re.DOTALL,
)
_INTERRUPTIONS = frozenset({'$"', '"', ""})


def tokenize(text: str, start: int, end: int) -> list[Token]:
    """The tokens of `text[start:end]`, up to an EOF token or to a string that is never closed."""
    tokens: list[Token] = []
    spelled = SPELLED.get
    while True:
        for found in _TOKEN.finditer(text, start, end):
            group = found.lastindex or 0
            word = found[group]
            kind = spelled(word, _TYPE_OF_GROUP[group])
            start = found.end()
            tokens.append(Token(kind, word, start - len(word), start))
            if word in _INTERRUPTIONS:
                break
        last = tokens[-1]
        if last.type == EOF:
            return tokens
        if last.type == INTERPOLATED and (string := interpolation(text, last.start, end)):
            last.text = text[last.start : string.end]
            last.end = start = string.end
        else:
            last.type = UNKNOWN
            return [*tokens, Token(EOF, "", end, end)]


class Interpolated(NamedTuple):
    end: int
    holes: list[tuple[int, int]]
    """Where each expression starts and ends, inside its braces."""
    depth: int
    """How deeply braces nest in it."""


_IN_TEXT = re.compile(r'(?:[^"\\{]++|\\.)*+(["{])', re.DOTALL)
_IN_HOLE = re.compile(rf'(?:[^"{{}}$]++|{_STRING})*+([{{}}]|\$")', re.DOTALL)


def interpolation(text: str, start: int, end: int) -> Interpolated | None:
    """The shape of the string whose `$"` is at `start`, if it is closed before `end`."""
    holes = []
    opened = [('$"', start)]
    offset = start + 2
    braces = depth = 0
    while opened:
        in_text = opened[-1][0] == '$"'
        found = (_IN_TEXT if in_text else _IN_HOLE).match(text, offset, end)
        if found is None:
            return None
        offset = found.end()
        braces += (found[1] == "{") - (found[1] == "}")
        depth = max(depth, braces)
        if found[1] in ("{", '$"'):
            opened.append((found[1], offset))
            continue
        _, inside = opened.pop()
        if len(opened) == 1:
            holes.append((inside, offset - 1))
    return Interpolated(offset, holes, depth)
