"""Microsoft's QDK, the oracle for what Q# means, with its telemetry off."""

import os

os.environ["QDK_PYTHON_TELEMETRY"] = "none"

import qdk
from qdk import qsharp

__all__ = ["qdk", "qsharp"]
