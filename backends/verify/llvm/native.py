"""LLVM's own verdict on whether a module is well formed.

On some broken input LLVM aborts, overflows its stack or never returns, so it runs in a child
process, where each of those is just another way of refusing the module.
"""

import re
import subprocess
import sys

from qsharp_core.backends.verify.errors import InvalidModule
from qsharp_core.backends.verify.llvm import child
from qsharp_core.diagnostics import Rejected
from qsharp_core.source import Source, Span

_TIMEOUT_S = 30
_TIMEOUT_S_PER_MB = 5
_LOCATED = re.compile(r"<string>:(\d+):(\d+): error: (.*)")

# LLVM has dropped these constant expressions. The classic Q# compiler sized its tuples with them.
_RETIRED = re.compile(
    r'"[^"]*"|;.*|(?<![-\w$.%@!])(?P<op>mul|shl|lshr|ashr|and|or|[su]div|[su]rem|[sz]ext)'
    r"(?: (?:nuw|nsw|exact))* ?\("
)


def validate(source: Source) -> None:
    if (nul := source.text.find("\0")) >= 0:
        raise Rejected(InvalidModule(Span(source, nul, nul + 1), "the text holds a NUL character"))
    _ask("text", _modernized(source.text).encode(errors="replace"), source)


def disassemble(name: str, data: bytes) -> Source:
    return Source(name, _ask("bitcode", data, Source(name, "")))


def _modernized(text: str) -> str:
    """`text` with a zero for each retired constant expression, and all else where it was."""
    pieces, done = [], 0
    for found in _RETIRED.finditer(text):
        if not found["op"] or found.start() < done:
            continue
        depth, end = 1, found.end()
        while depth and end < len(text):
            depth += {"(": 1, ")": -1}.get(text[end], 0)
            end += 1
        if depth:
            break
        pieces += [text[done : found.start()], "0", re.sub(".", " ", text[found.start() + 1 : end])]
        done = end
    return "".join(pieces) + text[done:]


def _ask(form: str, data: bytes, source: Source) -> str:
    start = Span(source, 0, 0)
    timeout = _TIMEOUT_S + _TIMEOUT_S_PER_MB * len(data) / 1e6
    command = [sys.executable, "-P", child.__file__, form]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=timeout)
    except subprocess.TimeoutExpired:
        raise Rejected(InvalidModule(start, f"LLVM never finishes reading the {form}")) from None
    output, errors = done.stdout.decode(), done.stderr.decode(errors="replace").strip()
    if done.returncode == 0:
        return output
    if done.returncode == child.REFUSED:
        raise Rejected(_complaint(output, source))
    if errors.startswith("Traceback"):
        raise RuntimeError(f"LLVM could not be started:\n{errors}")
    raise Rejected(_complaint(errors or f"LLVM crashes on reading the {form}", source))


def _complaint(message: str, source: Source) -> InvalidModule:
    """LLVM's parser gives a line and a column. Its verifier quotes the instructions instead."""
    if located := _LOCATED.search(message):
        line = source.line(min(int(located[1]), source.text.count("\n") + 1))
        before = line.text.encode(errors="replace")[: int(located[2]) - 1].decode(errors="ignore")
        return InvalidModule(Span(source, line.start + len(before), line.end), located[3])
    lines = [line.strip() for line in message.splitlines() if "parsing error" not in line]
    reason, *quoted = [line for line in lines if line] or ["LLVM gives no reason"]
    span = Span(source, 0, 0)
    for quote in quoted[:2]:
        head = quote.partition(" = ")[0] + " = " if " = " in quote else quote
        if source.text.count(head) == 1:
            span = source.line(source.position(source.text.index(head))[0])
    return InvalidModule(span, reason.rstrip("!"), notes=tuple(quoted[:2]))
