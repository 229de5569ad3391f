"""Module size and build time of large programs under Adaptive, beside QDK: `modules.py [FILE...]`.

A time is the CPU time of a build in a warm process, from the source to the text, and is the least
of three. Ours includes the check, and QDK's the start of a session. Each FILE is measured too.
"""

import os
import sys
import time
from collections.abc import Callable
from pathlib import Path

os.environ["QDK_PYTHON_TELEMETRY"] = "none"

from qdk import qsharp

from qsharp_core import qsc

_TROTTER = """use qs = Qubit[100];
    for _ in 1..{} {{
        for q in qs {{ Rx(0.1, q); }}
        for i in 0..98 {{ Rzz(0.2, qs[i], qs[i + 1]); }}
    }}"""
_TREE = """operation Tree(n : Int, q : Qubit) : Unit {
    if n == 0 { T(q); } else { Tree(n - 1, q); H(q); Tree(n - 1, q); }
}"""
BODIES = {
    "One gate, 10⁵ passes": "use q = Qubit(); for _ in 1..100000 { Rx(0.001, q); }",
    "One gate, 10⁹ passes": "use q = Qubit(); for _ in 1..1000000000 { Rx(0.001, q); }",
    "10³ Trotter steps on 100 qubits": _TROTTER.format(10**3),
    "10⁹ Trotter steps on 100 qubits": _TROTTER.format(10**9),
    "A Fourier transform on 200 qubits": "use qs = Qubit[200]; ApplyQFT(qs);",
    "A binary tree of calls, 14 deep": "use q = Qubit(); Tree(14, q);",
}


def with_qsc(source: str) -> int:
    return len(qsc.build(source=source, profile="adaptive").content)


def with_qdk(source: str) -> int:
    qsharp.init(target_profile=qsharp.TargetProfile.Adaptive)
    qsharp.eval(source)
    return len(str(qsharp.compile("Main()")))


def cells(build: Callable[[str], int], source: str) -> str:
    times = []
    for _ in range(3):
        start = time.process_time()
        try:
            size = build(source)
        except (qsc.Error, qsharp.QSharpError):
            return "refused |"
        times.append(time.process_time() - start)
    return f"{size / 1000:,.1f} KB | {min(times):.2f} s"


def main(files: list[Path]) -> None:
    sources = {
        name: f"{_TREE} operation Main() : Unit {{ {body} }}" for name, body in BODIES.items()
    }
    sources |= {path.stem: path.read_text("utf-8-sig") for path in files}
    print("| Program | qsc | Time | QDK | Time |\n|---|--:|--:|--:|--:|")
    for name, source in sources.items():
        print(f"| {name} | {cells(with_qsc, source)} | {cells(with_qdk, source)} |", flush=True)


if __name__ == "__main__":
    main([Path(each) for each in sys.argv[1:]])
