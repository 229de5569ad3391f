"""Runs the generated parser over a list of tokens.

The generated code holds the grammar's decisions and builds the parse tree. `Parser` gives it the
tokens and deals with its errors, in place of ANTLR's runtime, which is general and slow.
grammars/trim.py has the frame that each generated rule follows.

A syntax error abandons the statement or item around it. That rule is left out of the parse tree,
its tokens are skipped, and parsing goes on with the next. So the tree holds only whole rules.
"""

from bisect import bisect_left
from collections.abc import Container
from typing import Literal

from qsharp_core.diagnostics import Diagnostic
from qsharp_core.elaborate.syntax import context, lexer, recovery, wording
from qsharp_core.elaborate.syntax.errors import MissingSemicolon
from qsharp_core.elaborate.syntax.generated.QSharpParser import QSharpParser
from qsharp_core.elaborate.syntax.lexer import EOF, SPELLED
from qsharp_core.elaborate.syntax.rules import Abandoned, Rule, Token
from qsharp_core.limits import Limits
from qsharp_core.source import Span

_SEMICOLON = SPELLED[";"]
_SEQUENCES = frozenset({"wholeFile", "namespace", "block"})


class Parser(QSharpParser):
    def __init__(
        self, span: Span, limits: Limits, depth: int = 0, unreserved: frozenset[str] = frozenset()
    ) -> None:
        """`span` lies inside `depth` levels of nesting. The `unreserved` keywords are names."""
        self.source = span.source
        self.tokens = lexer.tokenize(span.source.text, span.start, span.end)
        context.rename(self.tokens, unreserved)
        self.errors: list[Diagnostic] = []
        self.spare_semicolons: list[Span] = []
        """Those between the items of a namespace, which classic Q# ignores."""
        self.depth = depth
        self.rule = Rule()
        """The innermost rule that is being parsed. At first it is a holder for the whole tree."""
        self.rule.name, self.rule.children = "", []
        self._limits = limits
        self._index = 0
        self.token, self.previous = self.tokens[0], self.tokens[-1]

    def parse(self, start: Literal["wholeFile", "wholeItem", "wholeExpression"]) -> Rule:
        getattr(self, start)()
        whole: Rule = self.rule.children.pop()
        return whole

    # What the generated code calls

    def consume(self) -> None:
        self.previous = token = self.token
        self.rule.children.append(token)
        self._index += 1
        self.token = self.tokens[self._index]

    def match(self, expected: int) -> None:
        token = self.token
        if token.type != expected:
            if expected != _SEMICOLON or not self._follows_statement():
                raise self.failure(expected)
            self.errors.append(MissingSemicolon(self._span(self.previous)))
            self.rule.children.append(self._supplied_semicolon())
        elif expected != EOF:  # This repeats `consume`, to save a call for nearly every token.
            self.previous = token
            self.rule.children.append(token)
            self._index += 1
            self.token = self.tokens[self._index]

    def descend(self) -> None:
        self.depth += 1
        if self.depth > self._limits.nesting:
            raise self._limits.exceeded("nesting", self._span(self.token))

    def skip_until(self, starters: Container[int]) -> None:
        """Between statements or items, get past the tokens that are not among their `starters`."""
        while self.token.type != EOF and self.token.type not in starters:
            if self.rule.name == "namespace" and self.token.type == _SEMICOLON:
                self.spare_semicolons.append(self._span(self.token))
                self.consume()
            else:
                self._report(None)
                self._skip(self.rule, self._index)

    def failure(self, expected: int | None = None) -> Abandoned:
        self._report(expected)
        return Abandoned()

    def recover(self, abandoned: Rule, parent: Rule) -> bool:
        """Whether parsing can go on in `parent`. If so, the abandoned rule has been skipped."""
        if not parent.name:
            return True
        if parent.name not in _SEQUENCES or abandoned.name == "path":
            return False
        parent.children.pop()
        first = bisect_left(self.tokens, abandoned.start.start, key=lambda token: token.start)
        self._skip(parent, first)
        return True

    # Errors

    def _span(self, token: Token) -> Span:
        return Span(self.source, token.start, token.end)

    def _report(self, expected: int | None) -> None:
        stop = wording.ParserState(self.source, self.tokens, self._index, self.rule.name)
        self.errors.append(wording.unexpected(stop, expected))

    def _skip(self, sequence: Rule, first: int) -> None:
        """Skip the statement that starts at token `first`, leaving an empty one in `sequence`."""
        sequence.children.append(self._supplied_semicolon())
        if len(self.errors) >= recovery.MOST_ERRORS:
            self._index = len(self.tokens) - 1
        else:
            self._index = recovery.resume(self.source.text, self.tokens, first, self._index)
        self.token, self.previous = self.tokens[self._index], self.tokens[self._index - 1]

    def _supplied_semicolon(self) -> Token:
        return Token(_SEMICOLON, ";", self.token.start, self.token.start)

    def _follows_statement(self) -> bool:
        """Whether a missing semicolon is all that is wrong here."""
        token = self.token
        return token.text == "}" or (
            (token.type in (lexer.NAME, EOF) or token.text in recovery.STARTERS)
            and recovery.starts_line(self.source.text, self.tokens, self._index)
        )
