"""Which programs a path stands for.

A *unit* is what is compiled together, and is named by one path: a `qsharp.json`, a `.csproj`, or
a loose `.qs` file. A project stands in for a file only if it compiles that file, so whatever the
user names gets checked.
"""

import os
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path

from qsharp_core.diagnostics import Rejected
from qsharp_core.limits import Limits
from qsharp_core.qsc.errors import USAGE, InputError
from qsharp_core.qsc.inputs import msbuild
from qsharp_core.qsc.inputs.folders import csproj_in, files_under, real
from qsharp_core.qsc.inputs.manifest import MANIFEST, Manifest


def find_units(paths: Iterable[Path]) -> list[Path]:
    """Each unit once: in the order of `paths`, and by name within a folder."""
    units: dict[Path, Path] = {}
    sources = cache(_sources)
    for path in paths:
        for unit in sorted({_owner(file, sources) for file in _files_at(path)}):
            units.setdefault(real(unit), unit)
    return list(units.values())


def _files_at(path: Path) -> Iterable[Path]:
    """A path that is missing is kept: reading it reports that, and the rest are still checked."""
    if not os.path.isdir(path):
        if path.suffix in (".ll", ".bc"):
            raise InputError(USAGE, f"`{path}` is QIR, not Q#", help="check it with `qsc verify`")
        return [path]
    project = _project_in(path)
    if project and (project.name == MANIFEST or msbuild.default_sources(path)):
        return [project]
    return files_under(path, ".qs", MANIFEST)


def _project_in(folder: Path) -> Path | None:
    return folder / MANIFEST if os.path.isfile(folder / MANIFEST) else csproj_in(folder)


def _owner(file: Path, sources: Callable[[Path], set[Path]]) -> Path:
    """The nearest project that has `file` among its sources, or else the file itself."""
    if file.suffix.lower() not in (".qs", ".qsc"):
        return file
    target = real(file)
    for folder in dict.fromkeys([*Path(os.path.abspath(file)).parents, *target.parents]):
        project = _project_in(folder)
        if project and target in sources(project):
            return project if file.is_absolute() else Path(os.path.relpath(project))
    return file


def _sources(project: Path) -> set[Path]:
    """A broken project has the sources that it would have by default; loading it says the rest."""
    folder, is_modern = project.parent, project.name == MANIFEST
    try:
        files = (
            Manifest(project, Limits()).sources()
            if is_modern
            else msbuild.project_files(project, Limits())
        )
    except (InputError, Rejected):
        files = Manifest.default_sources(folder) if is_modern else msbuild.default_sources(folder)
    return set(map(real, files))
