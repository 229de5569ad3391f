"""Q# text to a syntax tree.

`lexer` cuts the text into tokens, `context` renames the few that depend on their neighbours,
`parser` runs ANTLR's parser for grammars/QSharp.g4 over them, and `builder` turns what it gives
into the nodes of `tree`. Both dialects are always read; a `File` lists the classic forms in it.
"""

from qsharp_core.diagnostics import Diagnostic, Rejected
from qsharp_core.elaborate.syntax import directives, recovery
from qsharp_core.elaborate.syntax.builder.declarations import Builder
from qsharp_core.elaborate.syntax.parser import Parser
from qsharp_core.elaborate.syntax.tree import Expression, File, Item
from qsharp_core.limits import Limits
from qsharp_core.source import Source, Span

__all__ = ["parse_declaration", "parse_expression", "parse_file"]


def parse_file(source: Source, limits: Limits) -> File:
    """The whole of `source`. Faults are not raised: they are the file's `diagnostics`."""
    span = Span(source, 0, len(source.text))
    parser, builder = Parser(span, limits, depth=0), Builder(source, limits)
    try:
        items = builder.file(parser.parse("wholeFile"))
    except Rejected as rejected:
        return File(span, [], list(rejected.diagnostics), [], [])
    found = directives.find(source, parser.tokens, builder.errors)
    forms = sorted(builder.classic_forms, key=lambda form: form.span.start)
    return File(span, items, _errors(parser, builder), forms, found)


def parse_declaration(source: Source, start: int, end: int) -> Item:
    """The one item between two offsets of a library's `source`. Raises `Rejected`."""
    limits = Limits()
    parser, builder = Parser(Span(source, start, end), limits, depth=0), Builder(source, limits)
    rule = parser.parse("wholeItem")
    _reject_if_faulty(parser, builder)
    item = builder.item(rule.children[0])
    _reject_if_faulty(parser, builder)
    return item


def parse_expression(source: Source, limits: Limits) -> Expression:
    """The one expression that `source` is. Raises `Rejected`."""
    parser = Parser(Span(source, 0, len(source.text)), limits, depth=0)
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
