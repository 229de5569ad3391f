"""Time `qsc lsp` from a one-line edit to its diagnostics: `editor.py [PROJECT...]`.

Each edit adds a statement to one operation, and the operations are spread evenly over the project.
With no PROJECT, the program of `check_large` is used: once in 20 files, and once in a single file.
"""

import asyncio
import re
import statistics
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from pathlib import Path

from lsprotocol import types as lsp
from pygls.lsp.client import LanguageClient

QSC = str(Path(sys.executable).with_name("qsc"))
GENERATOR = Path(__file__).with_name("programs") / "check_large.py"
EDITS = 15
# The header of an operation, unless its body is a list of specializations.
HEADER = re.compile(r"(?m)^\s*operation \w+[^{]*\{(?!(?:\s|//.*)*(?:body|adjoint|controlled)\b)")


def generate(folder: Path, files: int) -> Path:
    text = subprocess.check_output([sys.executable, GENERATOR, "5000"], text=True)
    imports, *declarations = re.split(r"(?m)^(?=operation )", text)
    size = -(-len(declarations) // files)
    (folder / "src").mkdir(parents=True)
    (folder / "qsharp.json").write_text("{}")
    for start in range(0, len(declarations), size):
        part = "".join(declarations[start : start + size])
        (folder / f"src/Part{start:03}.qs").write_text(f"namespace Large {{\n{imports}{part}}}\n")
    return folder


class Editor:
    def __init__(self) -> None:
        self.client = LanguageClient("benchmark", "1")
        self._published: asyncio.Queue[lsp.PublishDiagnosticsParams] = asyncio.Queue()
        self._open: set[str] = set()
        self._version = 0
        self.client.feature(lsp.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(
            lambda params: self._published.put_nowait(params)
        )

    async def seconds_to_check(self, file: Path, text: str) -> float:
        uri, start = file.as_uri(), time.perf_counter()
        self._version += 1
        if uri in self._open:
            document = lsp.VersionedTextDocumentIdentifier(version=self._version, uri=uri)
            change = lsp.TextDocumentContentChangeWholeDocument(text)
            self.client.text_document_did_change(
                lsp.DidChangeTextDocumentParams(document, [change])
            )
        else:
            item = lsp.TextDocumentItem(uri, "qsharp", self._version, text)
            self.client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
            self._open.add(uri)
        while True:
            published = await asyncio.wait_for(self._published.get(), 600)
            # A program that does not compile is never proved, and would look fast.
            for found in published.diagnostics:
                if not str(found.code).startswith("qubit-"):
                    sys.exit(f"{published.uri}: {found.message}")
            if published.version == self._version:
                return time.perf_counter() - start


async def measure(name: str, project: Path) -> None:
    texts = {file: file.read_text("utf-8") for file in sorted(project.glob("src/**/*.qs"))}
    sites = [(file, found.end()) for file in texts for found in HEADER.finditer(texts[file])]
    if not sites:
        sys.exit(f"{project} has no operation under src")
    editor = Editor()
    await editor.client.start_io(QSC, "lsp", "--no-cache")
    await editor.client.initialize_async(lsp.InitializeParams(lsp.ClientCapabilities()))
    first = await editor.seconds_to_check(sites[0][0], texts[sites[0][0]])
    times = []
    for number in range(EDITS):
        file, offset = sites[number * (len(sites) - 1) // (EDITS - 1)]
        edited = f"{texts[file][:offset]}\n    let edited = {number};{texts[file][offset:]}"
        times.append(await editor.seconds_to_check(file, edited))
        await editor.seconds_to_check(file, texts[file])
    await editor.client.shutdown_async(None)
    editor.client.exit(None)
    await editor.client.stop()
    lines = sum(text.count("\n") for text in texts.values())
    print(
        f"| {name} | {lines:,} | {first:.1f} s "
        f"| {statistics.median(times):.2f} s | {max(times):.2f} s |",
        flush=True,
    )


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("projects", nargs="*", type=Path, metavar="PROJECT")
    projects = {str(each): each.absolute() for each in parser.parse_args().projects}
    print("| Project | Lines | First check | Median edit | Slowest edit |\n|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        projects = projects or {
            "Generated, in 20 files": generate(Path(scratch, "many"), 20),
            "Generated, in one file": generate(Path(scratch, "one"), 1),
        }
        for name, project in projects.items():
            asyncio.run(measure(name, project))


if __name__ == "__main__":
    main()
