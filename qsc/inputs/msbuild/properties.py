"""The first pass over a project: its imports, its `Choose` blocks and its properties."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from qsharp_core.diagnostics import Diagnostic
from qsharp_core.limits import Limits
from qsharp_core.qsc.inputs.folders import real
from qsharp_core.qsc.inputs.manifest import portable_path
from qsharp_core.qsc.inputs.msbuild.conditions import (
    FALSE,
    REFERENCE,
    TRUE,
    UNDECIDED,
    Certainty,
    Text,
    Truth,
    evaluate,
)
from qsharp_core.qsc.inputs.msbuild.elements import Element, read_elements
from qsharp_core.qsc.inputs.msbuild.wildcards import PathPattern

_UNKNOWN = Text("", Certainty.UNKNOWN)
_UNDEFINED = Text("", Certainty.DEFAULT)  # the environment or the command line may define it
_DEFAULTS = {"configuration": "Debug", "platform": "AnyCPU"}
_LONGEST = 100_000  # properties that double one another would fill the memory

# What is imported from these folders belongs to .NET, and holds no Q#.
_TOOLCHAIN = re.compile(r"\$\((MSBuild(Tools|Bin|Extensions|SDKs)Path|VSToolsPath)", re.IGNORECASE)
_FILE_ABOVE = re.compile(r"\[MSBuild\]::Get(Path|DirectoryName)OfFileAbove\((.*)\)", re.IGNORECASE)


class ItemElement(NamedTuple):
    """An element that may list items. Its conditions wait until every property is known."""

    element: Element
    file: Path
    reached: Truth
    """Whether the imports and the `Choose` blocks around it are taken."""
    conditions: tuple[str, ...]


class EvaluatedProject:
    """Reads `project` and all that it imports, in the order in which MSBuild does."""

    def __init__(self, project: Path, limits: Limits) -> None:
        self.folder = project.parent
        self.items: list[ItemElement] = []
        self.warnings: list[Diagnostic] = []
        self._limits = limits
        self._files: set[Path] = set()
        self._values = {name: Text(each, Certainty.DEFAULT) for name, each in _DEFAULTS.items()}
        self._values |= {
            "msbuildprojectdirectory": Text(os.path.abspath(self.folder)),
            "msbuildprojectfullpath": Text(os.path.abspath(project)),
            "msbuildprojectfile": Text(project.name),
            "msbuildprojectname": Text(project.stem),
            "projectdir": Text(os.path.abspath(self.folder) + "/"),
        }
        before, after = (
            _file_above(f"Directory.Build.{kind}", self.folder) for kind in ("props", "targets")
        )
        for file in filter(None, (before, project, after)):
            self._read(file, TRUE)

    def expand(self, text: str, file: Path) -> Text:
        """`text`, which stands in `file`, with the value of each `$(Name)` in its place."""
        pieces = re.split(f"({REFERENCE})", text)
        values = [self._value(each, file) if i % 2 else Text(each) for i, each in enumerate(pieces)]
        if sum(len(each.value) for each in values) > _LONGEST or "$(" in "".join(pieces[::2]):
            return _UNKNOWN
        return Text("".join(each.value for each in values), min(each.certainty for each in values))

    def holds(self, condition: str, file: Path, folder: Path | None = None) -> Truth:
        return evaluate(condition, lambda text: self.expand(text, file), folder or self.folder)

    def _value(self, reference: str, file: Path) -> Text:
        name = reference[2:-1].strip()
        if reference[0] != "$":
            return _UNKNOWN
        if call := _FILE_ABOVE.fullmatch(name):
            return self._search_upwards(call[1].lower() == "path", call[2], file)
        if name.lower() == "msbuildthisfiledirectory":
            return Text(os.path.abspath(file.parent) + "/")
        if not re.fullmatch(r"[\w-]+", name):
            return _UNKNOWN
        return self._values.get(name.lower(), _UNDEFINED)

    def _search_upwards(self, wants_path: bool, arguments: str, file: Path) -> Text:
        """The two functions with which one `Directory.Build.props` imports the next one up."""
        given = [self.expand(each.strip(" '\"`"), file) for each in arguments.split(",")]
        first, second, *_ = *(each.value for each in given), ""
        name, start = (first, second) if wants_path else (second, first)
        found = _file_above(name, file.parent / portable_path(start))
        text = os.path.abspath(found if wants_path else found.parent) if found else ""
        return Text(text, min(each.certainty for each in given))

    def _read(self, file: Path, reached: Truth) -> None:
        if real(file) not in self._files:
            self._files.add(real(file))
            self._visit(read_elements(file, self._limits), file, reached)

    def _visit(self, elements: Iterable[Element], file: Path, reached: Truth) -> None:
        """Parts that only another build reaches are visited too, to learn what that would add."""
        if reached == FALSE:
            return
        for element in elements:
            condition = element.get("condition")
            match element.tag:
                case "propertygroup":
                    taken = reached & self.holds(condition, file)
                    for each in element.children:
                        self._define(each, file, taken)
                case "importgroup":
                    taken = reached & self.holds(condition, file, file.parent)
                    self._visit(element.children, file, taken)
                case "import":
                    self._import(element, file, reached & self.holds(condition, file, file.parent))
                case "choose":
                    untaken = reached
                    for branch in element.children:
                        taken = self.holds(branch.get("condition"), file)
                        self._visit(branch.children, file, untaken & taken)
                        untaken &= ~taken
                case "target":  # whether and when it runs is decided during the build
                    for each in element.descendants():
                        self.items.append(ItemElement(each, file, reached & UNDECIDED, ()))
                case _:
                    for each in element.children if element.tag == "itemgroup" else [element]:
                        self.items.append(
                            ItemElement(each, file, reached, (condition, each.get("condition")))
                        )

    def _define(self, element: Element, file: Path, reached: Truth) -> None:
        """Set a property. Taken or not, its value is then no more certain than its condition."""
        # In `<A Condition="'$(A)' == ''">x</A>` the project itself says what `A` normally is.
        is_new = element.tag not in self._values
        earlier = self._values.setdefault(element.tag, Text(""))
        taken = reached & self.holds(element.get("condition"), file)
        if is_new and taken == FALSE:
            del self._values[element.tag]
            return
        value, certainty = self.expand(element.text.strip(), file) if taken.value else earlier
        if element.tag in _DEFAULTS:  # the command line overrides the project
            certainty = min(certainty, Certainty.DEFAULT)
        self._values[element.tag] = Text(value, min(certainty, taken.certainty))

    def _import(self, element: Element, file: Path, reached: Truth) -> None:
        """Read the files of an `Import`, and warn if one that the build needs is missing."""
        spelled = element.get("project")
        if reached == FALSE or element.get("sdk") or _TOOLCHAIN.search(spelled):
            return
        path, certainty = self.expand(spelled, file)
        pattern = PathPattern(path, file.parent)
        found = [] if certainty is Certainty.UNKNOWN else pattern.files()
        for each in found:
            self._read(each, reached & Truth(True, certainty))
        may_be_empty = certainty is Certainty.CERTAIN and (pattern.has_wildcard or not path)
        if not (found or may_be_empty or reached.is_false):
            problem = f"cannot find the import `{spelled}`, so any Q# that it adds is not checked"
            self.warnings.append(element.warning(problem))


def _file_above(name: str, start: Path) -> Path | None:
    """The nearest file called `name`, in `start` or in a folder above it."""
    folder = Path(os.path.abspath(start))
    for each in (folder, *folder.parents):
        if os.path.isfile(each / name):
            return each / name if start.is_absolute() else Path(os.path.relpath(each / name))
    return None
