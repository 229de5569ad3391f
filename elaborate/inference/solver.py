"""Unification, in the order of the source.

Each constraint is solved where it is met. A rule that must see a type before it can go on, such as
a field access, waits on the unknown and resumes when that is solved. Functors are the one place of
subtyping: an operation fits wherever no more functors are asked for than it has.
"""

from collections.abc import Callable

from qsharp_core.diagnostics import Diagnostic, Label
from qsharp_core.elaborate.inference import errors
from qsharp_core.elaborate.inference.types import (
    INVALID,
    InferredArray,
    InferredArrow,
    InferredTuple,
    MetaVariable,
    Type,
    UnknownFunctors,
    known,
    parts,
)
from qsharp_core.source import Span
from qsharp_core.types import UNIT, Base, Functors

LARGEST_TYPE = 10_000
"""In parts. A few lines of `let b = (a, a);` would otherwise build a type too large to handle."""


class TypeSolver:
    def __init__(self, reports: list[Diagnostic]) -> None:
        self._reports = reports
        self._unknowns: list[MetaVariable] = []
        self._causes: set[object] = set()
        self.failed = False
        """Whether an error was met, after which a type that stays unknown is not reported."""

    def report(self, diagnostic: Diagnostic) -> Type:
        self._reports.append(diagnostic)
        self.failed = True
        return INVALID

    def report_once(self, cause: object, diagnostic: Diagnostic) -> None:
        """Report only the first error for `cause`, since one edit to it would remove them all."""
        if cause not in self._causes:
            self._causes.add(cause)
            self.report(diagnostic)

    @property
    def error_count(self) -> int:
        return len(self._reports)

    def fresh(self, span: Span, *, diverges: bool = False) -> MetaVariable:
        self._unknowns.append(unknown := MetaVariable(span, diverges))
        return unknown

    def expect(self, expected: Type, found: Type, span: Span, why: Label | None = None) -> None:
        """Require that what has type `found`, at `span`, may stand where `expected` is wanted."""
        if expected is not found and not self._fits(expected, found, span):
            self.report(errors.mismatch(span, expected, found, why))

    def when_known(self, subject: Type, span: Span, rule: Callable[[Type], Type]) -> Type:
        """The type that `rule` derives from `subject`, as soon as the top of that is known."""
        subject = known(subject)
        if subject is INVALID:
            self.failed = True
            return INVALID
        if not isinstance(subject, MetaVariable):
            return rule(subject)
        result = self.fresh(span)
        subject.waiting.append(
            lambda solved: self.expect(result, self.when_known(solved, span, rule), span)
        )
        return result

    def finish(self, *, lenient: bool) -> None:
        """Settle what is still unknown: what diverges, and if `lenient` all the rest as unit."""
        for unknown in self._unknowns:
            if unknown.value is None and (unknown.diverges or lenient) and not self.failed:
                self._solve(unknown, unknown.fallback if unknown.diverges else UNIT, unknown.span)
        for unknown in self._unknowns:
            if unknown.value is None and not self.failed:
                self.report(errors.AmbiguousType(unknown.span))

    def bounded(self, type_: Type, span: Span, within: MetaVariable | None = None) -> Type:
        """`type_`, unless it is too large or has `within` inside it."""
        pending = [type_]
        for count, part in enumerate(pending):
            if (part := known(part)) is within:
                return self.report(errors.InfiniteType(span))
            if count > LARGEST_TYPE:
                return self.report(errors.HugeType(span, LARGEST_TYPE))
            pending += parts(part)
        return type_

    def _fits(self, expected: Type, found: Type, span: Span) -> bool:
        expected, found = known(expected), known(found)
        if expected is found:
            return True
        if isinstance(expected, MetaVariable):
            self._solve(expected, found, span)
        elif isinstance(found, MetaVariable):
            self._solve(found, expected, span)
        elif expected is INVALID or found is INVALID:
            self.failed = True
        else:
            return self._parts_fit(expected, found, span)
        return True

    def _parts_fit(self, expected: Type, found: Type, span: Span) -> bool:
        if isinstance(expected, InferredArray) and isinstance(found, InferredArray):
            return self._fits(expected.item, found.item, span)
        if isinstance(expected, InferredTuple) and isinstance(found, InferredTuple):
            return len(expected.items) == len(found.items) and all(
                self._fits(wanted, item, span)
                for wanted, item in zip(expected.items, found.items, strict=True)
            )
        if isinstance(expected, InferredArrow) and isinstance(found, InferredArrow):
            return (
                expected.is_operation == found.is_operation
                and self._fits(found.input, expected.input, span)
                and self._fits(expected.output, found.output, span)
                and provides(found.functors, expected.functors)
            )
        return False

    def _solve(self, unknown: MetaVariable, solution: Type, span: Span) -> None:
        if isinstance(solution, MetaVariable):
            solution.value = unknown
            unknown.diverges |= solution.diverges
            unknown.waiting += solution.waiting
            if solution.fallback is not UNIT:
                unknown.fallback = solution.fallback
            return
        if not isinstance(solution, Base):
            solution = self.bounded(solution, span, unknown)
        self.failed |= solution is INVALID
        unknown.value = solution
        for resume in unknown.waiting:
            resume(solution)


def provides(has: Functors | UnknownFunctors, needed: Functors | UnknownFunctors) -> bool:
    """Require `needed` ⊆ `has`, by narrowing whichever of them is unknown."""
    if isinstance(has, Functors):
        if isinstance(needed, Functors):
            return needed in has
        bounds = needed.root()
        bounds.most &= has
        return bounds.least in bounds.most
    bounds = has.root()
    if isinstance(needed, Functors):
        if needed not in bounds.most:
            return False
        bounds.least |= needed
    elif (other := needed.root()) is not bounds:
        other.same_as = bounds
        bounds.least |= other.least
        bounds.most &= other.most
    return bounds.least in bounds.most
