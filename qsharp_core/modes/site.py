"""A place in a run of the program: a term, and the calls that led to it."""

from typing import NamedTuple

from qsharp_core.source import Span
from qsharp_core.terms import Term


class Site(NamedTuple):
    term: Term
    caller: "Site | None" = None
    """The application that entered the callable in which `term` stands."""

    @property
    def span(self) -> Span:
        """The nearest place in the user's own source."""
        site = self
        while site.term.span.source.library and site.caller is not None:
            site = site.caller
        return site.term.span
