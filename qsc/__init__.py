"""qsc from Python. The names in `__all__` are the whole public API.

    from qsharp_core import qsc

    report = qsc.check("Teleportation.qs")
    counts = qsc.run(source="operation Main() : Int { 6 * 7 }", shots=10).counts
    total = qsc.load("Library.qs").call("Library.Add", 3, [1, 2])

`check`, `verify` and `test` return a result whatever they find. The rest raise `Error`, which holds
a `Report`, where there is no result to return.
"""

from importlib import import_module
from typing import TYPE_CHECKING

# Where the public names live, with the modules that load fastest first.
_MODULES = ("report", "options", "python.values", "api", "python.program", "testing")

if TYPE_CHECKING:
    from qsharp_core.limits import Limits
    from qsharp_core.qsc.api import (
        Build,
        Run,
        Tests,
        build,
        check,
        load,
        run,
        test,
        to_qiskit,
        verify,
    )
    from qsharp_core.qsc.findings import Edit, Finding, Place, Related
    from qsharp_core.qsc.options import Options
    from qsharp_core.qsc.python.program import Program
    from qsharp_core.qsc.python.values import Pauli, Result
    from qsharp_core.qsc.report import Error, Obligations, Report
    from qsharp_core.qsc.testing import TestResult
else:
    # The compiler loads at first use, so that the command is ready for Ctrl-C before then.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        modules = (import_module(f"{__name__}.{each}") for each in _MODULES)
        value = globals()[name] = next(vars(each)[name] for each in modules if name in vars(each))
        return value

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Build",
    "Edit",
    "Error",
    "Finding",
    "Limits",
    "Obligations",
    "Options",
    "Pauli",
    "Place",
    "Program",
    "Related",
    "Report",
    "Result",
    "Run",
    "TestResult",
    "Tests",
    "build",
    "check",
    "load",
    "run",
    "test",
    "to_qiskit",
    "verify",
]
