"""Which programs a path stands for.

A *unit* is what is compiled together, and is named by one path: a `qsharp.json`, a `.csproj`, or
a loose `.qs` file.
"""

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from qsharp_core.qsc.errors import UNREADABLE, USAGE, InputError

MANIFEST = "qsharp.json"
_FOREIGN = {"node_modules", "site-packages", "__pycache__"}
_MSBUILD_OUTPUT = {"bin", "obj"}


def find_units(paths: Iterable[Path]) -> list[Path]:
    """Each unit once: in the order of `paths`, and by name within a folder."""
    units: dict[Path, Path] = {}
    for path in paths:
        for unit in _units_at(path):
            units.setdefault(unit.resolve(), unit)
    return list(units.values())


def _is_project(unit: Path) -> bool:
    return unit.name == MANIFEST or unit.suffix == ".csproj"


def _units_at(path: Path) -> list[Path]:
    if not os.path.exists(path):
        return [path]  # reading it reports that, and the other units are still checked
    if not path.is_dir():
        if path.suffix in (".ll", ".bc"):
            raise InputError(USAGE, f"`{path}` is QIR, not Q#", help="check it with `qsc verify`")
        return [path if _is_project(path) else _owner(path)]
    if project := _project_in(path):
        return [project]
    files = files_under(path, ".qs", MANIFEST)
    return sorted({file if _is_project(file) else _owner(file) for file in files})


def _project_in(folder: Path) -> Path | None:
    if (folder / MANIFEST).is_file():
        return folder / MANIFEST
    project = min(folder.glob("*.csproj"), default=None)
    return project if project and any(msbuild_sources(folder)) else None


def _owner(file: Path) -> Path:
    """The nearest project that has `file` among its sources, or else the file itself."""
    absolute = Path(os.path.abspath(file))
    for folder in absolute.parents if file.suffix.lower() in (".qs", ".qsc") else ():
        inside = absolute.relative_to(folder)
        if os.path.isfile(folder / MANIFEST):
            if inside.parts[0] == "src" or _is_listed(inside, folder / MANIFEST):
                return _spelled_like(file, folder / MANIFEST)
        elif project := min(folder.glob("*.csproj"), default=None):
            return file if inside.parts[0] in _MSBUILD_OUTPUT else _spelled_like(file, project)
    return file


def _is_listed(file: Path, manifest: Path) -> bool:
    from qsharp_core.qsc.inputs.manifest import listed_files

    return file in listed_files(manifest)


def _spelled_like(given: Path, absolute: Path) -> Path:
    return absolute if given.is_absolute() else Path(os.path.relpath(absolute))


def msbuild_sources(folder: Path) -> Iterator[Path]:
    """The `.qs` files of the `.csproj` in `folder`: all under it that no nested project owns."""
    for file in files_under(folder, ".qs"):
        nested = file.relative_to(folder).parents[:-1]
        if not any(any((folder / inner).glob("*.csproj")) for inner in nested):
            yield file


def files_under(folder: Path, *endings: str) -> Iterator[Path]:
    """In order of name, without hidden files, installed packages or build output."""

    def refuse(error: OSError) -> None:
        raise InputError(UNREADABLE, f"cannot read `{error.filename}`: {error.strerror}")

    seen: set[str] = set()
    for here, folders, files in os.walk(folder, onerror=refuse, followlinks=True):
        if os.path.realpath(here) in seen or "pyvenv.cfg" in files:
            folders.clear()
            continue
        seen.add(os.path.realpath(here))
        builds = any(name.endswith(".csproj") for name in files)
        skipped = _FOREIGN | _MSBUILD_OUTPUT if builds else _FOREIGN
        folders[:] = sorted(name for name in folders if name not in skipped and name[0] != ".")
        for name in sorted(files):
            if name.lower().endswith(endings) and name[0] != ".":
                yield Path(here, name)
