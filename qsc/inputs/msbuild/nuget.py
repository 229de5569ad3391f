"""Where the sources of a NuGet package are. qsc never downloads one: it would hold no Q# text."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from qsharp_core.qsc.errors import USAGE, InputError
from qsharp_core.qsc.inputs.folders import csproj_in, files_under
from qsharp_core.qsc.inputs.manifest import portable_path

# Packages that have no Q#, or whose Q# qsc ships. Most projects need no others, and so no search.
_PROVIDED = re.compile(
    r"(xunit|system|microsoft\.(net|extensions)"
    r"|microsoft\.quantum\.(standard|canon|numerics|qsharp|xunit|simulators|development))(\..*)?"
)


def supplier_of(package: str, project: Path, local_copies: Mapping[str, Path]) -> Path | None:
    """The project or folder that stands in for a package that `project` refers to, if any does.

    That is the user's copy, or else the one project of that name in the same repository.
    """
    name = portable_path(package.partition(",")[0]).name.lower().removesuffix(".dll")
    for given, copy in local_copies.items():
        if given.lower() == name:
            if not os.path.exists(copy):
                raise InputError(USAGE, f"the copy of `{given}` is missing: there is no `{copy}`")
            return csproj_in(copy) or _project_called(name, copy) or copy
    if _PROVIDED.fullmatch(name):
        return None
    for folder in Path(os.path.abspath(project)).parents:
        if os.path.exists(folder / ".git"):
            root = folder if project.is_absolute() else Path(os.path.relpath(folder))
            return _project_called(name, root)
    return None


def _project_called(name: str, folder: Path) -> Path | None:
    """A package takes the name of its project's file, unless that sets another."""
    renamed = re.compile(rf"<(packageid|assemblyname)[^>]*>\s*{re.escape(name)}\s*<".encode())
    found = [
        project
        for project in files_under(folder, ".csproj")
        if os.access(project, os.R_OK)
        and os.path.isfile(project)
        and (project.stem.lower() == name or renamed.search(project.read_bytes().lower()))
    ]
    return found[0] if len(found) == 1 else None
