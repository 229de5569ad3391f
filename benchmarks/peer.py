"""One benchmark job done by Microsoft's QDK: `peer.py check|build|run FILE [SHOTS | OUT]`."""

import os
import sys
from collections import Counter
from pathlib import Path

os.environ["QDK_PYTHON_TELEMETRY"] = "none"

from qdk import qsharp


def main(job: str, file: str, extra: str = "") -> None:
    if job == "build":
        qsharp.init(target_profile=qsharp.TargetProfile.Base)
    qsharp.eval(Path(file).read_text("utf-8"))
    if job == "build":
        Path(extra).write_text(str(qsharp.compile("Main()")), "utf-8")
    elif job == "run":
        print(Counter(map(str, qsharp.run("Main()", int(extra)))))


if __name__ == "__main__":
    main(*sys.argv[1:])
