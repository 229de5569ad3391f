"""The `qsc` command: `arguments` reads the line, `commands` calls the API, `console` prints."""

import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from qsharp_core.qsc.cli import commands
from qsharp_core.qsc.cli.arguments import parse, requested_format
from qsharp_core.qsc.cli.console import Console
from qsharp_core.qsc.failures import findings_of
from qsharp_core.qsc.report import Error, Report

_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main() -> NoReturn:
    # A compiler keeps nearly all that it makes, so frequent collections find nothing.
    gc.set_threshold(200_000, 20, 100)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its threads only slow the start of NumPy
    status = execute(sys.argv[1:])
    with suppress(OSError):
        sys.stdout.flush()
        sys.stderr.flush()
    os._exit(status)  # freeing the program's trees one by one would only make the user wait


def execute(line: Sequence[str]) -> int:
    """Carry out a command line, and give its exit status."""
    try:
        return _execute(line)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        return _PIPE_CLOSED


def _execute(line: Sequence[str]) -> int:
    console = Console(requested_format(line))
    try:
        arguments = parse(line)
        console = Console(arguments.format, arguments.color)
        return commands.BY_NAME[arguments.command](arguments, console)
    except SystemExit:  # after `--help` or `--version`
        return 0
    except BrokenPipeError:
        raise
    except Error as error:
        return console.finish(error.report)
    except Exception as error:
        return console.finish(Report(findings_of(error)))
