"""One benchmark job done by Microsoft's QDK, on a file or on the folder of a project.

peer.py check PROGRAM
peer.py build PROGRAM OUT
peer.py run PROGRAM SHOTS [ENTRY]
peer.py clifford PROGRAM SHOTS QUBITS
"""

import os
import sys
from collections import Counter
from pathlib import Path

os.environ["QDK_PYTHON_TELEMETRY"] = "none"

from qdk import qsharp


def main(job: str, program: str, *extra: str) -> None:
    if job == "build":
        qsharp.init(target_profile=qsharp.TargetProfile.Base)
    if Path(program).is_dir():
        qsharp.init(project_root=program)
    else:
        qsharp.eval(Path(program).read_text("utf-8-sig"))
    if job == "build":
        Path(extra[0]).write_text(str(qsharp.compile("Main()")), "utf-8")
    elif job == "run":
        shots, entry, *_ = *extra, "Main()"
        print(Counter(map(str, qsharp.run(entry, int(shots)))))
    elif job == "clifford":
        count, qubits = map(int, extra)
        print(Counter(map(str, qsharp.run("Main()", count, type="clifford", num_qubits=qubits))))


if __name__ == "__main__":
    main(*sys.argv[1:])
