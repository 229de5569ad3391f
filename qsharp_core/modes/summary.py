"""What one analysis of a callable tells all of its callers."""

from enum import Enum
from typing import NamedTuple

from attrs import define, field

from qsharp_core.modes.names import Name, ParameterName
from qsharp_core.modes.shapes import Shape, join_items, relabel
from qsharp_core.modes.when import STATIC, Mode, When, latest
from qsharp_core.source import Span
from qsharp_core.terms import Term

_MOST_CALLS = 3


class Need(Enum):
    """What a quantum instruction asks of a value."""

    QUBIT = "qubit"
    PARAMETER = "parameter"
    CONTROL = "control"

    @property
    def latest(self) -> Mode:
        return Mode.R if self is Need.PARAMETER else Mode.C


class GateSite(NamedTuple):
    """A quantum instruction, or the user's call that leads to it in the library."""

    span: Span
    calls: tuple[Span, ...] = ()
    """The innermost of the user's calls that lead to `span`, and then the outermost."""

    def called_at(self, span: Span) -> "GateSite":
        if self.span.source.library:
            return GateSite(span)
        if span.source.library or span in self.calls:
            return self
        return GateSite(self.span, (*self.calls[: _MOST_CALLS - 1], span))


class Violation(NamedTuple):
    """A value that is known too late for a quantum instruction."""

    need: Need
    when: When
    place: GateSite
    kernel: str = ""


class CallContext(NamedTuple):
    in_kernel: bool = False
    watch: tuple[Term, ...] = ()
    """Calls, outermost first, and then the term that `trace` asks about."""


@define
class ModeSummary:
    result: Shape | None = None
    """None if it never returns."""
    instruction: GateSite | None = None
    """Its first quantum instruction."""
    violations: dict[tuple[Need, Span], Violation] = field(factory=dict)
    watched: When = STATIC

    def add(self, violation: Violation) -> None:
        self.violations.setdefault((violation.need, violation.place.span), violation)

    def joined(self, other: "ModeSummary") -> "ModeSummary":
        return ModeSummary(
            join_items(self.result, other.result),
            self.instruction or other.instruction,
            self.violations
            | {key: new for key, new in other.violations.items() if key not in self.violations},
            latest(self.watched, other.watched),
        )


class Arguments:
    """What a call passes. `formal` has only its modes, so that more calls can share a summary.

    The chains and names are kept here, and put back into what the summary says.
    """

    def __init__(self, actual: Shape, call: Span, message: str | None) -> None:
        self._call = call
        self._message = message
        self._parts: list[tuple[When, Name]] = []
        self.formal = relabel(actual, self._set_aside)

    def _set_aside(self, when: When, name: Name, many: bool) -> tuple[When, Name]:
        position = len(self._parts)
        self._parts.append((when, name))
        formal = STATIC if when.mode is Mode.C else When(when.mode, (), position)
        return formal, None if many and name is None else ParameterName(position)

    def when(self, inside: When) -> When:
        """`inside` as the caller sees it."""
        if inside.parameter is None:
            if inside.chain and inside.chain[0].span.source.library:
                first, *rest = inside.chain
                return inside._replace(chain=(first._replace(span=self._call), *rest))
            return inside
        outside = self._parts[inside.parameter][0]
        if self._message is not None:
            outside = outside.through(self._call, self._message)
        for link in inside.chain:
            outside = outside.through(*link)
        return outside._replace(mode=inside.mode)

    def result(self, inside: Shape) -> Shape:
        def restore(when: When, name: Name, _: bool) -> tuple[When, Name]:
            if isinstance(name, ParameterName):
                name = self._parts[name.position][1]
            return self.when(when), name

        return relabel(inside, restore)
