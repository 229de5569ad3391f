"""Q# text to a syntax tree.

`lexer` cuts the text into tokens, `context` renames the few that depend on their neighbours,
`parser` runs ANTLR's parser for grammars/QSharp.g4 over them, and `builder` turns what it gives
into the nodes of `tree`. Both dialects are always read; a `File` lists the classic forms in it.
"""

from qsharp_core.diagnostics import Diagnostic, Rejected
from qsharp_core.elaborate.syntax import directives, recovery
from qsharp_core.elaborate.syntax.builder.declarations import Builder
from qsharp_core.elaborate.syntax.parser import Parser
from qsharp_core.elaborate.syntax.tree import ClassicForm, Expression, File, Item, Namespace
from qsharp_core.limits import Limits
from qsharp_core.source import Source, Span

__all__ = ["parse_declaration", "parse_expression", "parse_file"]

_LATE_KEYWORDS = frozenset({
    "apply", "borrow", "break", "continue", "export", "import", "internal", "parallel", "struct",
    "use", "within",
})  # fmt: skip
"""Some release of classic Q# let a program use each of these as a name."""


def parse_file(source: Source, limits: Limits) -> File:
    """The whole of `source`. Faults are not raised: they are the file's `diagnostics`."""
    file = _parse_file(source, limits, frozenset())
    return (file.diagnostics and _with_keywords_as_names(file, limits)) or file


def _with_keywords_as_names(faulty: File, limits: Limits) -> File | None:
    """The file as classic Q#, if its only fault is to use late keywords as names."""
    file, names = faulty, dict[str, Span]()
    while words := {
        error.span.text: error.span
        for error in reversed(file.diagnostics)
        if error.span.text in _LATE_KEYWORDS - names.keys()
    }:
        names |= words
        file = _parse_file(faulty.source, limits, frozenset(names))
    if file.diagnostics or not all(isinstance(item, Namespace) for item in file.items):
        return None
    for word, span in names.items():
        file.classic_forms.append(ClassicForm(span, f"`{word}` as a name", "another name"))
    return file


def _parse_file(source: Source, limits: Limits, unreserved: frozenset[str]) -> File:
    span = Span(source, 0, len(source.text))
    parser = Parser(span, limits, unreserved=unreserved)
    builder = Builder(source, limits, unreserved)
    try:
        items = builder.file(parser.parse("wholeFile"))
    except Rejected as rejected:
        return File(span, [], list(rejected.diagnostics), [], [])
    found = directives.find(source, parser.tokens, builder.errors)
    for semicolon in parser.spare_semicolons:
        builder.classic(semicolon, "a `;` between declarations", "them without it")
    forms = sorted(builder.classic_forms, key=lambda form: form.span.start)
    return File(span, items, _errors(parser, builder), forms, found)


def parse_declaration(source: Source, start: int, end: int) -> Item:
    """The one item between two offsets of a library's `source`. Raises `Rejected`."""
    limits = Limits()
    parser, builder = Parser(Span(source, start, end), limits), Builder(source, limits)
    rule = parser.parse("wholeItem")
    _reject_if_faulty(parser, builder)
    item = builder.item(rule.children[0])
    _reject_if_faulty(parser, builder)
    return item


def parse_expression(source: Source, limits: Limits) -> Expression:
    """The one expression that `source` is. Raises `Rejected`."""
    parser = Parser(Span(source, 0, len(source.text)), limits)
    builder = Builder(source, limits)
    rule = parser.parse("wholeExpression")
    _reject_if_faulty(parser, builder)
    expression = builder.expression(rule.children[0])
    _reject_if_faulty(parser, builder)
    return expression


def _errors(parser: Parser, builder: Builder) -> list[Diagnostic]:
    errors = parser.errors + builder.errors
    return errors and recovery.without_cascades(parser.source, parser.tokens, errors)


def _reject_if_faulty(parser: Parser, builder: Builder) -> None:
    if errors := _errors(parser, builder):
        raise Rejected(*errors)
