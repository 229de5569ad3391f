"""Comments that speak to qsc: `// qsc: kernel` and `// qsc: allow(CODE, ...)`.

The lexer drops comments, so these are found in the text, and the tokens serve to tell a comment
from the inside of a string. A directive that is misspelt is an error, lest it silently do nothing.
"""

import re
from bisect import bisect_left

from qsharp_core.diagnostics import Diagnostic
from qsharp_core.elaborate.syntax.errors import Malformed
from qsharp_core.elaborate.syntax.rules import Token
from qsharp_core.elaborate.syntax.tree import Directive
from qsharp_core.source import Source, Span

_OPENING = re.compile(r"//[^\S\n]*qsc:[^\S\n]*")
# Any text after the directive is the author's reason for it.
_DIRECTIVE = re.compile(r"kernel(?![\w-])|allow *\( *([\w-]+(?: *, *[\w-]+)*) *\)")


def find(source: Source, tokens: list[Token], errors: list[Diagnostic]) -> list[Directive]:
    """The directives of a file, in order. One that is malformed is added to `errors`."""
    text = source.text
    directives = []
    offset = 0
    while opening := _OPENING.search(text, offset):
        start = opening.start()
        following = bisect_left(tokens, start, key=_start)
        gap = tokens[following - 1].end if following else 0
        if gap > start:  # Inside a string.
            offset = gap
            continue
        line = source.line(source.position(start)[0])
        offset = line.end
        if text.find("//", max(gap, line.start)) != start:  # Inside another comment.
            continue
        span = Span(source, start, line.end)
        if found := _DIRECTIVE.match(text, opening.end()):
            codes = tuple(code.strip() for code in found[1].split(",")) if found[1] else ()
            target = tokens[bisect_left(tokens, line.start, key=_start)].start
            directives.append(Directive(span, "allow" if codes else "kernel", codes, target))
        else:
            advice = "write `// qsc: kernel` or `// qsc: allow(CODE)`"
            errors.append(Malformed(span, "unknown directive", advice))
    return directives


def _start(token: Token) -> int:
    return token.start
