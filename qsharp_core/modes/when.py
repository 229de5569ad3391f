"""When a value is known, and the chain of places that makes it so."""

from enum import IntEnum
from typing import NamedTuple

from qsharp_core.diagnostics import Label
from qsharp_core.source import Span

_FIRST_LINKS = 4
_LAST_LINKS = 6
"""A longer chain loses its middle."""


class Mode(IntEnum):
    """What is known early can stand wherever something later is expected: C ≤ R ≤ Q."""

    C = 0  # at compile time
    R = 1  # at classical run time
    Q = 2  # once the running kernel has measured


class When(NamedTuple):
    mode: Mode
    chain: tuple[Label, ...] = ()
    """From the source of the value onwards. Only the source can lie in the library."""
    parameter: int | None = None
    """Which part of the caller's argument the chain goes on from, if it does not start here."""

    def through(self, span: Span, message: str) -> "When":
        """The same, having passed one more place."""
        if self.mode is Mode.C or span.source.library:
            return self
        if any(link.span == span for link in self.chain):
            return self
        chain = (*self.chain, Label(span, message))
        if len(chain) > _FIRST_LINKS + _LAST_LINKS:
            chain = chain[:_FIRST_LINKS] + chain[-_LAST_LINKS:]
        return self._replace(chain=chain)

    def labels(self, end: Span) -> tuple[Label, ...]:
        """The chain for a diagnostic at `end`, numbered if it is too long to follow by eye."""
        links = [link for link in self.chain if link.span != end and not link.span.source.library]
        if len(links) <= 2:
            return tuple(links)
        return tuple(Label(span, f"({n}) {text}") for n, (span, text) in enumerate(links, 1))


STATIC = When(Mode.C)


def source(mode: Mode, span: Span, message: str) -> When:
    return When(mode, (Label(span, message),))


def latest(*whens: When) -> When:
    """The join. One reason is enough, so the chain is that of the first with the latest mode."""
    found = STATIC
    for when in whens:
        if when.mode > found.mode:
            found = when
    return found
