"""From a unit to the package that elaboration takes: its sources and their dependencies."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from qsharp_core.elaborate import Package, SourceFile
from qsharp_core.limits import Limits
from qsharp_core.qsc.files import read_source
from qsharp_core.qsc.inputs.circuits import read_circuits
from qsharp_core.qsc.inputs.folders import real
from qsharp_core.qsc.inputs.manifest import MANIFEST, GitHub, Manifest
from qsharp_core.qsc.inputs.msbuild import project_files
from qsharp_core.source import Source


def load_package(unit: Path | Source, local_copies: Mapping[str, Path], limits: Limits) -> Package:
    """`local_copies` stand in for dependencies, by their name or by `owner/repository`."""
    if isinstance(unit, Source):
        return Package([SourceFile(unit, "Main")])
    if unit.name == MANIFEST:
        return _Projects(local_copies, limits).load(unit)
    if unit.suffix == ".csproj":
        return Package(_source_files(project_files(unit, limits), limits))
    return Package(_source_files([unit], limits))


def _source_files(files: Sequence[Path], limits: Limits) -> list[SourceFile]:
    """As in QDK, a file's implicit namespace is its path from the folder common to all of them."""
    sources = [(read_circuits if f.suffix == ".qsc" else read_source)(f, limits) for f in files]
    paths = [Path(os.path.abspath(file)).with_suffix("") for file in files]
    root = os.path.commonpath([path.parent for path in paths]) if paths else ""
    return [
        SourceFile(source, re.sub(r"[^\w.]", "_", ".".join(path.relative_to(root).parts)))
        for source, path in zip(sources, paths, strict=True)
    ]


class _Projects:
    """Loads `qsharp.json` projects, each once however many others depend on it."""

    def __init__(self, local_copies: Mapping[str, Path], limits: Limits) -> None:
        self._local_copies = {name.lower(): folder for name, folder in local_copies.items()}
        self._limits = limits
        self._loaded: dict[Path, Package] = {}
        self._loading: set[Path] = set()

    def load(self, path: Path) -> Package:
        key = real(path)
        if key not in self._loaded:
            self._loading.add(key)
            manifest = Manifest(path, self._limits)
            files = _source_files(manifest.sources(), self._limits)
            needs = {name: self._dependency(manifest, name) for name in manifest.dependencies}
            self._loaded[key] = Package(files, needs)
            self._loading.remove(key)
        return self._loaded[key]

    def _dependency(self, manifest: Manifest, name: str) -> Package:
        found = self._locate(manifest, name) / MANIFEST
        if not os.path.isfile(found):
            raise manifest.fault(name, f"the dependency `{name}` is missing: there is no `{found}`")
        if real(found) in self._loading:
            raise manifest.fault(name, f"the dependency `{name}` depends on this project in turn")
        return self.load(found)

    def _locate(self, manifest: Manifest, name: str) -> Path:
        where = manifest.dependencies[name]
        copy = self._local_copies.get(name.lower())
        if not isinstance(where, GitHub):
            return copy or Path(os.path.normpath(manifest.folder / where))
        copy = copy or self._local_copies.get(where.repository.lower())
        if copy is None:
            raise manifest.fault(
                name,
                f"the dependency `{name}` is on GitHub, and qsc never uses the network",
                f"check out {where.repository} at {where.ref or 'the version you need'}, "
                f"and pass `--dependency {name}=FOLDER`",
            )
        # The copy is either a checkout of the whole repository or the project's own folder.
        return copy / where.path if os.path.isfile(copy / where.path / MANIFEST) else copy
