"""What qsc says about a program.

A `Code` is the stable name that users match on, with the text of `qsc explain`. A `Diagnostic`
subclass is one way of earning a code: a few fields, and the templates that word them. Each part of
the compiler declares both in an `errors` module, apart from the logic that finds the fault.
"""

from enum import StrEnum
from threading import RLock
from typing import TYPE_CHECKING, ClassVar, NamedTuple, Self

from attrs import Factory, asdict, define, field

from qsharp_core.source import Span

__all__ = ["Code", "Diagnostic", "Fix", "Label", "Rejected", "Severity", "with_fields"]


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"


class Code(NamedTuple):
    name: str
    meaning: str
    """A paragraph whose first sentence can stand alone as a summary."""
    failing: str
    """A whole file that earns the code."""
    mended: str
    """The same file, put right."""
    command: str = "check"
    """The subcommand and flags that tell the two examples apart."""
    severity: Severity = Severity.ERROR


class Label(NamedTuple):
    """A second place that helps to understand a diagnostic."""

    span: Span
    message: str


class Fix(NamedTuple):
    """An edit that settles a diagnostic: `text` replaces `span`, which is empty to insert."""

    title: str
    span: Span
    text: str


@define(eq=False)
class Diagnostic:
    """One finding. `title`, `label` and `help` are `str.format` templates over the fields."""

    code: ClassVar[Code]
    title: ClassVar[str]
    label: ClassVar[str] = ""
    help: ClassVar[str] = ""

    span: Span
    labels: tuple[Label, ...] = field(default=(), kw_only=True)
    notes: tuple[str, ...] = field(default=(), kw_only=True)
    fixes: tuple[Fix, ...] = field(default=(), kw_only=True)
    severity: Severity = field(
        default=Factory(lambda self: self.code.severity, takes_self=True), kw_only=True
    )

    def __new__(cls, *args: object, **kwargs: object) -> Self:
        _define_on_first_use(cls)
        return object.__new__(cls)

    @property
    def message(self) -> str:
        return self._fill(self.title)

    @property
    def label_text(self) -> str:
        """The words under the primary span, if any."""
        return self._fill(self.label)

    @property
    def help_text(self) -> str:
        """What to do about it, if there is advice to give."""
        return self._fill(self.help)

    def _fill(self, template: str) -> str:
        return template.format_map(asdict(self, recurse=False))


# A subclass with fields of its own is marked `@with_fields`, which mypy reads as attrs' `define`.
# At run time attrs is applied only when the first instance is made. A run makes few diagnostics or
# none, and generating the methods of them all would be a tenth of a short run.
if TYPE_CHECKING:
    from attrs import define as with_fields
else:

    def with_fields(cls: type) -> type:
        return cls


_DEFINING = RLock()


def _define_on_first_use(subclass: type) -> None:
    with _DEFINING:
        for each in reversed(subclass.__mro__):
            if issubclass(each, Diagnostic) and "__attrs_attrs__" not in vars(each):
                define(each, eq=False, slots=False)


class Rejected(Exception):
    """A stage cannot go on, and the program is at fault."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*(diagnostic.message for diagnostic in diagnostics))
        self.diagnostics = diagnostics
