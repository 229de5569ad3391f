"""Runs the generated parser over a list of tokens.

The generated code holds the grammar's decisions, and leaves everything else to a handful of methods
of ANTLR's runtime. Those are general and slow, so `Parser` replaces them with what this grammar
needs. It is its own token stream and its own error strategy, and the methods in camel case are the
ones that generated code calls.

A syntax error abandons the statement or item around it. That rule is left out of the parse tree,
its tokens are skipped, and parsing goes on with the next. So the tree holds only whole rules.
"""

from functools import cache
from typing import Any, Literal, Protocol

from antlr4 import RecognitionException

from qsharp_core.diagnostics import Diagnostic
from qsharp_core.elaborate.syntax import context, lexer, recovery, wording
from qsharp_core.elaborate.syntax.errors import MissingSemicolon
from qsharp_core.elaborate.syntax.generated.QSharpParser import QSharpParser
from qsharp_core.elaborate.syntax.lexer import EOF, SPELLED, Token
from qsharp_core.limits import Limits
from qsharp_core.source import Span


class Rule(Protocol):
    """A node of the parse tree."""

    name: str
    """The name of its rule in the grammar."""
    children: list[Any]
    """Its tokens and rules, in order, without END."""
    start: Token
    stop: Token
    parentCtx: "Rule"
    first: int
    """The index of `start`."""


_RULE_NAMES: list[str] = QSharpParser.ruleNames
_END: int = QSharpParser.END
_SEMICOLON = SPELLED[";"]
_NESTING_RULES = frozenset({"expression", "block", "typeTerm", "pattern", "qubits", "functors"})
_SEQUENCES = frozenset({"wholeFile", "namespace", "block"})


class Parser(QSharpParser):
    state = -1  # The runtime makes this a property, and generated code sets it at every step.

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
        self._limits = limits
        self._depth = depth
        self._index = 0
        self._token = self.tokens[0]
        self._ctx: Any = None
        self._input = self._errHandler = self
        self._reported: Exception | None = None

    def parse(self, start: Literal["wholeFile", "wholeItem", "wholeExpression"]) -> Rule:
        rule: Rule = getattr(self, start)()
        return rule

    # The token stream

    def LA(self, _ahead: int) -> int:
        return self._token.type

    def consume(self) -> None:
        self._ctx.children.append(self._token)
        self._index += 1
        self._token = self.tokens[self._index]

    def match(self, expected: int) -> None:
        if self._token.type == expected:
            if expected != EOF:
                self.consume()
        elif expected == _SEMICOLON and self._follows_statement():
            last = self.tokens[self._index - 1]
            self.errors.append(MissingSemicolon(Span(self.source, last.start, last.end)))
            self._ctx.children.append(self._supplied_semicolon())
        elif expected != _END:
            raise self._failure(expected)

    def _seek(self, index: int) -> None:
        self._index = index
        self._token = self.tokens[index]

    # The parse tree

    def enterRule(self, rule: Rule, _state: int, number: int) -> None:
        rule.name = name = _RULE_NAMES[number]
        rule.children = []
        rule.start = self._token
        rule.first = self._index
        if self._ctx is not None:
            self._ctx.children.append(rule)
        self._ctx = rule
        if name in _NESTING_RULES:
            self._depth += 1
            if self._depth > self._limits.nesting:
                here = Span(self.source, self._token.start, self._token.end)
                raise self._limits.exceeded("nesting", here)

    def enterOuterAlt(self, _rule: Rule, _number: int) -> None:
        """The tokens of a rule show which alternative it took."""

    def exitRule(self) -> None:
        rule = self._ctx
        rule.stop = self.tokens[self._index - 1]
        if rule.name in _NESTING_RULES:
            self._depth -= 1
        self._ctx = rule.parentCtx
        rule.parentCtx = None  # With no cycles, the tree is freed as soon as it has been read.

    # The error strategy

    def sync(self, _parser: object) -> None:
        """Before a decision: between statements or items, get past tokens that start neither."""
        rule = self._ctx
        if rule.name not in _SEQUENCES:
            return
        while self._token.type != EOF and self._token.type not in _starters(self.state):
            if rule.name == "namespace" and self._token.type == _SEMICOLON:
                self.spare_semicolons.append(Span(self.source, self._token.start, self._token.end))
                self.consume()
            else:
                self._report(None)
                self._skip(rule, self._index)

    def reportMatch(self, _parser: object) -> None:
        """Nothing depends on how many tokens have matched since an error."""

    def recoverInline(self, _parser: object) -> None:
        raise self._failure(None)

    def reportError(self, _parser: object, error: Exception) -> None:
        if error is not self._reported:
            self._reported = error
            self._report(None)

    def recover(self, _parser: object, error: Exception) -> None:
        rule = self._ctx
        parent = rule.parentCtx
        if parent is None:
            return
        if parent.name not in _SEQUENCES or rule.name == "path":
            raise error
        parent.children.pop()
        self._skip(parent, rule.first)

    def LT(self, _ahead: int) -> Token:
        """Asked for only by the runtime's exceptions."""
        return self._token

    def _failure(self, expected: int | None) -> Exception:
        self._report(expected)
        failure: Exception = RecognitionException()
        self._reported = failure
        return failure

    def _report(self, expected: int | None) -> None:
        place = wording.Place(self.source, self.tokens, self._index, self._ctx.name)
        self.errors.append(wording.unexpected(place, expected))

    def _skip(self, sequence: Rule, first: int) -> None:
        """Skip the statement that starts at token `first`, leaving an empty one in `sequence`."""
        sequence.children.append(self._supplied_semicolon())
        if len(self.errors) >= recovery.MOST_ERRORS:
            self._seek(len(self.tokens) - 1)
        else:
            self._seek(recovery.resume(self.source.text, self.tokens, first, self._index))

    def _supplied_semicolon(self) -> Token:
        return Token(_SEMICOLON, ";", self._token.start, self._token.start)

    def _follows_statement(self) -> bool:
        """Whether a missing semicolon is all that is wrong here."""
        token = self._token
        return token.text == "}" or (
            (token.type in (lexer.NAME, EOF) or token.text in recovery.STARTERS)
            and recovery.starts_line(self.source.text, self.tokens, self._index)
        )


@cache
def _starters(state: int) -> frozenset[int]:
    """The token types that can come next in the rule that `state` belongs to."""
    atn = QSharpParser.atn
    return frozenset(atn.nextTokens(atn.states[state]))
