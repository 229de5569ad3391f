"""The XML of a project file, as elements that know their line."""

from collections.abc import Iterator
from pathlib import Path
from xml.parsers import expat

from attrs import define, field

from qsharp_core.diagnostics import Diagnostic, Rejected, Severity
from qsharp_core.limits import Limits
from qsharp_core.qsc.errors import BadProject
from qsharp_core.qsc.files import read_source, with_plain_spaces
from qsharp_core.source import Span


@define(eq=False)
class Element:
    """The tag and the names of the attributes are in lower case, since MSBuild ignores case."""

    tag: str
    attributes: dict[str, str]
    span: Span
    text: str = ""
    children: list["Element"] = field(factory=list)

    def get(self, attribute: str) -> str:
        return self.attributes.get(attribute, "").strip()

    def descendants(self) -> Iterator["Element"]:
        for child in self.children:
            yield child
            yield from child.descendants()

    def warning(self, problem: str, advice: str = "") -> Diagnostic:
        return BadProject(self.span, problem, advice, severity=Severity.WARNING)


def read_elements(path: Path, limits: Limits) -> list[Element]:
    """The children of the file's root. `ElementTree` would not tell on which line each stands."""
    source = with_plain_spaces(read_source(path, limits))
    text = source.text.lstrip()
    blank_lines = source.text.count("\n", 0, len(source.text) - len(text))
    parser = expat.ParserCreate()
    unclosed = [document := Element("", {}, Span(source, 0, 0))]

    def start(tag: str, attributes: dict[str, str]) -> None:
        line = source.line(blank_lines + parser.CurrentLineNumber)
        if len(unclosed) > limits.nesting:
            raise limits.exceeded("nesting", line)
        span = line._replace(start=line.end - len(line.text.lstrip()))
        lowered = {name.lower(): value for name, value in attributes.items()}
        element = Element(tag.rpartition(":")[2].lower(), lowered, span)
        unclosed[-1].children.append(element)
        unclosed.append(element)

    def characters(data: str) -> None:
        unclosed[-1].text += data

    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: unclosed.pop()
    parser.CharacterDataHandler = characters
    try:
        parser.Parse(text or "<Project/>", True)
    except expat.ExpatError as error:
        problem = f"not valid XML: {expat.ErrorString(error.code)}"
        raise Rejected(BadProject(source.line(blank_lines + error.lineno), problem)) from None
    return document.children[0].children
