"""The two streams. Standard output has what was asked for; the rest goes to standard error."""

import io
import os
import sys
from contextlib import suppress
from time import monotonic
from typing import TextIO

from qsharp_core.qsc.errors import UNREADABLE, InputError
from qsharp_core.qsc.files import reason
from qsharp_core.qsc.formats.text import show_findings
from qsharp_core.qsc.programs import Progress
from qsharp_core.qsc.report import Report

_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.1
_CLEAR_LINE = "\r\x1b[K"


class Console:
    def __init__(self, format: str, colour: str = "auto") -> None:
        self.format = format
        self.colour = _wants_colour(sys.stdout, colour)
        self.results: dict[str, object] = {}
        """What the command adds to the JSON object, also if it goes on to fail."""
        self._colour_of_errors = _wants_colour(sys.stderr, colour)
        self._progress_shown = False
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="replace")

    @property
    def is_text(self) -> bool:
        """Whether standard output is free for a person to read. Annotations may stand among it."""
        return self.format in ("text", "github")

    @property
    def block(self) -> str:
        """What to draw a bar with."""
        return "█" if "█".encode(sys.stdout.encoding, "ignore") else "#"

    def say(self, text: str) -> None:
        """Show a result to a person. The formats for tools carry it in their own way."""
        if self.is_text:
            self.write(text)

    def remark(self, text: str) -> None:
        if self.is_text:
            self.clear_progress()
            _to_standard_error(text)

    def finish(self, report: Report, summary: str = "") -> int:
        """Print `report` in the chosen format, and give the exit status."""
        self.clear_progress()
        if self.format == "text":
            _to_standard_error(show_findings(report.diagnostics, self._colour_of_errors))
        if os.environ.get("QSC_TRACEBACK"):
            _to_standard_error("".join(finding.trace for finding in report.diagnostics))
        self.write(self._formatted(report))
        self.say(summary)
        return report.exit_status

    def _formatted(self, report: Report) -> str:
        match self.format:
            case "json":
                from qsharp_core.qsc.formats.as_json import show_json

                return show_json(report, self.results)
            case "sarif":
                from qsharp_core.qsc.formats.sarif import show_sarif

                return show_sarif(report)
            case "github":
                from qsharp_core.qsc.formats.github import show_github

                return show_github(report)
        return ""

    def write(self, content: str | bytes) -> None:
        """Write to standard output, whatever the format. Bytes go as they are."""
        self.clear_progress()
        try:
            if isinstance(content, str):
                sys.stdout.write(content)
            else:
                sys.stdout.buffer.write(content)
            sys.stdout.flush()
        except BrokenPipeError:
            raise
        except OSError as error:
            self.format = "text"  # so that the complaint goes to the other stream
            with suppress(OSError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), sys.stdout.fileno())
            raise InputError(UNREADABLE, f"cannot write the output: {reason(error)}") from None

    def progress(self) -> Progress | None:
        """A counter of finished work, which appears at a terminal once that has taken long."""
        if not sys.stderr.isatty() or os.environ.get("TERM") == "dumb":
            return None
        start, process = monotonic(), os.getpid()
        due = start + _QUIET_SECONDS

        def show(done: int, total: int, what: str) -> None:
            nonlocal due
            if (now := monotonic()) >= due and os.getpid() == process:  # A worker stays silent.
                due, self._progress_shown = now + _REDRAW_SECONDS, True
                count = f"{done:,} of {total:,} {what}"
                _to_standard_error(f"{_CLEAR_LINE}{count}, {now - start:.0f} s")

        return show

    def clear_progress(self) -> None:
        if self._progress_shown:
            self._progress_shown = False
            _to_standard_error(_CLEAR_LINE)


def _to_standard_error(text: str) -> None:
    """If this fails there is nowhere left to say so, and the exit status still tells the rest."""
    with suppress(OSError):
        sys.stderr.write(text)
        sys.stderr.flush()


def _wants_colour(stream: TextIO, choice: str) -> bool:
    if choice != "auto":
        return choice == "always"
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
