"""What elaboration is given: source files, grouped into packages, in one of two dialects."""

from collections.abc import Mapping, Sequence
from enum import StrEnum

from attrs import define, field

from qsharp_core.source import Source


class Dialect(StrEnum):
    MODERN = "modern"  # QDK 1.x
    CLASSIC = "classic"  # QDK 0.3 to 0.28


@define(eq=False)
class SourceFile:
    source: Source
    namespace: str
    """The dotted name, from the file's path, of the namespace for items outside any block."""


@define(eq=False)
class Package:
    """Files that see all of each other's names, and of a dependency only what it exports."""

    files: Sequence[SourceFile]
    dependencies: Mapping[str, "Package"] = field(factory=dict)
    """By alias. They form no cycle, and one object that is reached twice is elaborated once."""
    classic_project: bool = False
    """Whether a `.csproj` lists the files, which only a classic QDK could build."""

    def with_dependencies(self) -> list["Package"]:
        """Every package that this one needs, each after those that it needs, and then this one."""
        ordered: dict[Package, None] = {}

        def visit(package: Package) -> None:
            if package not in ordered:
                for dependency in package.dependencies.values():
                    visit(dependency)
                ordered[package] = None

        visit(self)
        return list(ordered)
