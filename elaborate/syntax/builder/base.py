"""What every layer of the builder needs: spans, names, and somewhere to put its findings."""

from qsharp_core.diagnostics import Diagnostic, Rejected
from qsharp_core.elaborate.syntax import tree, wording
from qsharp_core.elaborate.syntax.errors import Malformed
from qsharp_core.elaborate.syntax.rules import Rule, Token
from qsharp_core.limits import Limits
from qsharp_core.source import Source, Span

_new_tuple = tuple.__new__  # Twice as fast as calling `Span`, of which there is one for each node.


def subrules(rule: Rule) -> list[Rule]:
    return [child for child in rule.children if type(child) is not Token]


def is_grouping(rule: Rule) -> bool:
    """Whether a list in parentheses is one item with no comma, and so no tuple."""
    return len(rule.children) == 3


class BaseBuilder:
    def __init__(
        self, source: Source, limits: Limits, unreserved: frozenset[str] = frozenset()
    ) -> None:
        self.source = source
        self.limits = limits
        self.unreserved = unreserved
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
        if not token.text.isascii() and (stray := wording.stray_in(self.source, token)):
            raise Rejected(stray)
        return tree.Name(_new_tuple(Span, (self.source, token.start, token.end)), token.text)

    # path : NAME ('.' NAME)*
    def path(self, rule: Rule) -> tree.Path:
        return tree.Path(self.span(rule), [self.name(token) for token in rule.children[::2]])
