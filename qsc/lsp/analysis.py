"""Checks the programs that the open buffers belong to, and keeps what the next check can reuse.

Three things are reused. A program whose sources are unchanged keeps its whole result. Otherwise
each unchanged file keeps its syntax tree, and each callable that the edit cannot affect its proof.
"""

import gc
import os
from collections import OrderedDict
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from threading import Event

from attrs import frozen

from qsharp_core.borrow import Verdict
from qsharp_core.elaborate import Parsed
from qsharp_core.program import Definition, Program
from qsharp_core.qsc.cache.keys import report_key
from qsharp_core.qsc.cache.proofs import ProofCache
from qsharp_core.qsc.failures import reporting
from qsharp_core.qsc.files import source_of
from qsharp_core.qsc.inputs.discovery import find_units
from qsharp_core.qsc.inputs.folders import csproj_in, real
from qsharp_core.qsc.inputs.given import Unit, name_of
from qsharp_core.qsc.inputs.manifest import MANIFEST
from qsharp_core.qsc.inputs.packages import Loader, Project
from qsharp_core.qsc.lsp.documents import Document
from qsharp_core.qsc.options import Settings
from qsharp_core.qsc.pipeline import Compilation
from qsharp_core.qsc.report import Error, Report
from qsharp_core.services import Cache, Json, Services

_MOST_PROOFS = 50_000
_CHECKS_PER_COLLECTION = 10


class Cancelled(BaseException):
    """An edit has outdated the work. It is no `Exception`, which would be reported as a bug."""


@frozen(eq=False)
class Check:
    """What became of one state of a program's sources."""

    report: Report
    program: Program | None = None
    """None if it does not compile, and so was not judged."""
    verdict: Verdict | None = None

    def contract(self, definition: Definition) -> tuple[str, ...] | None:
        return self.verdict.contracts().get(definition) if self.verdict else None


@frozen(eq=False)
class Analysis:
    """A `Check`, with the documents that its places refer to."""

    check: Check
    buffers: Sequence[Document]
    """The open buffers that belong to the program itself."""
    documents: Mapping[str, Document]
    """Each source that the client can show, open or not, by the name that findings give it."""


@frozen
class _Kept:
    key: str
    check: Check
    parsed: Parsed | None


class Analyzer:
    """Only `cancel` may be called from a second thread."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._kept: dict[str, _Kept] = {}
        self._proofs = _RecentProofs()
        self._cancelled = Event()
        self._uncollected_checks = 0

    def cancel(self) -> None:
        self._cancelled.set()

    def analyze(self, buffers: Sequence[Document]) -> Iterator[Analysis]:
        """One analysis for each program, in the order of `buffers`. Raises `Cancelled`."""
        self._cancelled.clear()
        by_path = {real(buffer.path): buffer for buffer in buffers if buffer.path}
        loader = Loader(self._settings, {path: each.plain_text for path, each in by_path.items()})
        units: dict[Unit, list[Document]] = {}
        for buffer in buffers:
            units.setdefault(_unit_of(buffer), []).append(buffer)
        names = set(map(name_of, units))
        self._kept = {name: kept for name, kept in self._kept.items() if name in names}
        for unit, own in units.items():
            try:
                project = reporting(partial(loader.load, unit), name_of(unit))
            except Error as error:
                yield Analysis(Check(error.report), own, {})
            else:
                yield Analysis(self._check(project), own, _documents(project, own, by_path))
        self._collect_garbage()

    def _check(self, project: Project) -> Check:
        key, kept = report_key(project, self._settings), self._kept.get(project.name)
        if kept and kept.key == key:
            return kept.check
        # The first check shares proofs with `qsc check` through the disk. Those of the many states
        # that a buffer passes through afterwards are not worth writing.
        store = None if kept and kept.check.verdict else self._settings.store
        self._proofs.fallback = saved = ProofCache(store, project.name) if store else None
        compilation = Compilation(
            project,
            self._settings,
            previous=kept.parsed if kept else None,
            services=Services(cache=self._proofs, on_progress=self._stop_if_cancelled),
        )
        try:
            kept = self._kept[project.name] = self._compile(compilation, key)
        finally:
            self._proofs.fallback = None
            if saved:
                saved.save()
        self._uncollected_checks += 1
        return kept.check

    def _compile(self, compilation: Compilation, key: str) -> _Kept:
        parsed: Parsed | None = None
        program: Program | None = None

        def job() -> Report:
            nonlocal parsed, program
            self._stop_if_cancelled()
            parsed = compilation.parsed
            self._stop_if_cancelled()
            program = compilation.elaborate()
            self._stop_if_cancelled()
            compilation.prove(program)
            return compilation.report

        try:
            report = compilation.perform(job)
        except Error as error:
            report = error.report
        return _Kept(key, Check(report, program, compilation.verdict), parsed)

    def _stop_if_cancelled(self, *_progress: int) -> None:
        if self._cancelled.is_set():
            raise Cancelled

    def _collect_garbage(self) -> None:
        """A program is full of cycles, and the command has Python collect those only rarely."""
        if self._uncollected_checks >= _CHECKS_PER_COLLECTION:
            self._uncollected_checks = 0
            gc.collect()


class _RecentProofs:
    """A `Cache` in memory, which drops the entry that has gone unused for longest."""

    def __init__(self) -> None:
        self.fallback: Cache | None = None
        """A second cache, which is asked for what is missing here and is given what is new."""
        self._entries: OrderedDict[str, Json] = OrderedDict()

    def get(self, key: str) -> Json:
        value = self._entries.get(key)
        if value is None and self.fallback:
            value = self.fallback.get(key)
        if value is not None:
            self._remember(key, value)
        return value

    def put(self, key: str, value: Json) -> None:
        self._remember(key, value)
        if self.fallback:
            self.fallback.put(key, value)

    def _remember(self, key: str, value: Json) -> None:
        self._entries[key] = value
        self._entries.move_to_end(key)
        if len(self._entries) > _MOST_PROOFS:
            self._entries.popitem(last=False)


def _unit_of(buffer: Document) -> Unit:
    path = buffer.path
    if path is None:
        return source_of(buffer.uri, buffer.plain_text)
    if os.path.exists(path):
        return next(iter(find_units([path])), path)
    # No project lists a file that has never been saved, so go by the folder that it will be in.
    for folder in path.parents:
        if folder.name == "src" and os.path.isfile(folder.parent / MANIFEST):
            return folder.parent / MANIFEST
        if project := csproj_in(folder):
            return project
    return path


def _documents(
    project: Project, own: Sequence[Document], by_path: Mapping[Path, Document]
) -> dict[str, Document]:
    """A dependency that was fetched from GitHub has no files on disk, so it is left out."""
    documents = {buffer.uri: buffer for buffer in own if buffer.path is None}
    for package in project.package.with_dependencies():
        for source in (file.source for file in package.files):
            path = Path(source.name)
            if buffer := by_path.get(real(path)):
                documents[source.name] = buffer
            elif os.path.isfile(path):
                documents[source.name] = Document(path.absolute().as_uri(), source.text)
    return documents
