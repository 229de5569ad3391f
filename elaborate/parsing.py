"""The syntax trees of a package and of its dependencies.

Elaboration never changes a tree. So one parse serves any number of configurations, and a file whose
text has not changed keeps its tree from one parse to the next.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from attrs import frozen

from qsharp_core.elaborate.configuration import PROFILES
from qsharp_core.elaborate.syntax import parse_file, tree
from qsharp_core.limits import Limits
from qsharp_core.packages import Package, SourceFile
from qsharp_core.source import Span


class DeclaredProfile(NamedTuple):
    name: str
    """A key of `PROFILES`."""
    span: Span


@frozen(eq=False)
class Parsed:
    package: Package
    files: Mapping[SourceFile, tree.File]
    """Every file of the package and of its dependencies, the dependencies first."""
    limits: Limits

    @property
    def declared_profile(self) -> DeclaredProfile | None:
        """The profile that the package itself names in `@EntryPoint(...)`, if any."""
        for attribute in self._attributes():
            argument = attribute.argument
            names_one = isinstance(argument, tree.Path) and argument.text.lower() in PROFILES
            if attribute.name.text == "EntryPoint" and names_one:
                return DeclaredProfile(argument.span.text.lower(), argument.span)
        return None

    def _attributes(self) -> Iterator[tree.Attribute]:
        for file in self.package.files:
            for outer in self.files[file].items:
                for item in outer.items if isinstance(outer, tree.Namespace) else [outer]:
                    yield from item.attributes


def parse(package: Package, limits: Limits, *, previous: Parsed | None = None) -> Parsed:
    """Syntax errors are not raised here: they stay in the trees, for `elaborate` to report.

    A file that `previous` has under the same name and with the same text is not parsed again. Its
    spans then refer to the `Source` of that earlier parse.
    """
    earlier = previous.files.values() if previous and previous.limits == limits else ()
    reusable = {(file.source.name, file.source.text): file for file in earlier}
    files: dict[SourceFile, tree.File] = {}
    for each in package.with_dependencies():
        for file in each.files:
            kept = reusable.pop((file.source.name, file.source.text), None)
            files[file] = kept or parse_file(file.source, limits)
    return Parsed(package, files, limits)
