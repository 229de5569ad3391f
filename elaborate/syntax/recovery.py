"""Keeps one mistake to one error.

Most mistakes spoil one statement, and `resume` finds where the next begins. A lost quote or brace
spoils the reading of all that follows it, so `without_cascades` keeps only what can be trusted.
"""

from qsharp_core.diagnostics import Diagnostic, Label
from qsharp_core.elaborate.syntax.errors import Malformed, UnclosedBrace, UnclosedString
from qsharp_core.elaborate.syntax.lexer import EOF, INTERPOLATED, STRING
from qsharp_core.elaborate.syntax.rules import Token
from qsharp_core.source import Source, Span

MOST_ERRORS = 100
"""How many errors are reported for one file."""

STARTERS = frozenset({
    "let", "mutable", "set", "use", "borrow", "return", "fail", "if", "for", "while", "repeat",
    "within", "namespace", "open", "import", "export", "internal", "function", "operation",
    "struct", "newtype", "@",
})  # fmt: skip
"""Tokens that, first on a line, are taken to start a statement or an item."""

_CONTINUERS = frozenset({"elif", "else", "until", "fixup", "apply", ";", ",", ")", "]", "{"})


def starts_line(text: str, tokens: list[Token], index: int) -> bool:
    return text.find("\n", tokens[index - 1].end, tokens[index].start) >= 0


def resume(text: str, tokens: list[Token], first: int, failed: int) -> int:
    """Where to go on, when the statement that starts at token `first` fails at token `failed`."""
    braces = brackets = 0
    for index in range(first, len(tokens) - 1):
        word = tokens[index].text
        may_stop = index >= failed and index > first and braces == 0
        if may_stop and (word == "}" or (word in STARTERS and starts_line(text, tokens, index))):
            return index
        braces = max(0, braces + (word == "{") - (word == "}"))
        if braces == 0:
            brackets += (word in ("(", "[")) - (word in (")", "]"))
        if index < failed or braces > 0:
            continue
        if word == "}" and tokens[index + 1].text not in _CONTINUERS:
            return index + 1
        if word == ";" and (brackets <= 0 or _ends_line(text, tokens, index, first)):
            return index + 1
    return len(tokens) - 1


def _ends_line(text: str, tokens: list[Token], index: int, first: int) -> bool:
    """Whether the line after token `index` is no continuation, as it is indented no further."""
    return starts_line(text, tokens, index + 1) and _indent(text, tokens[index + 1]) <= _indent(
        text, tokens[first]
    )


def _indent(text: str, token: Token) -> int:
    line = text[text.rfind("\n", 0, token.start) + 1 : token.start].expandtabs(4)
    return len(line) - len(line.lstrip())


def without_cascades(
    source: Source, tokens: list[Token], errors: list[Diagnostic]
) -> list[Diagnostic]:
    """The first of `errors` on each line, less those that a lost quote or brace may have caused."""
    in_order = sorted(errors, key=lambda error: error.span.start)
    by_line: dict[int, Diagnostic] = {}
    for error in _trusted(source, tokens, in_order):
        by_line.setdefault(error.span.line, error)
    return list(by_line.values())[:MOST_ERRORS]


def _trusted(source: Source, tokens: list[Token], errors: list[Diagnostic]) -> list[Diagnostic]:
    """`errors`, which are in order, cut short at a lost quote or brace and ending in its error."""
    if tokens[0].text == "OPENQASM":
        return [
            Malformed(Span(source, tokens[0].start, tokens[0].end), "this is OpenQASM, not Q#", "")
        ]
    if string := _unclosed_string(tokens):
        line = source.line(source.position(string.start)[0])
        earlier = [error for error in errors if error.span.end <= line.start]
        return [*earlier, UnclosedString(Span(source, string.start, line.end))]
    surplus = sum((token.text == "{") - (token.text == "}") for token in tokens)
    if surplus == 0:
        return errors
    opening, closing = _suspect_braces(source, tokens)
    if surplus > 0:
        here = Span(source, opening.start, opening.end)
        return [*(error for error in errors if error.span.end <= here.start), UnclosedBrace(here)]
    first = errors[0]
    if first.span.start > closing.start:
        here = Span(source, closing.start, closing.end)
        first.labels += (Label(here, "by its indentation, this `}` is one too many"),)
    return [first]


def _unclosed_string(tokens: list[Token]) -> Token | None:
    """If the last string has no end, the one that lost a quote: the first that spans lines."""
    if len(tokens) < 2 or tokens[-2].text not in ('"', '$"'):
        return None
    strings = (token for token in tokens if token.type in (STRING, INTERPOLATED))
    return next((token for token in strings if "\n" in token.text), tokens[-2])


def _suspect_braces(source: Source, tokens: list[Token]) -> tuple[Token, Token]:
    """The first `{` and `}` that pair but are out of line, or else a brace with no partner."""
    opened: list[tuple[Token, int]] = []
    indent = 0
    ended = True
    for index, token in enumerate(tokens):
        leads = index == 0 or starts_line(source.text, tokens, index)
        if leads and (ended or token.text == "}") and token.type != EOF:
            indent = _indent(source.text, token)
        ended = token.text in (";", "{", "}")
        if token.text == "{":
            opened.append((token, indent))
        elif token.text == "}":
            brace, expected = opened.pop() if opened else (token, -1)
            if brace is token or (leads and indent != expected):
                return brace, token
    return opened[-1][0], tokens[-1]
