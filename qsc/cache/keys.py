"""Digests of all that a cached result depends on."""

import json
import os
import sys
from collections.abc import Iterator
from functools import cache
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path

import attrs

from qsharp_core.packages import Package
from qsharp_core.qsc.inputs.packages import Project
from qsharp_core.qsc.options import Settings
from qsharp_core.source import Source

# In a checkout these are four folders side by side. In a wheel the first holds the other three.
_PACKAGES = ("qsharp_core", "qsharp_core.elaborate", "qsharp_core.backends", "qsharp_core.qsc")


@cache
def compiler_key() -> str:
    """The same for two installations only if they give the same verdicts.

    It goes by content and not by dates or paths, since CI installs qsc afresh for each run.
    """
    digest = sha256(f"{sys.implementation.cache_tag} {_solver_version()}".encode())
    files = dict(file for package in _PACKAGES for file in _source_files(package))
    for name, path in sorted(files.items()):
        with open(path, "rb") as file:
            content = file.read()
        digest.update(f"\n{name} {len(content)}\n".encode() + content)
    return digest.hexdigest()


def report_key(project: Project, settings: Settings, *more: object) -> str:
    """The same for two checks only if they give the same report.

    Every field of the arguments counts unless it is named here, so a new one cannot be forgotten.
    """
    packages = project.package.with_dependencies()

    def plain(value: object) -> object:
        if isinstance(value, Source):
            return [value.name, value.text]
        if isinstance(value, Package):
            return packages.index(value)
        if isinstance(value, frozenset):
            return sorted(value)
        if attrs.has(type(value)):
            return [type(value).__name__, attrs.asdict(value, recurse=False)]  # type: ignore[arg-type]
        return repr(value)

    # These say where the sources come from and how the work is done, which changes no result.
    essential = attrs.evolve(settings, dependencies={}, store=None, fetch=False, jobs=1)
    contents = [attrs.asdict(package, recurse=False) for package in packages]
    text = json.dumps([compiler_key(), project, contents, essential, more], default=plain)
    return sha256(text.encode()).hexdigest()


def _folders_of(package: str) -> list[str]:
    """Where a package is, found without importing it."""
    spec = find_spec(package)
    return list(spec.submodule_search_locations or ()) if spec else []


def _source_files(package: str) -> Iterator[tuple[str, str]]:
    """Its Python and Q# files, each with the name that it has in a wheel."""
    for root in _folders_of(package):
        for here, folders, files in os.walk(root):
            folders[:] = [name for name in folders if name != "__pycache__"]
            inside = package.replace(".", "/") + here.removeprefix(root).replace(os.sep, "/")
            for name in files:
                if name.endswith((".py", ".qs")) and not name.startswith("."):
                    yield f"{inside}/{name}", os.path.join(here, name)


def _solver_version() -> str:
    """The name of Z3's installation record, which is much quicker to get than Z3 is to load."""
    for folder in _folders_of("z3"):
        if records := sorted(Path(folder).parent.glob("z3_solver-*.dist-info")):
            return " ".join(record.name for record in records)
        import z3

        return str(z3.get_full_version())
    return "none"
