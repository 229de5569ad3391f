"""JSON files, read so that a complaint can point into them."""

import json
from pathlib import Path
from typing import Any

from qsharp_core.diagnostics import Rejected
from qsharp_core.qsc.errors import BadProject
from qsharp_core.qsc.files import with_plain_spaces
from qsharp_core.source import Source, Span


class JsonDocument:
    """A file that holds one JSON object. An empty file counts as an empty object."""

    def __init__(self, source: Source) -> None:
        self.source = with_plain_spaces(source)
        try:
            content = json.loads(self.source.text.rstrip() or "{}")
        except json.JSONDecodeError as error:
            place = Span(self.source, error.pos, min(error.pos + 1, len(self.source.text)))
            raise Rejected(BadProject(place, f"not valid JSON: {error.msg}")) from None
        except (RecursionError, ValueError):
            raise self.fault("", "the JSON is nested too deeply, or holds a huge number") from None
        if not isinstance(content, dict):
            raise self.fault("", f"`{Path(source.name).name}` must hold a JSON object")
        self.content: dict[str, Any] = content

    def span_of(self, text: str) -> Span:
        """Where the JSON string `text` first stands, or the whole file if it has none."""
        quoted = json.dumps(text, ensure_ascii=False)
        start = self.source.text.find(quoted) if text else -1
        return Span(self.source, *((0, 0) if start < 0 else (start, start + len(quoted))))

    def fault(self, text: str, problem: str, advice: str = "") -> Rejected:
        """The error to raise about the JSON string `text`."""
        return Rejected(BadProject(self.span_of(text), problem, advice))
