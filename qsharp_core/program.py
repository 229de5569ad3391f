"""A whole λQ# program: named, type-abstracted definitions that refer to each other directly."""

from collections.abc import Callable
from typing import NamedTuple

from attrs import define

from qsharp_core.source import Span
from qsharp_core.terms import Definition, Mark, Origin

__all__ = ["Allowance", "Definition", "Mark", "Origin", "Program"]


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
    find: Callable[[str], list[Definition]] = lambda name: []
    """The callables that a dotted name could mean in an entry expression."""
