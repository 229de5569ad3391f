"""Which programs a path stands for.

A *unit* is what is compiled together, and is named by one path: a `qsharp.json`, a `.csproj`, or
a loose `.qs` file. A project stands in for a file only if it compiles that file, so whatever the
user names gets checked.
"""

import os
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from qsharp_core.diagnostics import Rejected
from qsharp_core.limits import Limits
from qsharp_core.qsc.errors import InputError
from qsharp_core.qsc.files import read_source
from qsharp_core.qsc.inputs.folders import csproj_in, files_under, real
from qsharp_core.qsc.inputs.manifest import MANIFEST, Manifest


def find_units(paths: Iterable[Path], *, descend: bool = True) -> list[Path]:
    """Each unit once: in the order of `paths`, and by name within a folder.

    A project's folder also stands for the other programs beneath it, unless `descend` is false.
    """
    search = _Search()
    units: dict[Path, Path] = {}
    for path in paths:
        if not os.path.isdir(path):
            # A path that is missing is kept: reading it reports that, and the rest are checked.
            found = [search.owner(path)]
        elif not descend and (project := search.root_project(path)):
            found = [project]
        else:
            found = search.units_under(path)
        for unit in found:
            units.setdefault(real(unit), unit)
    return list(units.values())


class _Search:
    """It remembers each folder's project and each project's sources, which many files ask for."""

    def __init__(self) -> None:
        self._project_in = cache(_project_in)
        self._sources = cache(_sources)

    def root_project(self, folder: Path) -> Path | None:
        """A `.csproj` with no Q# of its own is a host program, and not a Q# project."""
        project = self._project_in(folder)
        is_qsharp = project and (project.name == MANIFEST or _default_sources(project))
        return project if is_qsharp else None

    def owner(self, file: Path) -> Path:
        """The nearest project that has `file` among its sources, or else the file itself."""
        if file.suffix.lower() not in (".qs", ".qsc"):
            return file
        target = real(file)
        for folder in dict.fromkeys([*Path(os.path.abspath(file)).parents, *target.parents]):
            project = self._project_in(folder)
            if project and target in self._sources_of(project):
                return project if file.is_absolute() else Path(os.path.relpath(project))
        return file

    def units_under(self, folder: Path) -> list[Path]:
        """Every project, and every Q# file that none of them compiles."""
        found = list(files_under(folder, ".qs", MANIFEST, ".csproj"))
        owners = {self.owner(file) for file in found if not _looks_like_project(file)}
        projects = {each for each in owners if _looks_like_project(each)}
        loose = owners - projects
        projects |= {each for each in found if each.name == MANIFEST}
        covered = {file for project in projects for file in self._sources_of(project)}
        # Any other `.csproj` counts only if it brings in Q# of its own, as `Include` can.
        for project in (each for each in found if each.suffix == ".csproj"):
            if not self._sources_of(project) <= covered:
                projects.add(project)
                covered |= self._sources_of(project)
        if (root := self.root_project(folder)) and root.suffix == ".csproj":
            # The user has named this project, so a file that it removes is meant to stay out.
            projects.add(root)
            covered |= set(map(real, _default_sources(root)))
        return sorted(projects | {file for file in loose if real(file) not in covered})

    def _sources_of(self, project: Path) -> set[Path]:
        return self._sources(real(project.parent) / project.name)


def _looks_like_project(path: Path) -> bool:
    return path.name.lower().endswith((MANIFEST, ".csproj"))


def _project_in(folder: Path) -> Path | None:
    return folder / MANIFEST if os.path.isfile(folder / MANIFEST) else csproj_in(folder)


def _sources(project: Path) -> set[Path]:
    """A broken project has the sources that it would have by default; loading it says the rest."""
    try:
        if project.name == MANIFEST:
            files = Manifest(project, read_source(project, Limits())).sources()
        else:
            from qsharp_core.qsc.inputs import msbuild

            files = msbuild.project_files(project, Limits())
    except (InputError, Rejected):
        files = _default_sources(project)
    return set(map(real, files))


def _default_sources(project: Path) -> list[Path]:
    if project.name == MANIFEST:
        return Manifest.default_sources(project.parent)
    from qsharp_core.qsc.inputs import msbuild

    return msbuild.default_sources(project.parent)
