"""The messages of the protocol, and when to check.

Every change starts a *round*: a pass over the programs that have an open buffer, the last edited
first. A change during a round cancels it, and nothing that it found is published after that.
"""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import BinaryIO, TypeVar

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer

from qsharp_core.qsc.lsp.analysis import Analysis, Analyzer, Cancelled
from qsharp_core.qsc.lsp.diagnostics import diagnostics_of
from qsharp_core.qsc.lsp.documents import Document
from qsharp_core.qsc.lsp.fixes import quick_fixes
from qsharp_core.qsc.lsp.hover import hover
from qsharp_core.qsc.report import show_summary
from qsharp_core.qsc.stack import on_deep_stack
from qsharp_core.qsc.version import VERSION

T = TypeVar("T")

_QUIET_SECONDS = 0.05
"""How long a round waits for more changes, since one keystroke often sends several."""
_WATCHED = ("**/*.{qs,qsc,csproj}", "**/qsharp.json")


class Server:
    def __init__(self, analyzer: Analyzer) -> None:
        self._analyzer = analyzer
        self._worker = ThreadPoolExecutor(1, thread_name_prefix="qsc-lsp")
        self._buffers: dict[str, Document] = {}
        """By URI, with the last edited at the end."""
        self._analyses: dict[str, Analysis] = {}
        """For each buffer that the latest round has reached, by URI."""
        self._with_diagnostics: set[str] = set()
        """The URIs for which the client now shows any."""
        self._round: asyncio.Task[None] | None = None
        self._compile_errors = True
        self._was_shut_down = False
        # pygls applies a partial change to lines that it splits at form feeds too, which can
        # corrupt the text. So the client is asked for the whole text each time.
        self._client = LanguageServer("qsc", VERSION, lsp.TextDocumentSyncKind.Full)
        self._register_handlers()

    def serve(self, input_: BinaryIO, output: BinaryIO) -> int:
        try:
            self._client.start_io(input_, output)
        finally:
            self._analyzer.cancel()
            self._worker.shutdown(wait=False, cancel_futures=True)
        return 0 if self._was_shut_down else 1

    def _register_handlers(self) -> None:
        handlers: dict[str, Callable[..., object]] = {
            lsp.INITIALIZE: Server._initialize,
            lsp.INITIALIZED: Server._watch_files,
            lsp.SHUTDOWN: Server._shut_down,
            lsp.TEXT_DOCUMENT_DID_OPEN: Server._update,
            lsp.TEXT_DOCUMENT_DID_CHANGE: Server._update,
            lsp.TEXT_DOCUMENT_DID_CLOSE: Server._close,
            lsp.TEXT_DOCUMENT_DID_SAVE: Server._start_round,
            lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES: Server._start_round,
            lsp.TEXT_DOCUMENT_HOVER: Server._hover,
        }
        # pygls sets attributes on a handler, which a `partial` allows and a bound method does not.
        for method, handler in handlers.items():
            self._client.feature(method)(partial(handler, self))
        kinds = lsp.CodeActionOptions(code_action_kinds=[lsp.CodeActionKind.QuickFix])
        self._client.feature(lsp.TEXT_DOCUMENT_CODE_ACTION, kinds)(partial(Server._fixes, self))

    def _initialize(self, params: lsp.InitializeParams) -> None:
        if isinstance(options := params.initialization_options, dict):
            self._compile_errors = options.get("compileErrors") is not False

    def _watch_files(self, _: object) -> None:
        """Ask to hear of changes on disk, as when git switches to another branch."""
        workspace = self._client.client_capabilities.workspace
        watching = workspace.did_change_watched_files if workspace else None
        if watching and watching.dynamic_registration:
            watchers = [lsp.FileSystemWatcher(pattern) for pattern in _WATCHED]
            options = lsp.DidChangeWatchedFilesRegistrationOptions(watchers)
            wanted = lsp.Registration("qsc", lsp.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
            self._client.client_register_capability(lsp.RegistrationParams([wanted]))

    def _shut_down(self, _: object) -> None:
        self._was_shut_down = True
        self._cancel_round()

    def _update(
        self, params: lsp.DidOpenTextDocumentParams | lsp.DidChangeTextDocumentParams
    ) -> None:
        uri = params.text_document.uri
        text = self._client.workspace.get_text_document(uri).source
        self._buffers.pop(uri, None)
        self._buffers[uri] = Document(uri, text, params.text_document.version)
        self._start_round()

    def _close(self, params: lsp.DidCloseTextDocumentParams) -> None:
        self._buffers.pop(params.text_document.uri, None)
        self._start_round()

    async def _hover(self, params: lsp.HoverParams) -> lsp.Hover | None:
        uri = params.text_document.uri
        if analysis := await self._current_analysis(uri):
            codec = self._client.workspace.position_codec
            job = partial(hover, analysis, self._buffers[uri], params.position, codec)
            with suppress(Cancelled):
                return await self._on_worker(partial(on_deep_stack, job))
        return None

    async def _fixes(self, params: lsp.CodeActionParams) -> list[lsp.CodeAction]:
        uri, kinds = params.text_document.uri, params.context.only
        is_wanted = not kinds or lsp.CodeActionKind.QuickFix in kinds
        if is_wanted and (analysis := await self._current_analysis(uri)):
            codec = self._client.workspace.position_codec
            return list(quick_fixes(analysis, self._buffers[uri], params.range, codec))
        return []

    async def _current_analysis(self, uri: str) -> Analysis | None:
        """Waits for the check of the buffer as it is now. None if it is edited in the meantime."""
        buffer = self._buffers.get(uri)
        while buffer and uri not in self._analyses and self._round and not self._round.done():
            await asyncio.wait([self._round], timeout=_QUIET_SECONDS)
        return self._analyses.get(uri) if self._buffers.get(uri) is buffer else None

    def _start_round(self, _: object = None) -> None:
        self._cancel_round()
        self._round = asyncio.create_task(self._check(list(reversed(self._buffers.values()))))
        self._round.add_done_callback(self._report_failure)

    def _report_failure(self, round_: asyncio.Task[None]) -> None:
        """Nothing awaits a round, so a bug in one would otherwise look like a clean program."""
        if not round_.cancelled() and (error := round_.exception()):
            message = f"qsc could not check the open files: {error!r}"
            self._client.window_show_message(lsp.ShowMessageParams(lsp.MessageType.Error, message))

    def _cancel_round(self) -> None:
        self._analyses = {}
        self._analyzer.cancel()
        if self._round:
            self._round.cancel()

    async def _check(self, buffers: list[Document]) -> None:
        await asyncio.sleep(_QUIET_SECONDS)
        analyses = self._analyzer.analyze(buffers)
        found: dict[str, list[lsp.Diagnostic]] = {}
        while analysis := await self._on_worker(lambda: next(analyses, None)):
            self._analyses |= {buffer.uri: analysis for buffer in analysis.buffers}
            self._publish(analysis, found)
        for uri in sorted(self._with_diagnostics - found.keys()):
            self._send(uri, [])

    def _publish(self, analysis: Analysis, found: dict[str, list[lsp.Diagnostic]]) -> None:
        """`found` gathers a round's diagnostics by URI, since two programs may share a file."""
        codec = self._client.workspace.position_codec
        changed = dict.fromkeys(buffer.uri for buffer in analysis.buffers)
        for document, each in diagnostics_of(analysis, codec, compile_errors=self._compile_errors):
            if each not in found.setdefault(document.uri, []):
                found[document.uri].append(each)
                changed[document.uri] = None
        if not self._compile_errors:
            self._client.protocol.notify("qsc/status", _status(analysis))
        for uri in changed:
            self._send(uri, found.setdefault(uri, []))

    def _send(self, uri: str, diagnostics: list[lsp.Diagnostic]) -> None:
        version = self._buffers[uri].version if uri in self._buffers else None
        params = lsp.PublishDiagnosticsParams(uri, diagnostics, version)
        self._client.text_document_publish_diagnostics(params)
        (self._with_diagnostics.add if diagnostics else self._with_diagnostics.discard)(uri)

    async def _on_worker(self, job: Callable[[], T]) -> T:
        return await asyncio.wrap_future(self._worker.submit(job))


def _status(analysis: Analysis) -> dict[str, object]:
    """With compile errors hidden, this tells a program that is proved from one that is not."""
    report = analysis.check.report
    if analysis.check.program is None:
        summary = f"not checked: {report.diagnostics[0].message}"
    else:
        summary = show_summary(report, colour=False).strip()
    uris = [buffer.uri for buffer in analysis.buffers]
    return {"uris": uris, "checked": analysis.check.program is not None, "summary": summary}
