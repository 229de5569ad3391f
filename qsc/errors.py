"""What can go wrong around a program: the command line, its files and its project."""

from qsharp_core.diagnostics import Code, Diagnostic, with_fields

USAGE = Code(
    "usage",
    "The command line or the call cannot be carried out as given. The exit status is 2.",
    failing="qsc check --allow syntax Main.qs\n",
    mended="qsc check --allow qubit-unproven Main.qs\n",
    command="",
)

UNREADABLE = Code(
    "unreadable",
    "A file is missing, cannot be opened or written, or is not text. The exit status is 2. Text "
    "may be UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends.",
    failing="qsc check Mian.qs\n",
    mended="qsc check Main.qs\n",
    command="",
)

PROJECT = Code(
    "project",
    "A `qsharp.json`, a `.csproj` or a circuit file is malformed, or names something that is not "
    "there. The exit status is 2. A GitHub dependency needs `--fetch`, or a local copy that "
    "`--dependency NAME=FOLDER` points to. As a warning, it says that qsc had to pass over or "
    "guess at a part of the project's description.",
    failing='{ "dependencies": { "Gates": "../gates" } }\n',
    mended='{ "dependencies": { "Gates": { "path": "../gates" } } }\n',
    command="",
)

INTERNAL = Code(
    "internal",
    "qsc met a bug of its own. The exit status is 70, and nothing was proved. Please report it "
    "with the program and the trace that the command prints under `QSC_TRACEBACK=1`.",
    failing="qsc check Main.qs\n",
    mended="QSC_TRACEBACK=1 qsc check Main.qs\n",
    command="",
)

NO_ENTRY = Code(
    "no-entry-point",
    "The program has nothing to start from. The entry point is the `@EntryPoint()` callable, else "
    "`Main`, or the expression that `--entry` gives. It takes no arguments, so one that has "
    "parameters needs `--entry 'Name(3)'`.",
    failing="function Answer() : Int { 42 }\n",
    mended="function Main() : Int { 42 }\n",
    command="run",
)


class InputError(Exception):
    """qsc cannot start on what it was given. The program may well be fine."""

    def __init__(self, code: Code, message: str, *, help: str = "") -> None:
        super().__init__(message)
        self.code = code
        self.help = help


@with_fields
class BadProject(Diagnostic):
    code = PROJECT
    title = "{problem}"
    help = "{advice}"

    problem: str
    advice: str = ""


@with_fields
class NoEntryPoint(Diagnostic):
    code = NO_ENTRY
    title = "the program has no entry point"
    help = (
        "name just one callable `Main`, mark just one `@EntryPoint()`, or pass `--entry 'Name(3)'`"
    )


@with_fields
class EntryNeedsArguments(Diagnostic):
    code = NO_ENTRY
    title = "the entry point `{name}` has parameters"
    help = "give its arguments with `--entry '{name}(...)'`"

    name: str


@with_fields
class EntryNotCalled(Diagnostic):
    code = NO_ENTRY
    title = "the entry expression names a callable and does not call it"
    help = "add its arguments, as in `--entry '{expression}()'`"

    expression: str
