"""From a unit to the package that elaboration takes: its sources and their dependencies.

The readers for MSBuild and GitHub are imported on use, since most commands need neither.
"""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from attrs import frozen

from qsharp_core.diagnostics import Diagnostic
from qsharp_core.packages import Package, SourceFile
from qsharp_core.qsc.errors import USAGE, InputError
from qsharp_core.qsc.files import decode, read_bytes, reason, source_of
from qsharp_core.qsc.inputs.circuits import circuits_as_source
from qsharp_core.qsc.inputs.folders import real
from qsharp_core.qsc.inputs.manifest import MANIFEST, GitHub, Manifest, TargetProfile
from qsharp_core.qsc.options import Settings
from qsharp_core.source import Source

if TYPE_CHECKING:
    from qsharp_core.qsc.inputs.github import RepositorySnapshot


@frozen(eq=False)
class Project:
    """A unit with its files read. From here on, no result depends on the disk."""

    name: str
    package: Package
    profile: TargetProfile | None = None
    warnings: tuple[Diagnostic, ...] = ()
    """About the project's own description, such as an MSBuild item that cannot be evaluated."""

    @property
    def size(self) -> int:
        """In characters, as a rough measure of the work that a check will be."""
        packages = self.package.with_dependencies()
        return sum(len(file.source.text) for each in packages for file in each.files)


class _Fetched(NamedTuple):
    """A repository from GitHub, written out while a project loads."""

    folder: Path
    name: str
    """What diagnostics call the folder: `owner/repository@ref`."""


class Loader:
    """Reads units. `unsaved` has an editor's text by real path, which stands in for the disk's."""

    def __init__(self, settings: Settings, unsaved: Mapping[Path, str] | None = None) -> None:
        self._settings = settings
        self._unsaved = unsaved or {}
        self._local_copies = {name.lower(): each for name, each in settings.dependencies.items()}
        self._snapshots: dict[str, RepositorySnapshot | None] = {}
        # The rest lasts for one `load`. A project is read once, however many depend on it.
        self._loaded: dict[Path, Package] = {}
        self._loading: set[Path] = set()
        self._fetched: dict[str, _Fetched] = {}
        self._cleanup = ExitStack()

    def load(self, unit: Path | Source) -> Project:
        if isinstance(unit, Source):
            return Project(unit.name, Package([SourceFile(unit, "Main")]))
        if unit.name == MANIFEST:
            self._loaded, self._loading, self._fetched = {}, set(), {}
            with self._cleanup:
                manifest = Manifest(unit, self._read(unit))
                return Project(str(unit), self._package(manifest), manifest.target_profile)
        if unit.suffix in (".ll", ".bc"):
            raise InputError(USAGE, f"`{unit}` is QIR, not Q#", help="check it with `qsc verify`")
        if unit.suffix == ".csproj":
            from qsharp_core.qsc.inputs import msbuild

            classic = msbuild.read_project(unit, self._settings.limits, self._settings.dependencies)
            package = Package(self._source_files(classic.files, unit.parent), classic_project=True)
            return Project(str(unit), package, warnings=tuple(classic.warnings))
        return Project(str(unit), Package(self._source_files([unit])))

    def _read(self, path: Path, within: _Fetched | None = None) -> Source:
        name = str(path)
        if within:
            name = f"{within.name}/{real(path).relative_to(within.folder).as_posix()}"
        if self._unsaved and (text := self._unsaved.get(real(path))) is not None:
            return source_of(name, text)
        return decode(name, read_bytes(path, self._settings.limits))

    def _source_files(
        self, files: Sequence[Path], folder: Path | None = None, within: _Fetched | None = None
    ) -> list[SourceFile]:
        """Those of `files`, and of the buffers under `folder` that have never been saved.

        As in QDK, a file's implicit namespace is its path from the folder common to all of them.
        """
        files = [*files, *(self._never_saved(folder) if folder else ())]
        paths = [Path(os.path.abspath(file)).with_suffix("") for file in files]
        root = os.path.commonpath([path.parent for path in paths]) if paths else ""
        found = []
        for file, path in zip(files, paths, strict=True):
            source = self._read(file, within)
            if file.suffix == ".qsc":
                source = circuits_as_source(source, file.stem)
            namespace = re.sub(r"[^\w.]", "_", ".".join(path.relative_to(root).parts))
            found.append(SourceFile(source, namespace))
        return found

    def _never_saved(self, folder: Path) -> list[Path]:
        new = (path for path in self._unsaved if path.suffix == ".qs" and not os.path.exists(path))
        inside = (path for path in new if path.is_relative_to(real(folder)))
        return sorted(folder / path.relative_to(real(folder)) for path in inside)

    def _package(self, manifest: Manifest, within: _Fetched | None = None) -> Package:
        key = real(manifest.folder / MANIFEST)
        self._loading.add(key)
        sources = manifest.sources(within.folder if within else None)
        files = self._source_files(sources, manifest.folder / "src", within)
        needs = {name: self._dependency(manifest, name, within) for name in manifest.dependencies}
        self._loading.remove(key)
        self._loaded[key] = Package(files, needs)
        return self._loaded[key]

    def _dependency(self, manifest: Manifest, name: str, within: _Fetched | None) -> Package:
        """`within` is the fetched repository that `manifest` lies in, and may not reach out of."""
        folder, within = self._locate(manifest, name, within)
        path = folder / MANIFEST
        if within and not real(path).is_relative_to(within.folder):
            raise manifest.fault(name, f"the dependency `{name}` is outside {within.name}")
        if not os.path.isfile(path):
            shown = within.name / real(path).relative_to(within.folder) if within else path
            raise manifest.fault(name, f"the dependency `{name}` is missing: there is no `{shown}`")
        if real(path) in self._loading:
            raise manifest.fault(name, f"the dependency `{name}` depends on this project in turn")
        if real(path) in self._loaded:
            return self._loaded[real(path)]
        return self._package(Manifest(path, self._read(path, within)), within)

    def _locate(
        self, manifest: Manifest, name: str, within: _Fetched | None
    ) -> tuple[Path, _Fetched | None]:
        """The folder of a dependency, and the fetched repository that it must lie in, if any."""
        where = manifest.dependencies[name]
        copy = self._local_copies.get(name.lower())
        if not isinstance(where, GitHub):
            if copy:
                return copy, None
            return Path(os.path.normpath(manifest.folder / where)), within
        if copy := copy or self._local_copies.get(where.repository.lower()):
            # The copy is either a checkout of the whole repository or the project's own folder.
            is_whole = os.path.isfile(copy / where.path / MANIFEST)
            return copy / where.path if is_whole else copy, None
        fetched = self._from_github(manifest, name, where)
        # As in QDK, the path is from the repository's root whether or not a slash begins it.
        return fetched.folder / where.path.as_posix().lstrip("/"), fetched

    def _from_github(self, manifest: Manifest, name: str, where: GitHub) -> _Fetched:
        """Write out the repository of the dependency `name`, from the cache or from git."""
        from tempfile import TemporaryDirectory

        from qsharp_core.qsc.inputs.github import FetchError, snapshot_of

        label, settings = f"{where.repository}@{where.ref}", self._settings
        if label in self._fetched:
            return self._fetched[label]
        by_hand = (
            f"check out {where.repository} at {where.ref or 'the version you need'} "
            f"and pass `--dependency {name}=FOLDER`"
        )
        try:
            if label not in self._snapshots:
                self._snapshots[label] = snapshot_of(
                    where, settings.store, fetch=settings.fetch, max_bytes=settings.limits.file_size
                )
            if (snapshot := self._snapshots[label]) is None:
                problem = f"the dependency `{name}` is on GitHub, and has not been fetched"
                raise manifest.fault(name, problem, f"pass `--fetch`, or {by_hand}")
            folder = real(Path(self._cleanup.enter_context(TemporaryDirectory(prefix="qsc-"))))
            snapshot.write_to(folder)
        except (FetchError, OSError) as error:
            why = reason(error) if isinstance(error, OSError) else error
            problem = f"cannot fetch the dependency `{name}`: {why}"
            raise manifest.fault(name, problem, f"you can instead {by_hand}") from None
        self._fetched[label] = _Fetched(folder, label)
        return self._fetched[label]
