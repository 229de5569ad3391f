"""`qsharp.json`: the files, dependencies and profile of a project. Other keys are ignored."""

import os
from pathlib import Path
from typing import Any, NamedTuple

from qsharp_core.qsc.inputs.documents import JsonDocument
from qsharp_core.qsc.inputs.folders import files_under, real
from qsharp_core.source import Source, Span

MANIFEST = "qsharp.json"


class GitHub(NamedTuple):
    repository: str
    """As `owner/name`."""
    ref: str
    path: Path


class TargetProfile(NamedTuple):
    name: str
    """As it is written, which may be no profile's name."""
    span: Span


class Manifest(JsonDocument):
    def __init__(self, path: Path, source: Source) -> None:
        super().__init__(source)
        self.folder = path.parent
        self.dependencies = self._dependencies()

    @property
    def target_profile(self) -> TargetProfile | None:
        name = self.content.get("targetProfile")
        return TargetProfile(str(name).strip(), self.span_of("targetProfile")) if name else None

    @staticmethod
    def default_sources(folder: Path) -> list[Path]:
        src = folder / "src"
        return list(files_under(src, ".qs", ".qsc")) if os.path.isdir(src) else []

    def sources(self, boundary: Path | None = None) -> list[Path]:
        """Everything under `src`, and whatever `files` lists, which must lie in `boundary`."""
        listed = self.content.get("files") or []
        if not (isinstance(listed, list) and all(isinstance(each, str) for each in listed)):
            raise self.fault("files", "`files` must be a list of paths")
        files = self.default_sources(self.folder)
        for spelled in listed:
            files.append(self.folder / portable_path(spelled))
            if boundary and not real(files[-1]).is_relative_to(boundary):
                raise self.fault(spelled, f"the listed file `{spelled}` is outside the repository")
            if not os.path.isfile(files[-1]):
                raise self.fault(spelled, f"the listed file `{spelled}` does not exist")
        if not files:
            advice = f"put its .qs files in `{Path(self.source.name).parent / 'src'}`"
            raise self.fault("", "the project has no sources", advice)
        return list({real(file): file for file in files}.values())

    def _dependencies(self) -> dict[str, Path | GitHub]:
        entries = self.content.get("dependencies") or {}
        if not isinstance(entries, dict):
            raise self.fault("dependencies", "`dependencies` must map names to projects")
        return {name: self._dependency(name, entry) for name, entry in entries.items()}

    def _dependency(self, name: str, entry: Any) -> Path | GitHub:
        match entry:
            case {"path": str(path)}:
                return portable_path(path)
            case {"github": {"owner": str(owner), "repo": str(repo), **rest}}:
                folder = portable_path(str(rest.get("path") or "."))
                return GitHub(f"{owner}/{repo}", str(rest.get("ref") or ""), folder)
        raise self.fault(
            name,
            f"the dependency `{name}` does not say where it is",
            'write `{ "path": "../folder" }`, or `{ "github": { "owner": ..., "repo": ... } }`',
        )


def portable_path(text: str) -> Path:
    """A path as a project file spells it, perhaps for Windows."""
    return Path(text.replace("\\", "/").replace("\0", ""))
