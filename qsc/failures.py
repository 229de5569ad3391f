"""Every way that work can fail ends as an `Error` with a report, and never as a traceback."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

from qsharp_core.diagnostics import Rejected
from qsharp_core.limits import LIMIT
from qsharp_core.qsc.errors import INTERNAL, USAGE, InputError
from qsharp_core.qsc.report import Error, Finding, Report
from qsharp_core.qsc.stack import on_deep_stack

P = ParamSpec("P")
T = TypeVar("T")

# An installation from requirements-check.txt lacks these.
_BEYOND_CHECK = ("llvmlite", "matplotlib", "numpy", "pylatexenc", "qiskit", "qiskit_aer")


class _CallbackError(Exception):
    """Carries what a caller's own function raised back out through the compiler."""

    def __init__(self, error: Exception) -> None:
        self.error = error


def callback(function: Callable[P, None] | None) -> Callable[P, None] | None:
    """`function`, such that `reporting` lets its exceptions pass: they are no bugs of qsc."""
    if function is None:
        return None

    def call(*arguments: P.args, **keywords: P.kwargs) -> None:
        try:
            function(*arguments, **keywords)
        except Exception as error:
            raise _CallbackError(error) from None

    return call


def findings_of(error: Exception, file: str = "") -> tuple[Finding, ...]:
    """What to tell the user of `error`. One that has no place of its own is placed at `file`."""
    match error:
        case Rejected():
            return tuple(map(Finding.of, error.diagnostics))
        case InputError():
            return (Finding.of_input(error, file),)
        case RecursionError():
            return (Finding.of_input(InputError(LIMIT, "the program is nested too deeply"), file),)
        case MemoryError():
            return (Finding.of_input(InputError(LIMIT, "the program needs more memory"), file),)
        case ModuleNotFoundError(name=str(name)) if name.partition(".")[0] in _BEYOND_CHECK:
            missing = InputError(
                USAGE,
                f"this command needs the Python package `{name}`, which is not installed",
                help="install qsc with all its dependencies; in the action, say `install: full`",
            )
            return (Finding.of_input(missing, file),)
    import traceback

    bug = InputError(
        INTERNAL,
        f"qsc failed with {type(error).__name__}: {error}",
        help="this is a bug in qsc; please report it with the trace from `QSC_TRACEBACK=1`",
    )
    return (Finding.of_input(bug, file, "".join(traceback.format_exception(error, limit=-40))),)


def reporting(job: Callable[[], T], file: str = "", so_far: Callable[[], Report] = Report) -> T:
    """Run `job`. If it fails, add why to what `so_far` says was found, and raise that."""
    try:
        return on_deep_stack(job)
    except Error:
        raise
    except _CallbackError as carrier:
        raise carrier.error from None
    except Exception as error:
        raise Error(so_far().failed(findings_of(error, file))) from None
