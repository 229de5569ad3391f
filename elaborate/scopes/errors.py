"""What can be wrong with a name."""

from collections.abc import Sequence

from qsharp_core.diagnostics import Code, Diagnostic, Label, with_fields
from qsharp_core.elaborate.scopes.symbols import Item
from qsharp_core.elaborate.syntax import tree

UNKNOWN_NAME = Code(
    "unknown-name",
    "A name, type or namespace is not in scope. It is misspelt, its namespace is not imported, a "
    "dependency does not export it, `@Config` leaves it out under this profile, or it is in a "
    "classic package whose sources `--dependency` must supply.",
    failing="function Main() : Double { Sqrt(2.0) }\n",
    mended="import Std.Math.Sqrt;\nfunction Main() : Double { Sqrt(2.0) }\n",
)

NAME_CLASH = Code(
    "name-clash",
    "One name has two meanings. It is declared, bound, imported or exported twice in one place, or "
    "two of the namespaces that are open there both have it.",
    failing="function Area(side : Int, side : Int) : Int { side * side }\n",
    mended="function Area(width : Int, height : Int) : Int { width * height }\n",
)

DECLARATION = Code(
    "declaration",
    "A declaration is malformed. A signature leaves out a type, a type contains itself, the "
    "specializations do not fit together, or an attribute is unknown or does not suit its item.",
    failing="@Test()\noperation Flips(q : Qubit) : Unit { X(q); X(q); }\n",
    mended="@Test()\noperation Flips() : Unit { use q = Qubit(); X(q); X(q); }\n",
)


@with_fields
class UnknownName(Diagnostic):
    code = UNKNOWN_NAME
    title = "unknown {kind} `{name}`"
    label = "not found"
    help = "{advice}"

    kind: str
    name: str
    advice: str


@with_fields
class AbsentPackage(Diagnostic):
    code = UNKNOWN_NAME
    title = "`{name}` is in the package {package}, which qsc does not include"
    label = "the first of its names that the program uses"
    help = (
        "check out {repository}, and supply the `PackageReference` with "
        "`--dependency {package}=FOLDER`"
    )

    name: str
    package: str
    repository: str


@with_fields
class Ambiguous(Diagnostic):
    code = NAME_CLASH
    title = "`{name}` could be `{first}` or `{second}`"
    help = "write out the one that you mean"

    name: str
    first: str
    second: str


def ambiguous(path: tree.Path, items: Sequence[Item]) -> Ambiguous:
    return Ambiguous(path.span, path.text, items[0].qualified_name, items[1].qualified_name)


@with_fields
class Duplicate(Diagnostic):
    code = NAME_CLASH
    title = "the name `{name}` is already taken here"

    name: str


def duplicate(name: tree.Name, earlier: Item) -> Duplicate:
    first = earlier.declaration.name.span
    if first.source.library:
        note = f"`{earlier.qualified_name}` is in the library"
        return Duplicate(name.span, name.text, notes=(note,))
    return Duplicate(name.span, name.text, labels=(Label(first, "declared here"),))


@with_fields
class ExportedTwice(Diagnostic):
    code = NAME_CLASH
    title = "`{name}` is exported twice"

    name: str


@with_fields
class LocalExport(Diagnostic):
    code = DECLARATION
    title = "`export` cannot stand inside a callable"
    help = "move it to the top level of the namespace"
