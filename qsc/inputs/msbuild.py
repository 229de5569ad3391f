"""A classic project: the folder of a `.csproj`, with the projects that it refers to."""

import os
from fnmatch import fnmatch
from pathlib import Path
from xml.etree import ElementTree

from qsharp_core.diagnostics import Rejected
from qsharp_core.limits import Limits
from qsharp_core.qsc.errors import BadProject
from qsharp_core.qsc.files import read_source, with_plain_spaces
from qsharp_core.qsc.inputs.discovery import msbuild_sources
from qsharp_core.qsc.inputs.manifest import portable_path

_SOURCE_ITEMS = ("qsharpcompile", "qsharpfiles")


def project_files(project: Path, limits: Limits) -> list[Path]:
    """Classic namespaces are global, so a referenced project's files simply join the rest."""
    files: dict[Path, Path] = {}
    pending, seen = [project], set()
    for current in pending:
        if current.resolve() not in seen:
            seen.add(current.resolve())
            own, references = _read(current, limits)
            files.update((file.resolve(), file) for file in own)
            pending += references
    return list(files.values())


def _read(project: Path, limits: Limits) -> tuple[list[Path], list[Path]]:
    folder = project.parent
    files = list(msbuild_sources(folder))
    references: list[Path] = []
    for element in _elements(project, limits):
        kind = element.tag.rpartition("}")[2].lower()
        included = [_under(folder, each) for each in _patterns(element, "Include")]
        if kind == "projectreference":
            # One that is absent may hold no Q#; if it did, its names are reported as unknown.
            references += filter(Path.is_file, included)
        elif kind in _SOURCE_ITEMS:
            files += filter(Path.is_file, included)
            for pattern in _patterns(element, "Remove"):
                unwanted = str(_under(folder, pattern)).replace("**/", "*")
                files = [file for file in files if not fnmatch(os.path.normpath(file), unwanted)]
    return files, references


def _elements(project: Path, limits: Limits) -> list[ElementTree.Element]:
    source = with_plain_spaces(read_source(project, limits))
    try:
        return list(ElementTree.fromstring(source.text.strip() or "<Project/>").iter())
    except ElementTree.ParseError as error:
        raise Rejected(
            BadProject(source.line(error.position[0]), f"not valid XML: {error.msg}")
        ) from None


def _patterns(element: ElementTree.Element, attribute: str) -> list[str]:
    return [each.strip() for each in element.get(attribute, "").split(";") if each.strip()]


def _under(folder: Path, relative: str) -> Path:
    return Path(os.path.normpath(folder / portable_path(relative)))
