"""Where the product of a command goes: to a file, or to standard output."""

import os
from pathlib import Path

from qsharp_core.qsc.cli.console import Console
from qsharp_core.qsc.errors import USAGE, InputError
from qsharp_core.qsc.files import write_atomically
from qsharp_core.qsc.formats.style import printable
from qsharp_core.qsc.inputs.folders import real
from qsharp_core.qsc.inputs.manifest import MANIFEST
from qsharp_core.qsc.report import Report

STANDARD_OUTPUT = "-"
_SOURCES = (".qs", ".qsc", ".csproj")


def checked_output(name: str | None, console: Console, *, binary: bool = False) -> str | None:
    """`name`, unless writing there would lose the product or destroy a program."""
    if name == STANDARD_OUTPUT:
        if console.format == "sarif" or (binary and not console.is_text):
            raise InputError(
                USAGE, f"the result cannot share standard output with {console.format}"
            )
    elif name is not None:
        target = real(Path(name))
        if os.path.isdir(target) or name.endswith(("/", os.sep)):
            raise InputError(USAGE, f"the output `{name}` is a folder", help="name a file in it")
        if os.path.isfile(target) and (
            target.suffix.lower() in _SOURCES or target.name == MANIFEST
        ):
            raise InputError(USAGE, f"refusing to overwrite the source file `{name}`")
    return name


def report_file(name: str | None, flag: str, console: Console) -> Path | None:
    """Where to write a second report, beside the one on standard output."""
    if name == STANDARD_OUTPUT:
        raise InputError(USAGE, f"`{flag}` needs a file, since standard output has the results")
    checked_output(name, console)
    return None if name is None else Path(name)


def default_stem(report: Report) -> str:
    """An output is named after the file, or after the project."""
    unit = Path(os.path.abspath(next(iter(report.programs))))
    return unit.parent.name if unit.name == MANIFEST else unit.stem


def deliver(content: bytes, output: str | None, console: Console) -> str:
    """Write to the file `output`, or else to standard output, and say where."""
    if output is not None and output != STANDARD_OUTPUT:
        write_atomically(Path(output), content)
        console.results["output"] = output
        return printable(output)
    if console.is_text:
        console.write(content)
    else:
        console.results["text"] = content.decode()
    return "standard output"
