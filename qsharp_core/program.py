"""A whole λQ# program: named, type-abstracted definitions that refer to each other directly."""

from collections.abc import Callable
from enum import Enum
from typing import NamedTuple

from attrs import define, field

from qsharp_core.source import Span
from qsharp_core.terms import Lam, Specialized
from qsharp_core.types import Arrow, Cmd, TypeVar


class Mark(Enum):
    TEST = "test"  # `@Test()`
    KERNEL = "kernel"  # `// qsc: kernel`


@define(eq=False, repr=False)
class Definition:
    """`Λ type_params. value`. The value is elaborated when it is first asked for."""

    namespace: str
    name: str
    type_params: tuple[TypeVar, ...]
    type: Arrow
    span: Span
    """Where the name is declared."""
    elaborate: Callable[[], Lam | Specialized]
    marks: frozenset[Mark] = frozenset()
    _value: Lam | Specialized | None = field(default=None, init=False)

    @property
    def value(self) -> Lam | Specialized:
        if self._value is None:
            self._value = self.elaborate()
        return self._value

    @property
    def qualified_name(self) -> str:
        return f"{self.namespace}.{self.name}" if self.namespace else self.name

    @property
    def is_operation(self) -> bool:
        return isinstance(self.type.result, Cmd)

    @property
    def in_library(self) -> bool:
        return self.span.source.library


class Allowance(NamedTuple):
    """`// qsc: allow(code)`, with the statement or declaration that it stands at."""

    code: str
    covers: Span


@define(eq=False, repr=False)
class Program:
    definitions: tuple[Definition, ...]
    """The user's callables, nested ones and those of dependencies too, in source order."""
    entry: Definition | None = None
    """One of `definitions`. Only in classic Q# can it have parameters."""
    allowances: tuple[Allowance, ...] = ()
