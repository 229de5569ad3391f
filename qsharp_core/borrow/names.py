"""Names for definitions, bodies and places that stay the same when the text around them moves.

Results cross between processes, and from one check to the next through the cache, under these
names. A place is an offset into its declaration, so a line inserted above it changes nothing.
"""

from bisect import bisect_right
from collections import Counter
from typing import TypeAlias

from qsharp_core import terms as t
from qsharp_core.program import Definition, Program
from qsharp_core.source import Source, Span
from qsharp_core.types import Functors

Offsets: TypeAlias = tuple[str, int, int]
"""The name of a definition, and a start and an end within it."""


class Names:
    def __init__(self, program: Program) -> None:
        self.of: dict[Definition, str] = {}
        seen: Counter[str] = Counter()
        self._in_source: dict[Source, list[Definition]] = {}
        for definition in program.definitions:
            # Two packages, or two nested callables, can have one qualified name.
            seen[name := definition.qualified_name] += 1
            self.of[definition] = name if seen[name] == 1 else f"{name}#{seen[name]}"
            self._in_source.setdefault(definition.extent.source, []).append(definition)
        for definitions in self._in_source.values():
            definitions.sort(key=_start)
        self.definitions = {name: definition for definition, name in self.of.items()}

    def owner(self, span: Span) -> Definition | None:
        """The innermost of the user's definitions around `span`."""
        definitions = self._in_source.get(span.source, [])
        for number in reversed(range(bisect_right(definitions, span.start, key=_start))):
            if span.end <= definitions[number].extent.end:
                return definitions[number]
        return None

    def offsets(self, span: Span) -> Offsets | None:
        if owner := self.owner(span):
            return self.of[owner], span.start - _start(owner), span.end - _start(owner)
        return None

    def span(self, name: str, start: int, end: int) -> Span:
        extent = self.definitions[name].extent
        return Span(extent.source, extent.start + start, extent.start + end)

    def body(self, code: t.Lam | t.Specialized, form: Functors) -> str | None:
        """The name of the user's text that a form of `code` runs: `Lib.Add/2`, or `Lib.Add/@40`."""
        owner = self.owner(code.span)
        if owner is None:
            return None
        if owner.value is not code:
            return f"{self.of[owner]}/@{code.span.start - _start(owner)}"
        origin = written_form(code, form)
        return f"{self.of[owner]}/{(form if origin is None else origin).value}"


def written_form(code: t.Lam | t.Specialized, form: Functors) -> Functors | None:
    """The form that `form` is generated from, or itself if it is written.

    The controlled adjoint may come from either of two written forms, and then this gives None.
    """
    written = code.written if isinstance(code, t.Specialized) else {Functors.NONE}
    origins = [each for each in written if each and each in form] or [Functors.NONE]
    return form if form in written else origins[0] if len(origins) == 1 else None


def definition_in(body: str) -> str:
    """The name of the definition that holds a body."""
    return body.rpartition("/")[0]


def _start(definition: Definition) -> int:
    return definition.extent.start
