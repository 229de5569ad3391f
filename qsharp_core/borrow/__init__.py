"""The borrow checker: proves that a λQ# program never clones a qubit or uses a released one."""

from collections.abc import Callable, Mapping

from attrs import frozen

from qsharp_core.diagnostics import Diagnostic
from qsharp_core.limits import Limits
from qsharp_core.program import Definition, Program


@frozen
class Verdict:
    diagnostics: tuple[Diagnostic, ...]
    """One for each site that fails, in source order."""
    proved: int
    refuted: int
    unproven: int
    contracts: Callable[[], Mapping[Definition, tuple[str, ...]]]
    """What each of the user's operations needs of its callers, one clause a line."""


def check(program: Program, limits: Limits) -> Verdict:
    raise NotImplementedError
