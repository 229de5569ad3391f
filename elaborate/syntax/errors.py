"""What can be wrong with the text of a program, before any name is looked up."""

from qsharp_core.diagnostics import Code, Diagnostic, with_fields

SYNTAX = Code(
    "syntax",
    "The text is not Q#. The error points at the first token that cannot continue the program, so "
    "the mistake is there or shortly before. The rest of that statement is skipped, and reading "
    "goes on with the next.",
    failing="""\
function Main() : Int {
    let answer = 6 * 7
    answer
}
""",
    mended="""\
function Main() : Int {
    let answer = 6 * 7;
    answer
}
""",
)

OBSOLETE_SYNTAX = Code(
    "obsolete-syntax",
    "The text is Q# from before QDK 0.3. That release, of 2018, changed how specializations, "
    "arrays and user-defined types are written. qsc reads Q# from 0.3 on.",
    failing="function Main() : Int[] { return [1; 2; 3]; }\n",
    mended="function Main() : Int[] { return [1, 2, 3]; }\n",
)


@with_fields
class Unexpected(Diagnostic):
    code = SYNTAX
    title = "expected {expected}, found {found}"
    label = "expected {expected}"
    help = "{advice}"

    expected: str
    found: str
    advice: str = ""


@with_fields
class Malformed(Diagnostic):
    """A fault that needs no more than a sentence and, perhaps, a remedy."""

    code = SYNTAX
    title = "{fault}"
    help = "{advice}"

    fault: str
    advice: str = ""


@with_fields
class MissingSemicolon(Diagnostic):
    code = SYNTAX
    title = "expected `;` at the end of this statement"
    label = "add `;` after this"


@with_fields
class UnclosedBrace(Diagnostic):
    code = SYNTAX
    title = "this `{{` is never closed"
    help = "add the `}}` that ends its block"


@with_fields
class UnclosedString(Diagnostic):
    code = SYNTAX
    title = "this string is never closed"
    help = 'end it with `"`; in a `$"` string, each `{{` also needs its `}}`'


@with_fields
class Obsolete(Diagnostic):
    code = OBSOLETE_SYNTAX
    title = "{form} is Q# from before QDK 0.3"
    help = "write {modern}"

    form: str
    modern: str
