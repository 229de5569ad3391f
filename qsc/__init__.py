"""qsc from Python. The names in `__all__` are the whole public API.

    from qsharp_core import qsc

    report = qsc.check("Teleportation.qs")
    counts = qsc.run(source="operation Main() : Int { 6 * 7 }", shots=10).counts

`check` and `verify` return a `Report`, whatever they find. `build`, `run` and `to_qiskit` raise
`Error`, which holds one, where there is no result to return.
"""

from qsharp_core.limits import Limits
from qsharp_core.qsc.api import Build, Run, build, check, run, to_qiskit, verify
from qsharp_core.qsc.options import Options
from qsharp_core.qsc.report import Error, Finding, Obligations, Place, Related, Report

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
