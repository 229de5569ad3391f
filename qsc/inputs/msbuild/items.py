"""The second pass over a project: the lists that its `Include` and `Remove` attributes make."""

import os
import re
from collections.abc import Collection, Iterator, Sequence
from functools import reduce
from operator import and_
from pathlib import Path

from qsharp_core.diagnostics import Diagnostic
from qsharp_core.qsc.inputs.msbuild.conditions import FALSE, Certainty, Text, Truth
from qsharp_core.qsc.inputs.msbuild.elements import Element
from qsharp_core.qsc.inputs.msbuild.properties import EvaluatedProject, ItemElement
from qsharp_core.qsc.inputs.msbuild.wildcards import PathPattern

_OTHER_LIST = re.compile(r"@\(([\w-]+)\)")


class ItemLists:
    """Lists the items of one project by their type, and adds to `warnings` what it leaves out."""

    def __init__(self, project: EvaluatedProject, warnings: list[Diagnostic]) -> None:
        self._project = project
        self._warnings = warnings
        self._lists: dict[tuple[str, int], list[Path]] = {}
        warnings += project.warnings

    def names(self, types: Collection[str]) -> list[str]:
        """What the items of these types include, where that is a name and no path."""
        return [
            name.value
            for item in self._project.items
            if item.element.tag in types and not self._applies(item).is_false
            for name in self._entries(item, "include")
        ]

    def files(
        self, types: Collection[str], initial: Sequence[Path], end: int | None = None
    ) -> list[Path]:
        """What the items of these types make of `initial`. Those from `end` on do not count."""
        files = list(initial)
        in_other_builds: dict[Path, Element] = {}
        for position, item in enumerate(self._project.items[:end]):
            if item.element.tag not in types or (applies := self._applies(item)) == FALSE:
                continue
            if applies.is_false:
                added = self._included(item, position, quietly=True)
                in_other_builds |= dict.fromkeys(added, item.element)
                continue
            files += self._included(item, position, quietly=False)
            for file, certainty in self._matching(files, item, "remove", position).items():
                certainty = min(certainty, applies.certainty)
                if certainty is not Certainty.UNKNOWN:
                    files = [each for each in files if each != file]
                if certainty is Certainty.DEFAULT:
                    in_other_builds[file] = item.element
        self._warn_of_other_builds(in_other_builds, files)
        return files

    def _applies(self, item: ItemElement) -> Truth:
        truths = (self._project.holds(each, item.file) for each in item.conditions)
        return reduce(and_, truths, item.reached)

    def _entries(self, item: ItemElement, attribute: str) -> Iterator[Text]:
        """The entries of a list such as `a.qs;$(More)`. One that is unknown stays as written."""
        for written in filter(None, map(str.strip, item.element.get(attribute).split(";"))):
            value, certainty = self._project.expand(written, item.file)
            if certainty is Certainty.UNKNOWN or not value:
                yield Text(written, Certainty.UNKNOWN)
            else:
                entries = filter(None, map(str.strip, value.split(";")))
                yield from (Text(each, certainty) for each in entries)

    def _other_list(self, entry: Text, position: int) -> list[Path] | None:
        """The files for an entry such as `@(Shared)`, which means the items declared so far."""
        if not (reference := _OTHER_LIST.fullmatch(entry.value)):
            return None
        key = (reference[1].lower(), position)
        if not any(item.element.tag == key[0] for item in self._project.items[:position]):
            return None
        if key not in self._lists:
            self._lists[key] = list(dict.fromkeys(self.files(key[:1], [], position)))
        return self._lists[key]

    def _included(self, item: ItemElement, position: int, *, quietly: bool) -> list[Path]:
        files: list[Path] = []
        for entry in self._entries(item, "include"):
            found = self._other_list(entry, position)
            if found is None:
                found, problem = self._find(entry)
                if problem and not quietly:
                    self._warnings.append(item.element.warning(problem))
            files += found
        excluded = self._matching(files, item, "exclude", position)
        return [file for file in files if excluded.get(file) is not Certainty.CERTAIN]

    def _find(self, entry: Text) -> tuple[list[Path], str]:
        """The files of one entry, and what keeps them from being all that it may mean."""
        pattern = PathPattern(entry.value, self._project.folder)
        if entry.certainty is Certainty.UNKNOWN or pattern.is_unbounded:
            return [], f"cannot evaluate `{entry.value}`, so any Q# there is not checked"
        if not (files := pattern.files()):
            if pattern.may_be_empty and entry.certainty is Certainty.CERTAIN:
                return [], ""
            return [], f"cannot find `{entry.value}`, so any Q# there is not checked"
        if entry.certainty is Certainty.DEFAULT:
            return files, f"the path depends on the build, and only `{entry.value}` is checked"
        return files, ""

    def _matching(
        self, files: list[Path], item: ItemElement, attribute: str, position: int
    ) -> dict[Path, Certainty]:
        """Those of `files` that the attribute names, each with how certain that is."""
        matching: dict[Path, Certainty] = {}
        for entry in self._entries(item, attribute):
            if (listed := self._other_list(entry, position)) is not None:
                matching |= dict.fromkeys(set(files) & set(listed), Certainty.DEFAULT)
                continue
            for file in filter(PathPattern(entry.value, self._project.folder).matches, files):
                matching[file] = max(entry.certainty, matching.get(file, Certainty.UNKNOWN))
        return matching

    def _warn_of_other_builds(self, causes: dict[Path, Element], kept: list[Path]) -> None:
        by_cause: dict[Element, list[Path]] = {}
        for file in sorted(causes.keys() - set(kept)):
            by_cause.setdefault(causes[file], []).append(file)
        for element, (first, *others) in by_cause.items():
            name = Path(os.path.relpath(first, self._project.folder)).as_posix()
            subject = f"`{name}` and {len(others)} more are" if others else f"`{name}` is"
            problem = f"{subject} part of the project only in some builds, and not checked with it"
            advice = "qsc checks the default build: `Debug`, with nothing set in the environment"
            self._warnings.append(element.warning(problem, advice))
