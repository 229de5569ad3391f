"""What the steps of one elaboration notice on their way."""

from attrs import define, field

from qsharp_core.diagnostics import Diagnostic
from qsharp_core.source import Span


@define(eq=False)
class Findings:
    errors: list[Diagnostic] = field(factory=list)
    classic_names: list[Span] = field(factory=list)
    """The names that have a meaning only in classic Q#."""
    classic_signatures: list[Span] = field(factory=list)
    """The calls of the classic library, and the entry points that take parameters."""
