"""What can be wrong with a program as a whole."""

from qsharp_core.diagnostics import Code, Diagnostic, with_fields
from qsharp_core.elaborate.scopes.errors import DECLARATION

CLASSIC_SYNTAX = Code(
    "classic-syntax",
    "A modern program has syntax that only classic Q# allows. Such syntax makes a program classic, "
    "unless `--dialect` says otherwise, or it fails as classic Q# and shows itself to be modern.",
    failing="function Both(a : Bool, b : Bool) : Bool { a && b }\n",
    mended="function Both(a : Bool, b : Bool) : Bool { a and b }\n",
    command="check --dialect modern",
)


@with_fields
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
