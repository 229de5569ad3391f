"""A diagnostic as plain data: worded, and with lines and columns in place of spans."""

from typing import Self

from attrs import field, frozen

from qsharp_core.diagnostics import Diagnostic, Severity
from qsharp_core.qsc.errors import InputError
from qsharp_core.source import Span


@frozen(order=True)
class Place:
    """Lines and columns count from 1, columns in code points, and the end is exclusive."""

    file: str
    """Empty where the finding is about no file."""
    line: int = 1
    column: int = 1
    end_line: int = 1
    end_column: int = 1
    excerpt: str | None = field(default=None, repr=False, eq=False)
    """The whole of the first line."""

    @classmethod
    def of(cls, span: Span) -> Self:
        """An empty span at the very start stands for the whole file."""
        source = span.source
        if span.end == 0:
            return cls(source.name)
        line, column = source.position(span.start)
        return cls(source.name, line, column, *source.position(span.end), source.line(line).text)


@frozen
class Related:
    place: Place
    message: str


@frozen
class Edit:
    """A change that settles a finding: `text` replaces `place`, which is empty to insert."""

    title: str
    place: Place
    text: str


@frozen
class Finding:
    code: str
    severity: str
    """`"error"` or `"warning"`."""
    message: str
    place: Place
    label: str = ""
    labels: tuple[Related, ...] = ()
    notes: tuple[str, ...] = ()
    help: str = ""
    trace: str = field(default="", repr=False, eq=False)
    """For a bug in qsc, where in qsc it is."""
    fixes: tuple[Edit, ...] = ()
    """Alternatives, each of which is enough by itself."""

    @classmethod
    def of(cls, diagnostic: Diagnostic) -> Self:
        return cls(
            diagnostic.code.name,
            diagnostic.severity.value,
            diagnostic.message,
            Place.of(diagnostic.span),
            diagnostic.label_text,
            tuple(Related(Place.of(span), message) for span, message in diagnostic.labels),
            diagnostic.notes,
            diagnostic.help_text,
            fixes=tuple(
                Edit(title, Place.of(span), text) for title, span, text in diagnostic.fixes
            ),
        )

    @classmethod
    def of_input(cls, error: InputError, file: str = "", trace: str = "") -> Self:
        code, severity = error.code.name, Severity.ERROR.value
        return cls(code, severity, str(error), Place(file), help=error.help, trace=trace)

    @property
    def is_error(self) -> bool:
        return self.severity == Severity.ERROR
