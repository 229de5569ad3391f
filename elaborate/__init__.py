"""Q# to λQ#, in the steps that the subpackages are named for.

    syntax → scopes → inference → derived

`functors` generates adjoint and controlled forms for `derived`, and `library` is Std, in Q#.
`parsing` keeps the trees for reuse, `elaborator` takes one declaration through the later steps, and
`fingerprints` tells a cache whether a declaration's λQ# may have changed.
"""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from attrs import evolve

from qsharp_core.diagnostics import Rejected
from qsharp_core.elaborate.configuration import (
    PROFILES,
    Configuration,
    ConfigValue,
    configuration_of,
)
from qsharp_core.elaborate.dialects import in_dialect
from qsharp_core.elaborate.directives import allowances_of, marks_of
from qsharp_core.elaborate.elaborator import Elaborator
from qsharp_core.elaborate.entry import declared_entry, entry_of_expression
from qsharp_core.elaborate.findings import Findings
from qsharp_core.elaborate.inference.attributes import check_intrinsic_names
from qsharp_core.elaborate.interface import callables_named
from qsharp_core.elaborate.parsing import Parsed, parse
from qsharp_core.elaborate.scopes import Declared, Item, declare, library
from qsharp_core.elaborate.syntax import parse_expression, tree
from qsharp_core.limits import Limits
from qsharp_core.packages import Dialect, Package, SourceFile
from qsharp_core.program import Definition, Origin, Program
from qsharp_core.source import Source

__all__ = [
    "PROFILES",
    "Configuration",
    "Dialect",
    "Package",
    "Parsed",
    "SourceFile",
    "elaborate",
    "library_definitions",
    "parse",
]

_DEFAULT_LIMITS = Limits()


def elaborate(
    package: Package | Parsed,
    *,
    dialect: Dialect | None = None,
    entry: Source | None = None,
    profile: str | Configuration = "unrestricted",
    config: Mapping[str, ConfigValue] | None = None,
    limits: Limits = _DEFAULT_LIMITS,
) -> Program:
    """The program of `package`, or `Rejected` with all that is wrong with it.

    `dialect` is detected if it is None. `entry` is an expression to start from in place of the
    declared entry point. `profile` drives `@Config`; by name it is one of `PROFILES`, or "kernels".
    `config` has the values that `ConfigValue` looks up.
    """
    parsed = package if isinstance(package, Parsed) else parse(package, limits)
    files = parsed.files.values()
    if faults := [fault for file in files for fault in file.diagnostics]:
        raise Rejected(*faults)
    start = parse_expression(entry, limits) if entry else None
    configuration = configuration_of(profile)
    if config:
        configuration = evolve(configuration, values=config)
    attempt = partial(_check, parsed, start, configuration)
    checked = in_dialect(dialect, files, attempt, classic_project=parsed.package.classic_project)
    if errors := checked.findings.errors:
        order = {file.source: position for position, file in enumerate(files)}
        raise Rejected(*sorted(errors, key=lambda e: (order.get(e.span.source, -1), e.span.start)))
    return _program(checked, parsed)


class _Checked(NamedTuple):
    elaborator: Elaborator
    findings: Findings
    packages: list[Declared]
    """The root comes last."""
    items: list[Item]
    entry: Item | None


def _check(
    parsed: Parsed, start: tree.Expression | None, configuration: Configuration, dialect: Dialect
) -> _Checked:
    """Scopes and inference, for all that the user wrote."""
    elaborator, classic = Elaborator(configuration), dialect is Dialect.CLASSIC
    findings = elaborator.findings
    declared: dict[Package, Declared] = {}
    for each in parsed.package.with_dependencies():
        declared[each] = declare(
            each, parsed.files, declared, findings, classic=classic, profile=configuration
        )
    root = declared[parsed.package]
    if start:
        root.items.append(entry_of_expression(start, root))
    entry = root.items[-1] if start else declared_entry(root.items, findings)
    outermost = [item for each in declared.values() for item in each.items]
    items = [item for outer in outermost for item in elaborator.check(outer)]
    check_intrinsic_names(items, findings)
    return _Checked(elaborator, findings, list(declared.values()), items, entry)


def _program(checked: _Checked, parsed: Parsed) -> Program:
    """Each definition is lowered when its value is first asked for."""
    files = parsed.files.values()
    directives = {file.source: file.directives for file in files}
    exported = {
        item
        for package in checked.packages
        for namespace in package.namespaces
        for item in package.offered(namespace).values()
    }
    root = checked.packages[-1].globals
    definitions = {
        item: checked.elaborator.definition(item) for item in checked.items if not item.is_type
    }
    for item, definition in definitions.items():
        definition.marks = marks_of(item.declaration, directives.get(definition.span.source, ()))
        definition.exported = item in exported
        definition.origin = Origin.ROOT if item.scope.globals is root else Origin.DEPENDENCY
    allowances = tuple(each for file in files for each in allowances_of(file))
    entry = definitions[checked.entry] if checked.entry else None

    def find(name: str) -> list[Definition]:
        return list(map(checked.elaborator.definition, callables_named(name, checked.packages[-1])))

    return Program(tuple(definitions.values()), entry, allowances, find)


def library_definitions(profile: str | Configuration = "unrestricted") -> list[Definition]:
    """Every callable of Std and then of the classic library, the internal ones too."""
    configuration = configuration_of(profile)
    elaborator = Elaborator(configuration)
    standard, classic = library.standard(configuration), library.classic(configuration)
    items = [*standard.declarations, *classic.declarations]
    return [elaborator.definition(item) for item in items if not item.is_type]
