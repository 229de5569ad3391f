"""MSBuild's paths: `*` and `?` match within a name, and `**` matches any number of folders."""

import os
import re
from glob import glob
from pathlib import Path
from urllib.parse import unquote

from qsharp_core.qsc.inputs.folders import MSBUILD_OUTPUT
from qsharp_core.qsc.inputs.manifest import portable_path

_WILDCARDS = {"**/": "(?:.*/)?", "**": ".*", "*": "[^/]*", "?": "[^/]"}


class PathPattern:
    """One path of a list, which starts from `folder` unless it is absolute."""

    def __init__(self, text: str, folder: Path) -> None:
        self._folder = folder
        self._path = portable_path(unquote(text))  # `%20` is a space, and `%3B` a semicolon
        self.has_wildcard = "*" in text or "?" in text
        parts = re.split(r"(\*\*/?|\*|\?)", Path(os.path.abspath(folder / self._path)).as_posix())
        self._regex = re.compile("".join(_WILDCARDS.get(part) or re.escape(part) for part in parts))
        self._root = Path(os.path.dirname(parts[0]))
        # An empty property makes `$(Shared)/**/*.qs` a search of the whole disk.
        self.is_unbounded = "**" in text and self._root == self._root.parent

    @property
    def may_be_empty(self) -> bool:
        """Whether it is a wildcard in a folder that exists, for which no match is no fault."""
        return self.has_wildcard and not self.is_unbounded and os.path.isdir(self._root)

    def matches(self, file: Path) -> bool:
        return bool(self._regex.fullmatch(Path(os.path.abspath(file)).as_posix()))

    def files(self) -> list[Path]:
        """The files that it names, in order. A wildcard passes over the project's build output."""
        if self.is_unbounded:
            return []
        spelled = self._path.as_posix()
        names = self._glob(spelled.replace("[", "[[]")) or self._glob(_in_any_case(spelled))
        paths = [Path(os.path.relpath(self._folder / name, self._folder)) for name in names]
        return [
            Path(os.path.normpath(self._folder / path))
            for path in paths
            if not (self.has_wildcard and path.parts[0] in MSBUILD_OUTPUT - set(self._path.parts))
        ]

    def _glob(self, pattern: str) -> list[str]:
        names = glob(pattern, root_dir=self._folder, recursive=True)
        return sorted(name for name in names if os.path.isfile(self._folder / name))


def _in_any_case(pattern: str) -> str:
    """A project that was written on Windows may spell `Shared` as `shared`."""
    return re.sub(r"[A-Za-z\[]", lambda found: f"[{found[0].lower()}{found[0].upper()}]", pattern)
