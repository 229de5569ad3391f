"""Looking through folders for sources."""

import os
from collections.abc import Iterator
from pathlib import Path

MSBUILD_OUTPUT = {"bin", "obj"}
_FOREIGN = {"node_modules", "site-packages", "__pycache__"}


def real(path: Path) -> Path:
    """One name for a file however it is reached. Unlike `Path.resolve`, it takes a cyclic link."""
    return Path(os.path.realpath(path))


def csproj_in(folder: Path) -> Path | None:
    return min(filter(os.path.isfile, folder.glob("*.csproj")), default=None)


def files_under(folder: Path, *endings: str) -> Iterator[Path]:
    """In order of name, without hidden files, installed packages or build output.

    A broken link, or a folder that cannot be listed, may hide a source. So those are given too,
    and reading them reports why.
    """
    closed: list[OSError] = []
    seen: set[Path] = set()
    for here, folders, files in os.walk(folder, onerror=closed.append, followlinks=True):
        if (place := real(Path(here))) in seen or "pyvenv.cfg" in files:
            folders.clear()
            continue
        seen.add(place)
        builds = any(name.endswith(".csproj") for name in files)
        skipped = _FOREIGN | MSBUILD_OUTPUT if builds else _FOREIGN
        folders[:] = sorted(name for name in folders if name not in skipped and name[0] != ".")
        for name in sorted(files):
            if name.lower().endswith(endings) and name[0] != ".":
                file = Path(here, name)
                if os.path.isfile(file) or not os.path.exists(file):  # to read a pipe is to wait
                    yield file
    yield from (Path(error.filename) for error in closed)
