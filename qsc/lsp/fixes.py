"""Quick fixes: the edits that the checker advises, and the comment that allows a finding."""

import re
from collections.abc import Iterator

from lsprotocol import types as lsp
from pygls.workspace import PositionCodec

from qsharp_core.qsc.findings import Edit, Finding, Place
from qsharp_core.qsc.lsp.analysis import Analysis
from qsharp_core.qsc.lsp.diagnostics import diagnostic_of
from qsharp_core.qsc.lsp.documents import Document
from qsharp_core.qsc.options import ALLOWABLE

# A line up to its comment, or up to a string that goes on in the next line.
_CODE = re.compile(r'(?:[^"/]|/(?!/)|"(?:[^"\\]|\\.)*")*+')
_DIRECTIVE = re.compile(r"//\s*qsc:\s*(allow *\()?")


def quick_fixes(
    analysis: Analysis, document: Document, selected: lsp.Range, codec: PositionCodec
) -> Iterator[lsp.CodeAction]:
    """For each finding that touches the selected lines, its advised edits and then `allow`."""
    for finding in analysis.check.report.diagnostics:
        place = finding.place
        touches = place.line - 1 <= selected.end.line and selected.start.line <= place.end_line - 1
        if not touches or analysis.documents.get(place.file) is not document:
            continue
        allowing = [_allow(finding, document)] if finding.code in ALLOWABLE else []
        for edit in [*finding.fixes, *allowing]:
            if target := analysis.documents.get(edit.place.file):
                text = edit.text.replace("\n", target.line_end)
                change = lsp.TextEdit(target.range_of(edit.place, codec), text)
                yield lsp.CodeAction(
                    title=edit.title[:1].upper() + edit.title[1:],
                    kind=lsp.CodeActionKind.QuickFix,
                    diagnostics=[diagnostic_of(finding, analysis, codec)],
                    is_preferred=edit in finding.fixes,
                    edit=lsp.WorkspaceEdit(changes={target.uri: [change]}),
                )


def _allow(finding: Finding, document: Document) -> Edit:
    """The comment that allows `finding`, placed so that it covers little else.

    On a line of its own, the comment covers what starts next. So in `H(a); CNOT(a, a);` it would
    miss the second statement, and there it goes at the end of the line, which covers the line.
    """
    place, comment = finding.place, f"// qsc: allow({finding.code})"
    line = document.line(place.line)
    indent = line[: len(line) - len(line.lstrip())]

    def insert(index: int, text: str) -> Edit:
        at = Place(place.file, place.line, index + 1, place.line, index + 1)
        return Edit(f"Allow `{finding.code}` here", at, text)

    code = _CODE.match(line)
    end = code.end() if code else 0
    directive = _DIRECTIVE.match(line, end)
    if directive and directive[1]:
        return insert(directive.end(), f"{finding.code}, ")
    if place.column == len(indent) + 1 or directive or line.startswith('"', end):
        return insert(0, f"{indent}{comment}\n")
    # Whatever follows a directive is its reason, so a comment that is there already may stay.
    return insert(end, f"{comment} " if end < len(line) else f" {comment}")
