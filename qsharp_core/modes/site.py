"""A place in a run of the program: a term, and the calls that led to it."""

from qsharp_core.source import Span
from qsharp_core.terms import Term


class TermSite:
    """Two are equal if their chains of terms are. A site is never changed."""

    __slots__ = ("_hash", "caller", "term")

    def __init__(self, term: Term, caller: "TermSite | None" = None) -> None:
        self.term = term
        self.caller = caller
        """The application that entered the callable in which `term` stands."""
        self._hash: int | None = None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, TermSite) and (self.term, self.caller) == (
            other.term,
            other.caller,
        )

    def __hash__(self) -> int:
        # Without the cache, each call of a deep recursion would hash the whole chain again.
        if self._hash is None:
            self._hash = hash((self.term, self.caller))
        return self._hash

    @property
    def span(self) -> Span:
        """The nearest place in the user's own source."""
        site = self
        while site.term.span.source.library and site.caller is not None:
            site = site.caller
        return site.term.span
