"""What a caller of the API names: paths, or source text."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TypeAlias

from qsharp_core.qsc.errors import USAGE, InputError
from qsharp_core.qsc.files import source_of
from qsharp_core.qsc.inputs.discovery import find_units
from qsharp_core.qsc.inputs.manifest import MANIFEST
from qsharp_core.qsc.options import StrPath, require
from qsharp_core.source import Source

Unit: TypeAlias = Path | Source


def name_of(unit: Unit) -> str:
    return unit.name if isinstance(unit, Source) else str(unit)


def given(path: StrPath | Iterable[StrPath] | None, source: str | None) -> list[Path] | Source:
    if (path is None) == (source is None):
        raise TypeError("pass either a path or `source=`")
    if path is None:
        require("source", source, str, "a string")
        return source_of("<source>", source or "")
    if isinstance(path, str) and "{" in path and not os.path.exists(path):
        raise InputError(USAGE, "the path looks like source text", help="pass text as `source=`")
    require("path", path, Iterable | os.PathLike, "a string or a `Path`")
    paths = [path] if isinstance(path, str | bytes | os.PathLike) else list(path)
    for each in paths:
        require("path", each, str | os.PathLike, "a string or a `Path`")
    if not paths or "" in paths:
        raise InputError(USAGE, "no path was given")
    return [Path(each) for each in paths]


def programs(named: list[Path] | Source, *, descend: bool = True) -> list[Path] | list[Source]:
    """To find none is an error, since a check that passes on nothing proves nothing."""
    if isinstance(named, Source):
        return [named]
    if units := find_units(named, descend=descend):
        return units
    raise InputError(USAGE, f"there is no Q# under `{named[0]}`")


def one_program(named: list[Path] | Source) -> Unit:
    """A project's folder stands for that project alone, whatever else lies beneath it."""
    units = programs(named, descend=False)
    if len(units) > 1:
        raise InputError(
            USAGE,
            f"the folder holds {len(units)} separate programs",
            help=f"name one, such as `{units[0]}`, or make them a project with a {MANIFEST}",
        )
    return units[0]
