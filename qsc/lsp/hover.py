"""Hover: the contract of the operation under the cursor."""

import re
from collections.abc import Iterator

from lsprotocol import types as lsp
from pygls.workspace import PositionCodec

from qsharp_core import terms as t
from qsharp_core.program import Definition
from qsharp_core.qsc.findings import Place
from qsharp_core.qsc.lsp.analysis import Analysis
from qsharp_core.qsc.lsp.documents import Document
from qsharp_core.signatures import show_signature
from qsharp_core.source import Span
from qsharp_core.traverse import walk

_PATH = re.compile(r"[\w.]+")


def hover(
    analysis: Analysis, document: Document, position: lsp.Position, codec: PositionCodec
) -> lsp.Hover | None:
    if analysis.check.program is None:
        return None
    cursor = document.line_and_column(position, codec)

    def is_under_cursor(span: Span) -> bool:
        source = span.source
        if analysis.documents.get(source.name) is not document:
            return False
        return source.position(span.start) <= cursor <= source.position(span.end)

    for definition in analysis.check.program.definitions:
        if is_under_cursor(definition.extent):
            for span, named in _names_in(definition):
                if (
                    is_under_cursor(span)
                    and (clauses := analysis.check.contract(named)) is not None
                ):
                    text = lsp.MarkupContent(lsp.MarkupKind.Markdown, _describe(named, clauses))
                    return lsp.Hover(text, document.range_of(Place.of(span), codec))
    return None


def _names_in(definition: Definition) -> Iterator[tuple[Span, Definition]]:
    """The definition's own name, and each place where its body names a callable."""
    yield definition.span, definition
    for node in walk(definition.value):
        # Elaboration also makes up calls, as for `*` on complex numbers. Those have no name.
        if isinstance(node, t.Global) and _PATH.fullmatch(node.span.text):
            yield node.span, node.definition


def _describe(definition: Definition, clauses: tuple[str, ...]) -> str:
    needs = "Needs of its callers:" if clauses else "Needs nothing of its callers."
    signature = show_signature(definition.name, definition.signature())
    return f"```qsharp\n{signature}\n```\n\n{needs}\n" + "".join(f"\n- {each}" for each in clauses)
