"""The `qsc` command: `arguments` reads the line, `commands` calls the API, `console` prints."""

import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from qsharp_core.qsc.collector import tune_for_command

_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main() -> NoReturn:
    tune_for_command()
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its threads only slow the start of NumPy
    if not sys.warnoptions:
        warnings.simplefilter("ignore")  # a library's warnings are for those who program with it
    # A stream that the shell has closed is None.
    sys.stdout = sys.stdout or open(os.devnull, "w")  # noqa: SIM115
    sys.stderr = sys.stderr or open(os.devnull, "w")  # noqa: SIM115
    status = execute(sys.argv[1:])
    with suppress(OSError):
        sys.stdout.flush()
    os._exit(status)  # freeing the program's trees one by one would only make the user wait


def execute(line: Sequence[str]) -> int:
    """Carry out a command line, and give its exit status."""
    try:
        # Imports are most of a short run, so Ctrl-C is likely to arrive during this one.
        from qsharp_core.qsc.cli.commands import dispatch

        return dispatch(line)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        return _PIPE_CLOSED
