"""What the steps of one elaboration notice on their way."""

from attrs import define, field

from qsharp_core.diagnostics import Diagnostic
from qsharp_core.source import Span


@define(eq=False)
class Findings:
    errors: list[Diagnostic] = field(factory=list)
    classic_uses: list[Span] = field(factory=list)
    """The places that rely on the classic library, or on a rule that only classic Q# has."""
