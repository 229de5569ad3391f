"""`qsharp.json`: the files and dependencies of a project. Other keys are ignored."""

from pathlib import Path
from typing import Any, NamedTuple

from qsharp_core.diagnostics import Rejected
from qsharp_core.limits import Limits
from qsharp_core.qsc.errors import InputError
from qsharp_core.qsc.inputs.documents import Document


class GitHub(NamedTuple):
    repository: str
    """As `owner/name`."""
    ref: str
    path: Path


class Manifest(Document):
    def __init__(self, path: Path, limits: Limits) -> None:
        super().__init__(path, limits)
        self.files = self._files()
        """Relative to the project. They are sources, as is everything under `src`."""
        self.dependencies = self._dependencies()

    def _files(self) -> dict[str, Path]:
        files = self.content.get("files") or []
        if not (isinstance(files, list) and all(isinstance(file, str) for file in files)):
            raise self.fault("files", "`files` must be a list of paths")
        return {file: portable_path(file) for file in files}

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
                return GitHub(f"{owner}/{repo}", str(rest.get("ref", "")), folder)
        raise self.fault(
            name,
            f"the dependency `{name}` does not say where it is",
            'write `{ "path": "../folder" }`, or `{ "github": { "owner": ..., "repo": ... } }`',
        )


def listed_files(manifest: Path) -> list[Path]:
    """What `files` lists. A broken manifest lists nothing; loading its project says why."""
    try:
        return list(Manifest(manifest, Limits()).files.values())
    except (InputError, Rejected):
        return []


def portable_path(text: str) -> Path:
    """A path as a project file spells it, perhaps for Windows."""
    return Path(text.replace("\\", "/").replace("\0", ""))
