"""The grammar is the definition, and what stands in for ANTLR's runtime keeps to it."""

import inspect
import random

from antlr4 import InputStream

from qsharp_core.elaborate.syntax import lexer
from qsharp_core.elaborate.syntax.generated import QSharpParser
from qsharp_core.elaborate.syntax.generated.QSharpLexer import QSharpLexer
from support.effort import tries

PIECES = [
    *lexer.SPELLED,
    *"0123456789_.eEiLlxbowa'\\/=#&~ \t\n\0",
    *("0x", "0b", "1.", "1e", "//", '"', '"a"', '$"', '$"a{b}"', '$"{$"{', '}"', "'T"),
    *"θ−😀\u00a0\u0085\u2003\u200b\u200c\u3000\ufeff",
]


def test_parsing_needs_nothing_of_antlrs_runtime():
    assert "antlr4" not in inspect.getsource(QSharpParser)


def test_the_fast_lexer_finds_the_tokens_of_the_generated_one():
    rng = random.Random(0)
    seen = set()
    for _ in tries(4000):
        pieces = rng.sample(PIECES, 4) + rng.sample(PIECES[len(lexer.SPELLED) :], 6)
        text = "".join(rng.choices(pieces, k=12))
        ours = [(it.type, it.start, it.end) for it in lexer.tokenize(text, 0, len(text))[:-1]]
        theirs = [
            (it.type, it.start, it.stop + 1) for it in QSharpLexer(InputStream(text)).getAllTokens()
        ]
        if ours and text[ours[-1][1] : ours[-1][2]] in ('"', '$"'):
            # Ours stops at a string that is never closed, where both find an unknown token.
            assert ours.pop()[:2] == theirs[len(ours)][:2], text
            theirs = theirs[: len(ours)]
        assert ours == theirs, text
        seen |= {kind for kind, _, _ in ours}
    skipped = {QSharpLexer.COMMENT, QSharpLexer.SPACE}
    assert seen == set(range(1, lexer.UNKNOWN + 1)) - skipped
