"""Q# text to a λQ# program, for tests."""

import sys
from pathlib import Path

from qsharp_core.diagnostics import Rejected
from qsharp_core.elaborate import Package, SourceFile, elaborate
from qsharp_core.source import Source
from qsharp_core.typecheck import check_definition

sys.setrecursionlimit(max(sys.getrecursionlimit(), 100_000))


def compile_package(package, *, entry=None, **options):
    """Elaborate `package`, and have the core type checker confirm each definition."""
    if isinstance(entry, str):
        entry = Source("<entry>", entry)
    program = elaborate(package, entry=entry, **options)
    for definition in program.definitions:
        check_definition(definition)
    return program


def package_of(files, **dependencies):
    """A package from a mapping of file names to text. `A/B.qs` has the namespace `A.B`."""
    return Package(
        [
            SourceFile(Source(name, text), ".".join(Path(name).with_suffix("").parts))
            for name, text in files.items()
        ],
        dependencies,
    )


def compile_text(text, *, name="Test.qs", **options):
    """The options are those of `elaborate`, except that `entry` may be a string."""
    return compile_package(package_of({name: text}), **options)


def errors_of(text, **options):
    """The diagnostics with which elaboration rejects `text`; none if it does not."""
    try:
        compile_text(text, **options)
    except Rejected as rejected:
        return list(rejected.diagnostics)
    return []
