"""Telling classic Q# from modern.

Classic syntax decides it at once, and so does a `.csproj`. But a loose classic file need have no
such syntax, and may differ only in the library that it means. So a program that fails as modern Q#
is tried as classic, and counts as that only if what failed is something that classic Q# has. An
ordinary mistake keeps its modern error.
"""

from collections.abc import Callable, Collection
from typing import Protocol, TypeVar

from qsharp_core.diagnostics import Diagnostic
from qsharp_core.elaborate.errors import ClassicSyntax
from qsharp_core.elaborate.findings import Findings
from qsharp_core.elaborate.scopes.errors import UNKNOWN_NAME
from qsharp_core.elaborate.syntax import tree
from qsharp_core.packages import Dialect
from qsharp_core.source import Span


class _Attempt(Protocol):
    @property
    def findings(self) -> Findings: ...


_A = TypeVar("_A", bound=_Attempt)


def in_dialect(
    dialect: Dialect | None,
    files: Collection[tree.File],
    attempt: Callable[[Dialect], _A],
    *,
    classic_project: bool = False,
) -> _A:
    """The attempt in `dialect` or, if that is None, in the one that the files are written in.

    `classic_project` says that a `.csproj` lists the files. Where the modern attempt is chosen,
    each piece of classic syntax is added to its errors.
    """
    if dialect is Dialect.CLASSIC:
        return attempt(dialect)
    forms = [form for file in files for form in file.classic_forms]
    if dialect is None and (forms or classic_project):
        classic = attempt(Dialect.CLASSIC)
        if not classic.findings.errors:
            return classic
        modern = attempt(Dialect.MODERN)
        if modern.findings.errors and not any(map(_is_modern, files)):
            return classic
    else:
        modern = attempt(Dialect.MODERN)
        if dialect is None and modern.findings.errors and not any(map(_is_modern, files)):
            classic = attempt(Dialect.CLASSIC)
            return classic if _explains(classic.findings, modern.findings, files) else modern
    modern.findings.errors += [ClassicSyntax(form.span, form.name, form.modern) for form in forms]
    return modern


def _is_modern(file: tree.File) -> bool:
    """Whether a file declares or imports something in a way that classic Q# could not."""
    items = [
        item
        for outer in file.items
        for item in (outer.items if isinstance(outer, tree.Namespace) else [outer])
    ]
    return any(
        isinstance(item, tree.Import | tree.Export | tree.Struct)
        or (isinstance(item, tree.Open) and item.path.parts[0].text == "Std")
        for item in items
    )


def _explains(classic: Findings, modern: Findings, files: Collection[tree.File]) -> bool:
    """Whether classic Q# has a name that modern Q# lacks, or signatures that mend every error.

    A signature is weaker evidence, and counts only with the namespace blocks that classic Q# needs.
    """
    unknown = [error for error in modern.errors if error.code is UNKNOWN_NAME]
    if _any_within(unknown, classic.classic_names):
        return True
    in_blocks = all(isinstance(item, tree.Namespace) for file in files for item in file.items)
    mended = in_blocks and not unknown and not classic.errors
    return mended and _any_within(modern.errors, classic.classic_signatures)


def _any_within(errors: list[Diagnostic], places: list[Span]) -> bool:
    return any(
        error.span.source is place.source and place.start <= error.span.start < place.end
        for error in errors
        for place in places
    )
