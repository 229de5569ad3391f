"""Q# to λQ#, in the steps that the subpackages are named for.

    syntax → scopes → inference → derived

`functors` generates adjoint and controlled forms for `derived`, and `library` is Std, in Q#.
"""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from qsharp_core.diagnostics import Rejected
from qsharp_core.elaborate.dialects import in_dialect
from qsharp_core.elaborate.directives import allowances_of, marks_of
from qsharp_core.elaborate.elaborator import Elaborator
from qsharp_core.elaborate.entry import declared_entry, entry_of_expression
from qsharp_core.elaborate.findings import Findings
from qsharp_core.elaborate.inference.attributes import check_intrinsic_names
from qsharp_core.elaborate.inputs import Dialect, Package, SourceFile
from qsharp_core.elaborate.scopes import Declared, Item, declare, library
from qsharp_core.elaborate.syntax import parse_expression, parse_file, tree
from qsharp_core.limits import Limits
from qsharp_core.program import Definition, Program
from qsharp_core.source import Source

__all__ = ["Dialect", "Package", "SourceFile", "elaborate", "library_definitions"]

_DEFAULT_LIMITS = Limits()


def elaborate(
    package: Package,
    *,
    dialect: Dialect | None = None,
    entry: Source | None = None,
    profile: str = "unrestricted",
    limits: Limits = _DEFAULT_LIMITS,
) -> Program:
    """The program of `package`, or `Rejected` with all that is wrong with it.

    `dialect` is detected if it is None. `entry` is an expression to start from in place of the
    declared entry point. `profile` drives `@Config`: "unrestricted", "base", "adaptive" or
    "kernels".
    """
    packages = package.with_dependencies()
    files = {file: parse_file(file.source, limits) for each in packages for file in each.files}
    if faults := [fault for file in files.values() for fault in file.diagnostics]:
        raise Rejected(*faults)
    start = parse_expression(entry, limits) if entry else None
    checked = in_dialect(dialect, files.values(), partial(_check, packages, files, start, profile))
    if errors := checked.findings.errors:
        order = {file.source: position for position, file in enumerate(files)}
        raise Rejected(*sorted(errors, key=lambda e: (order.get(e.span.source, -1), e.span.start)))
    return _program(checked, files)


class _Checked(NamedTuple):
    elaborator: Elaborator
    findings: Findings
    items: list[Item]
    entry: Item | None


def _check(
    packages: list[Package],
    files: Mapping[SourceFile, tree.File],
    start: tree.Expression | None,
    profile: str,
    dialect: Dialect,
) -> _Checked:
    """Scopes and inference, for all that the user wrote. The last package is the root."""
    elaborator, classic = Elaborator(profile), dialect is Dialect.CLASSIC
    findings = elaborator.findings
    declared: dict[Package, Declared] = {}
    for each in packages:
        declared[each] = declare(each, files, declared, findings, classic=classic, profile=profile)
    root = declared[packages[-1]]
    if start:
        root.items.append(entry_of_expression(start, root))
    entry = root.items[-1] if start else declared_entry(root.items, findings)
    outermost = [item for each in declared.values() for item in each.items]
    items = [item for outer in outermost for item in elaborator.check(outer)]
    check_intrinsic_names(items, findings)
    return _Checked(elaborator, findings, items, entry)


def _program(checked: _Checked, files: Mapping[SourceFile, tree.File]) -> Program:
    """Each definition is lowered when its value is first asked for."""
    directives = {file.source: file.directives for file in files.values()}
    definitions = {
        item: checked.elaborator.definition(item) for item in checked.items if not item.is_type
    }
    for item, definition in definitions.items():
        definition.marks = marks_of(item.declaration, directives.get(definition.span.source, ()))
    allowances = tuple(each for file in files.values() for each in allowances_of(file))
    entry = definitions[checked.entry] if checked.entry else None
    return Program(tuple(definitions.values()), entry, allowances)


def library_definitions(profile: str = "unrestricted") -> list[Definition]:
    """Every callable of Std and then of the classic library, the internal ones too."""
    elaborator = Elaborator(profile)
    standard, classic = library.standard(profile), library.classic(profile)
    items = [*standard.items.values(), *classic.items.values(), *classic.opened]
    return [elaborator.definition(item) for item in items if not item.is_type]
