"""Where the project's own files are, and two programs that many tests need."""

import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "samples"
QSC = str(Path(sys.executable).with_name("qsc"))

SAFE = """\
operation Main() : Result {
    use (a, b) = (Qubit(), Qubit());
    X(a);
    CNOT(a, b);
    Reset(a);
    MResetZ(b)
}
"""

CLONE = """\
operation Main() : Unit {
    use a = Qubit();
    let b = a;
    CNOT(a, b);
}
"""
