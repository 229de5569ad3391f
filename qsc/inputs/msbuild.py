"""A classic project: the folder of a `.csproj`, with the projects that it refers to."""

import os
from collections.abc import Iterator
from fnmatch import fnmatch
from glob import glob
from pathlib import Path
from typing import TYPE_CHECKING

from qsharp_core.diagnostics import Rejected
from qsharp_core.limits import Limits
from qsharp_core.qsc.errors import BadProject
from qsharp_core.qsc.files import read_source, with_plain_spaces
from qsharp_core.qsc.inputs.folders import MSBUILD_OUTPUT, csproj_in, files_under, real
from qsharp_core.qsc.inputs.manifest import portable_path

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

_SOURCE_ITEMS = ("qsharpcompile", "qsharpfiles")


def project_files(project: Path, limits: Limits) -> list[Path]:
    """Classic namespaces are global, so a referenced project's files simply join the rest."""
    files: dict[Path, Path] = {}
    pending, seen = [project], set()
    for current in pending:
        if real(current) not in seen:
            seen.add(real(current))
            own, references = _read(current, limits)
            files.update((real(file), file) for file in own)
            pending += references
    return list(files.values())


def default_sources(folder: Path) -> list[Path]:
    """The `.qs` files under `folder` that no nested project owns."""
    return [
        file
        for file in files_under(folder, ".qs")
        if not any(csproj_in(folder / inner) for inner in file.relative_to(folder).parents[:-1])
    ]


def _read(project: Path, limits: Limits) -> tuple[list[Path], list[Path]]:
    """Its sources, and the projects that it refers to."""
    folder = project.parent
    files = default_sources(folder)
    references: list[Path] = []
    for element in _elements(project, limits):
        kind = element.tag.rpartition("}")[2].lower()
        if kind == "projectreference":
            # One that is absent may hold no Q#; if it did, its names are reported as unknown.
            references += _included(element, folder)
        elif kind in _SOURCE_ITEMS:
            files += _without(list(_included(element, folder)), element, "Exclude", folder)
            files = _without(files, element, "Remove", folder)
    return files, references


def _elements(project: Path, limits: Limits) -> list["Element"]:
    from xml.etree import ElementTree

    source = with_plain_spaces(read_source(project, limits))
    try:
        return list(ElementTree.fromstring(source.text.strip() or "<Project/>").iter())
    except ElementTree.ParseError as error:
        raise Rejected(
            BadProject(source.line(error.position[0]), f"not valid XML: {error.msg}")
        ) from None


def _included(element: "Element", folder: Path) -> Iterator[Path]:
    for pattern in _patterns(element, "Include"):
        for name in sorted(glob(pattern.replace("[", "[[]"), root_dir=folder, recursive=True)):
            file = Path(os.path.normpath(folder / name))
            if os.path.isfile(file) and Path(name).parts[0] not in MSBUILD_OUTPUT:
                yield file


def _without(files: list[Path], element: "Element", attribute: str, folder: Path) -> list[Path]:
    for pattern in _patterns(element, attribute):
        unwanted = pattern.replace("[", "[[]").replace("**/", "*")
        files = [file for file in files if not fnmatch(os.path.relpath(file, folder), unwanted)]
    return files


def _patterns(element: "Element", attribute: str) -> list[str]:
    patterns = filter(None, map(str.strip, element.get(attribute, "").split(";")))
    return [portable_path(pattern).as_posix() for pattern in patterns]
