"""`--allow CODE` and `// qsc: allow(CODE)`: the way out for what the checkers refuse."""

from collections.abc import Collection, Iterable

from qsharp_core.diagnostics import Diagnostic
from qsharp_core.program import Allowance
from qsharp_core.source import Span


def not_allowed(
    diagnostics: Iterable[Diagnostic], codes: Collection[str], comments: Collection[Allowance] = ()
) -> list[Diagnostic]:
    """Those that neither a flag nor a comment at their primary place lets through."""
    return [
        diagnostic
        for diagnostic in diagnostics
        if diagnostic.code.name not in codes
        and not any(
            code == diagnostic.code.name and _begins_in(diagnostic.span, covers)
            for code, covers in comments
        )
    ]


def _begins_in(inner: Span, outer: Span) -> bool:
    return inner.source is outer.source and outer.start <= inner.start < outer.end
