"""qsc from Python. The names in `__all__` are the whole public API.

    from qsharp_core import qsc

    report = qsc.check("Teleportation.qs")
    counts = qsc.run(source="operation Main() : Int { 6 * 7 }", shots=10).counts

`check` and `verify` return a `Report`, whatever they find. `build`, `run` and `to_qiskit` raise
`Error`, which holds one, where there is no result to return.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qsharp_core.limits import Limits
    from qsharp_core.qsc.api import Build, Run, build, check, run, to_qiskit, verify
    from qsharp_core.qsc.options import Options
    from qsharp_core.qsc.report import Error, Finding, Obligations, Place, Related, Report
else:
    # The compiler loads at first use, so that the command is ready for Ctrl-C before then.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        api, report = import_module(f"{__name__}.api"), import_module(f"{__name__}.report")
        return getattr(api if hasattr(api, name) else report, name)

    def __dir__() -> list[str]:
        return __all__


__all__ = [
    "Build",
    "Error",
    "Finding",
    "Limits",
    "Obligations",
    "Options",
    "Place",
    "Related",
    "Report",
    "Run",
    "build",
    "check",
    "run",
    "to_qiskit",
    "verify",
]
