"""What every layer of the builder needs: spans, names, and somewhere to put its findings."""

from qsharp_core.diagnostics import Diagnostic, Rejected
from qsharp_core.elaborate.syntax import tree, wording
from qsharp_core.elaborate.syntax.errors import Malformed
from qsharp_core.elaborate.syntax.lexer import Token
from qsharp_core.elaborate.syntax.parser import Rule
from qsharp_core.limits import Limits
from qsharp_core.source import Source, Span

_new_tuple = tuple.__new__  # Twice as fast as calling `Span`, of which there is one for each node.


def subrules(rule: Rule) -> list[Rule]:
    return [child for child in rule.children if type(child) is not Token]


def is_grouping(rule: Rule) -> bool:
    """Whether a list in parentheses is one item with no comma, and so no tuple."""
    return len(rule.children) == 3


class BaseBuilder:
    def __init__(self, source: Source, limits: Limits) -> None:
        self.source = source
        self.limits = limits
        self.errors: list[Diagnostic] = []
        self.classic_forms: list[tree.ClassicForm] = []

    def between(self, start: int, end: int) -> Span:
        return _new_tuple(Span, (self.source, start, end))

    def span(self, rule: Rule) -> Span:
        return _new_tuple(Span, (self.source, rule.start.start, rule.stop.end))

    def at(self, token: Token) -> Span:
        return _new_tuple(Span, (self.source, token.start, token.end))

    def classic(self, span: Span, name: str, modern: str) -> None:
        self.classic_forms.append(tree.ClassicForm(span, name, modern))

    def malformed(self, span: Span, fault: str, advice: str = "") -> Rejected:
        return Rejected(Malformed(span, fault, advice))

    def name(self, token: Token) -> tree.Name:
        if not token.text.isascii():
            self._check_letters(token)
        return tree.Name(_new_tuple(Span, (self.source, token.start, token.end)), token.text)

    def _check_letters(self, token: Token) -> None:
        for offset, character in enumerate(token.text, token.start):
            if not (character.isascii() or character.isalnum() or f"a{character}".isidentifier()):
                raise Rejected(wording.stray_character(self.between(offset, offset + 1)))

    # path : NAME ('.' NAME)*
    def path(self, rule: Rule) -> tree.Path:
        return tree.Path(self.span(rule), [self.name(token) for token in rule.children[::2]])
