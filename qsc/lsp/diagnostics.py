"""Findings as the protocol's diagnostics."""

from collections.abc import Iterator
from pathlib import Path

from lsprotocol import types as lsp
from pygls.workspace import PositionCodec

from qsharp_core.limits import LIMIT
from qsharp_core.qsc.errors import INTERNAL, PROJECT, UNREADABLE, USAGE
from qsharp_core.qsc.findings import Finding, Place, Related
from qsharp_core.qsc.lsp.analysis import Analysis
from qsharp_core.qsc.lsp.documents import Document

_ABOUT_QSC = {code.name for code in (INTERNAL, LIMIT, PROJECT, UNREADABLE, USAGE)}
_TOP = lsp.Range(lsp.Position(0, 0), lsp.Position(0, 0))


def diagnostics_of(
    analysis: Analysis, codec: PositionCodec, *, compile_errors: bool
) -> Iterator[tuple[Document, lsp.Diagnostic]]:
    """Each diagnostic with its document. `compile_errors` are those that any Q# compiler gives."""
    for finding in analysis.check.report.diagnostics:
        if not compile_errors and analysis.check.program is None and not _is_only_ours(finding):
            continue
        if document := analysis.documents.get(finding.place.file):
            yield document, diagnostic_of(finding, analysis, codec)
        else:
            # A fault in the manifest, or in no file, means that the open buffers went unchecked.
            for buffer in analysis.buffers:
                yield buffer, diagnostic_of(finding, analysis, codec)


def diagnostic_of(finding: Finding, analysis: Analysis, codec: PositionCodec) -> lsp.Diagnostic:
    document, related = analysis.documents.get(finding.place.file), finding.labels
    if document is None:
        related = (Related(finding.place, finding.label or "the fault is here"), *related)
    remarks = [
        *(f"note: {note}" for note in finding.notes),
        finding.help and f"help: {finding.help}",
    ]
    is_error = finding.is_error
    return lsp.Diagnostic(
        range=document.range_of(finding.place, codec) if document else _TOP,
        message="\n".join(filter(None, [finding.message, finding.label, *remarks])),
        severity=lsp.DiagnosticSeverity.Error if is_error else lsp.DiagnosticSeverity.Warning,
        code=finding.code,
        source="qsc",
        related_information=[
            lsp.DiagnosticRelatedInformation(location, each.message)
            for each in related
            if (location := _location(each.place, analysis, codec))
        ],
    )


def _location(place: Place, analysis: Analysis, codec: PositionCodec) -> lsp.Location | None:
    """None for a place that the client cannot open, such as one in the standard library."""
    if document := analysis.documents.get(place.file):
        return lsp.Location(document.uri, document.range_of(place, codec))
    if not (path := Path(place.file)).is_absolute():
        return None
    # Of a file that is no source, such as the manifest, only the finding's own line is at hand.
    document = Document(path.as_uri(), "\n" * (place.line - 1) + (place.excerpt or ""))
    return lsp.Location(document.uri, document.range_of(place, codec))


def _is_only_ours(finding: Finding) -> bool:
    """Whether another compiler would miss it. None of them reads a `// qsc:` comment."""
    place = finding.place
    return finding.code in _ABOUT_QSC or (place.excerpt or "").startswith("//", place.column - 1)
