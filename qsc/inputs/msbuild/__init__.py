"""A classic project: the Q# files of a `.csproj`, and of the projects that it refers to.

MSBuild evaluates a project in two passes, and so does this package. `properties` follows the
imports and settles each `$(Name)`. Then `items` applies the `Include` and `Remove` lists in order.
`conditions` and `wildcards` are the two small languages that they need, and `nuget` finds the
sources of a package.

qsc checks the default build: the `Debug` configuration, with nothing set in the environment. No
file drops out unnoticed. Where a condition cannot be evaluated, its files are kept. Where another
build may compile a file that this one does not, or a path cannot be followed, there is a warning.
"""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from qsharp_core.diagnostics import Diagnostic
from qsharp_core.limits import Limits
from qsharp_core.qsc.inputs.folders import csproj_in, files_under, real
from qsharp_core.qsc.inputs.msbuild.items import ItemLists
from qsharp_core.qsc.inputs.msbuild.nuget import supplier_of
from qsharp_core.qsc.inputs.msbuild.properties import EvaluatedProject


class ProjectSources(NamedTuple):
    files: list[Path]
    warnings: list[Diagnostic]
    """What may have been left out, and why."""


def read_project(project: Path, limits: Limits, local_copies: Mapping[str, Path]) -> ProjectSources:
    """The project with all that it needs. `local_copies` supply NuGet packages, by their id."""
    return _gather(project, limits, local_copies)


def project_files(project: Path, limits: Limits) -> list[Path]:
    """The files of the project and of those that it refers to, without any package's."""
    return _gather(project, limits, None).files


def default_sources(folder: Path) -> list[Path]:
    """The `.qs` files under `folder` that no nested project owns."""
    return [
        file
        for file in files_under(folder, ".qs")
        if not any(csproj_in(folder / inner) for inner in file.relative_to(folder).parents[:-1])
    ]


def _gather(
    project: Path, limits: Limits, local_copies: Mapping[str, Path] | None
) -> ProjectSources:
    """Classic namespaces are global, so the files of what a project needs simply join its own."""
    files: dict[Path, Path] = {}
    warnings: list[Diagnostic] = []
    pending, seen = [project], set()
    for current in pending:
        if real(current) in seen:
            continue
        seen.add(real(current))
        if os.path.isdir(current):  # the copy of a package may be a plain folder of sources
            own = list(files_under(current, ".qs"))
        else:
            items = ItemLists(EvaluatedProject(current, limits), warnings)
            own = items.files(("qsharpcompile", "qsharpfiles"), default_sources(current.parent))
            pending += items.files(("projectreference",), [])
            if local_copies is not None:
                pending += _suppliers(items, current, local_copies)
        files.update((real(file), file) for file in own)
    return ProjectSources(list(files.values()), warnings)


def _suppliers(items: ItemLists, project: Path, local_copies: Mapping[str, Path]) -> Iterator[Path]:
    """A `Reference` names a built assembly, which is looked for as a package of that name is."""
    for package in items.names(("packagereference", "reference")):
        if supplier := supplier_of(package, project, local_copies):
            yield supplier
