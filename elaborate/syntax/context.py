"""Renames the few tokens whose part in the grammar depends on the tokens around them.

These are the names in the `tokens` section of grammars/QSharp.g4. Looking ahead here, once, leaves
the parser with decisions that one token settles. Each look stops at the next token that could start
another, so the whole pass takes linear time.
"""

from collections.abc import Collection, Iterator

from qsharp_core.elaborate.syntax.generated.QSharpParser import QSharpParser
from qsharp_core.elaborate.syntax.lexer import NAME, TYPE_NAME
from qsharp_core.elaborate.syntax.rules import Token

_AFTER_LIST = frozenset({")", "]", "}", ">", ";"})
_BEFORE_STATEMENT = frozenset({";", "{", "}"})
_CLASSIC_BINDERS = frozenset({"using", "borrowing"})
_BINDERS = _CLASSIC_BINDERS | {"for", "use", "borrow"}
_AFTER_CALLABLE = frozenset({"(", ")", ",", ";", "]", "}", "|", ""})
_IN_TYPE = frozenset({"(", ")", "[", "]", ",", ".", "_", "->", "=>", "is", "Adj", "Ctl", "+"})
_IN_PATTERN = _IN_TYPE | {":"}
_WATCHED = _BINDERS | {",", "<"}


def rename(tokens: list[Token], unreserved: Collection[str]) -> None:
    """`unreserved` are the keywords to take as names."""
    for token in tokens if unreserved else ():
        if token.text in unreserved:
            token.type = NAME
    for index in [index for index, token in enumerate(tokens) if token.text in _WATCHED]:
        token = tokens[index]
        if token.text == ",":
            if tokens[index + 1].text in _AFTER_LIST:
                token.type = QSharpParser.LAST_COMMA
        elif token.text == "<":
            if _opens_type_arguments(tokens, index):
                token.type = QSharpParser.TYPES_OPEN
        else:
            _rename_binder(tokens, index)


def _rename_binder(tokens: list[Token], index: int) -> None:
    """Tell `for (x in xs)` from `for (x, y) in xs`, and `using (q = ...)` from a call."""
    binder, first = tokens[index], tokens[index + 1]
    may_bind = binder.text in _CLASSIC_BINDERS and tokens[index - 1].text in _BEFORE_STATEMENT
    if binder.type == NAME and not may_bind:
        return
    *pattern, (after, depth) = _run(tokens, index + 1, _IN_PATTERN)
    if not pattern or tokens[after].text not in ("in", "=") or first.text in ("[", "."):
        return
    if binder.type == NAME:
        binder.type = QSharpParser.USING
    if depth > 0 and first.text == "(":
        first.type = QSharpParser.HEADER_OPEN


def _opens_type_arguments(tokens: list[Token], index: int) -> bool:
    """Tell `F<Int>(x)` from comparisons. Only `G(a < b, c > (d))` can be both: spacing decides."""
    name = tokens[index - 1]
    if index == 0 or name.type != NAME or tokens[index - 2].text in ("function", "operation"):
        return False
    *types, (after, depth) = _run(tokens, index + 1, _IN_TYPE)
    if not types or depth != 0 or tokens[after].text != ">":
        return False
    several = any(tokens[at].text == "," and level == 0 for at, level in types)
    spaced = name.end != tokens[index].start
    return tokens[after + 1].text in _AFTER_CALLABLE and not (several and spaced)


def _run(tokens: list[Token], index: int, marks: frozenset[str]) -> Iterator[tuple[int, int]]:
    """The index and bracket depth of each name or mark from `index` on, and of the token after."""
    depth = 0
    while True:
        yield index, depth
        token = tokens[index]
        if depth < 0 or not (token.type in (NAME, TYPE_NAME) or token.text in marks):
            return
        depth += (token.text in ("(", "[")) - (token.text in (")", "]"))
        index += 1
