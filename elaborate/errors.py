"""What can be wrong with a program as a whole."""

from attrs import define

from qsharp_core.diagnostics import Code, Diagnostic
from qsharp_core.elaborate.scopes.errors import DECLARATION

CLASSIC_SYNTAX = Code(
    "classic-syntax",
    "A modern program has syntax that only classic Q# allows. A program is modern if `--dialect` "
    "says so, or if it is right in all else against the modern library and wrong against the "
    "classic one.",
    failing="function Both(a : Bool, b : Bool) : Bool { a && b }\n",
    mended="function Both(a : Bool, b : Bool) : Bool { a and b }\n",
    command="check --dialect modern",
)


@define(eq=False)
class ClassicSyntax(Diagnostic):
    code = CLASSIC_SYNTAX
    title = "{name} is classic Q#, and this program is modern"
    help = "write {modern}"

    name: str
    modern: str


class SecondEntryPoint(Diagnostic):
    code = DECLARATION
    title = "a program can have only one `@EntryPoint()`"
    help = "remove one of them, or choose with `--entry`"
