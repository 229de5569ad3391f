"""Puts the place where the parser stopped into a user's words.

The parser knows only a token and the rule that it was in. From those, this says what was wanted,
and recognises the habits of other languages, and of the oldest Q#, to say what to write.
"""

import unicodedata
from typing import NamedTuple

from qsharp_core.diagnostics import Diagnostic
from qsharp_core.elaborate.syntax import lexer
from qsharp_core.elaborate.syntax.errors import Malformed, MissingSemicolon, Obsolete, Unexpected
from qsharp_core.elaborate.syntax.lexer import EOF, NAME, SPELLED, UNKNOWN
from qsharp_core.elaborate.syntax.recovery import starts_line
from qsharp_core.elaborate.syntax.rules import Token
from qsharp_core.source import Source, Span


class ParserState(NamedTuple):
    source: Source
    tokens: list[Token]
    at: int
    rule: str
    """The innermost rule of the grammar."""

    def word(self, offset: int) -> str:
        """The text of the token that is `offset` after the one at fault."""
        index = self.at + offset
        return self.tokens[index].text if 0 <= index < len(self.tokens) else ""

    def span(self, offset: int) -> Span:
        token = self.tokens[max(0, self.at + offset)]
        return Span(self.source, token.start, token.end)


_DECLARATION = "a declaration such as `operation` or `function`"
_WANTED_BY_RULE = {
    "wholeFile": _DECLARATION,
    "namespace": _DECLARATION,
    "item": _DECLARATION,
    "block": "a statement",
    "implementation": "a block, or a generator such as `auto`",
    "typeAtom": "a type",
    "functorAtom": "`Adj` or `Ctl`",
    "functorList": "`Adjoint` or `Controlled`",
    "pattern": "a name",
    "imported": "a name",
    "allocation": "a name",
    "compound": "a name",
    "qubits": "`Qubit()` or `Qubit[n]`",
    "atom": "`{` and the fields of a struct",
}
_LISTS = frozenset(
    {"group", "array", "tuplePattern", "typeAtom", "typeParameters", "structItem", "structFields"}
)
_SPELLING = {kind: f"`{text}`" for text, kind in SPELLED.items()} | {
    NAME: "a name",
    lexer.TYPE_NAME: "a type parameter such as `'T`",
    EOF: "nothing more",
}

_ADVICE_FOR_CHARACTER = {
    "&": "write `and` for Booleans, or `&&&` for bits",
    "~": "write `not` for Booleans, or `~~~` for bits",
    "#": "a comment starts with `//`",
    **dict.fromkeys("'‘’“”`", 'a string is written between straight double quotes, `"`'),
    **dict.fromkeys("−–—", "a minus sign is written `-`"),
}
_COPY_AND_UPDATE = "copy-and-update is written `a w/ i <- x`; to divide `w`, write `w / x`"
# What precedes the token at fault, and that token. An empty string stands for anything.
_ADVICE = {
    ("else", "if"): "write `elif`",
    ("return", ";"): "to return nothing, write `return ();`",
    ("*", "*"): "a power is written `^`",
    ("/", "*"): "Q# has only `//` comments",
    ("<", "<"): "a shift is written `<<<`",
    (">", ">"): "a shift is written `>>>`",
    ("^", "^"): "exclusive or is written `^^^`",
    ("", "w/"): _COPY_AND_UPDATE,
    ("", "|"): "write `or` for Booleans, or `|||` for bits",
    ("", "namespace"): "a namespace cannot be inside anything else",
    ("", "else"): "`else` goes straight after the `}` of an `if` or `elif`",
    ("", "elif"): "`elif` goes straight after the `}` of an `if` or `elif`",
}
# The innermost rule, and what it wanted.
_ADVICE_IN_RULE = {
    ("callableItem", "`:`"): "give the return type, which is `: Unit` if there is no value",
    ("binding", "`=`"): "a variable gets its value where it is declared",
    ("infix", "`|`"): "a conditional is written `condition ? then | otherwise`",
    ("infix", "`<-`"): _COPY_AND_UPDATE,
    ("compound", "`in`"): "a loop is written `for i in 0..n - 1 { }`",
}


def unexpected(state: ParserState, expected: int | None) -> Diagnostic:
    """The error for a token that is not of the `expected` type, or that fits no alternative."""
    token = state.tokens[state.at]
    rule = state.rule
    if token.type == UNKNOWN:
        return _stray_character(state.span(0))
    if stray := _stray_on_line(state):
        return stray
    if token.text == ";" and rule == "array" and not _ends_statement(state):
        return Obsolete(state.span(0), "`;` between the items of an array", "`[a, b]`")
    if rule == "allocation" and state.word(-1) in (")", "]"):
        return MissingSemicolon(state.span(-1))
    wanted = _wanted(state, expected)
    if token.type != EOF:
        return Unexpected(state.span(0), wanted, describe(token), _advice(state, wanted))
    if state.source.text.startswith("}", token.start):  # The tokens are a hole's, in a string.
        return Unexpected(Span(state.source, token.start, token.start + 1), wanted, "`}`")
    # There is nothing to underline, so the last token stands in.
    return Unexpected(state.span(-1), wanted, "the end of the text")


def _stray_on_line(state: ParserState) -> Diagnostic | None:
    """Curly quotes lex as parts of names, so the parser stops only some words after them."""
    first = state.at
    while first > max(0, state.at - 50) and not starts_line(state.source.text, state.tokens, first):
        first -= 1
    names = (token for token in state.tokens[first : state.at + 1] if token.type == NAME)
    return next(filter(None, (stray_in(state.source, name) for name in names)), None)


def stray_in(source: Source, name: Token) -> Diagnostic | None:
    """The lexer takes anything beyond ASCII for a letter. This finds the first that is none."""
    for offset, character in enumerate(name.text, name.start):
        if not (character.isascii() or character.isalnum() or f"a{character}".isidentifier()):
            return _stray_character(Span(source, offset, offset + 1))
    return None


def _stray_character(span: Span) -> Diagnostic:
    character = span.text[0]
    name = unicodedata.name(character, "").lower()
    shown = f"`{character}`" if character.isprintable() else f"U+{ord(character):04X}"
    if name and not character.isascii():
        shown += f" ({name})"
    return Malformed(
        span, f"unexpected character {shown}", _ADVICE_FOR_CHARACTER.get(character, "")
    )


def describe(token: Token) -> str:
    if token.type in (lexer.STRING, lexer.INTERPOLATED):
        return "a string"
    shown = token.text if len(token.text) <= 40 else token.text[:40] + "…"
    return f"the keyword `{shown}`" if _is_keyword(token) else f"`{shown}`"


def _is_keyword(token: Token) -> bool:
    return token.text in SPELLED and token.text.isalpha()


def _ends_statement(state: ParserState) -> bool:
    """Whether the `;` at fault is more likely to follow a forgotten `]` than to be in a list."""
    depth = 0
    for token in state.tokens[state.at : state.at + 1000]:
        depth += (token.text == "[") - (token.text == "]")
        if depth < 0:
            return False
        if token.text in ("{", "}", "="):
            break
    return True


def _wanted(state: ParserState, expected: int | None) -> str:
    rule = state.rule
    if expected is None:
        if rule == "block" and state.word(-1) not in (";", "{", "}"):
            return "`;`"
        return _WANTED_BY_RULE.get(rule, "an expression")
    wanted = _SPELLING.get(expected, "an expression")
    if rule in _LISTS and wanted in ("`)`", "`]`", "`}`", "`>`"):
        if state.word(-1) not in ("(", "[", "{", "<"):
            return f"`,` or {wanted}"
        if rule in ("tuplePattern", "structItem", "structFields"):
            return f"a name or {wanted}"
    return wanted


def _advice(state: ParserState, wanted: str) -> str:
    """What to write instead, if the tokens here are a known habit from another language."""
    token = state.tokens[state.at]
    rule = state.rule
    before, word = state.word(-1), state.word(0)
    if (word, state.word(1)) == ("/", "*"):
        return _ADVICE["/", "*"]
    if state.word(-2) == before and before in ("+", "-"):
        return f"Q# has no `{before * 2}`: write `{before}= 1`"
    if token.type == lexer.TYPE_NAME and state.word(1) == "'":
        return _ADVICE_FOR_CHARACTER["'"]
    mid_line = not starts_line(state.source.text, state.tokens, state.at)
    if wanted.startswith("a name") and _is_keyword(token) and mid_line:
        return f"`{word}` is reserved: choose another name"
    if rule == "group" and word == ":":
        return "the parameters of a lambda take no types, and arguments take no names"
    if rule == "block" and wanted == "`{`" and word in ("return", "fail", "set", "let"):
        return "the braces are needed, even around one statement"
    if wanted == _DECLARATION and (token.type == NAME or word in ("let", "mutable", "use")):
        return "statements go inside an `operation` or a `function`"
    return (
        _ADVICE_IN_RULE.get((rule, wanted))
        or _ADVICE.get((before, word))
        or _ADVICE.get(("", word), "")
    )
