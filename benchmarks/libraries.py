"""Time `qsc check` on real projects, beside QDK compiling them: `libraries.py PROJECT...`.

Each project is copied first, and is checked with an empty cache, again with no change, and after an
edit to one operation. A time is the median over several whole processes, and each edit is to
another operation. Memory is the peak of all of a cold check's processes together.

QDK cannot compile classic Q#, so there it is given a generated modern program with as many lines,
and its time has a star. QDK would download a dependency on GitHub, so such a project is refused:
make the dependency a `path` in its manifest.
"""

import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from qsharp_core.qsc.inputs.given import one_program
from qsharp_core.qsc.inputs.packages import Loader, Project
from qsharp_core.qsc.options import Settings

HERE = Path(__file__).parent
QSC = str(Path(sys.executable).with_name("qsc"))
PEER = "import sys; from qdk import qsharp; qsharp.init(project_root=sys.argv[1])"
COPIED = (".qs", ".qsc", ".json", ".csproj", ".props", ".targets")
# An operation's heading, unless what follows is a list of specializations.
OPERATION = re.compile(
    rb"(?m)^[ \t]*(?:internal )?operation\s[^{]*\{"
    rb"(?!(?:\s|//[^\n]*\n)*(?:body|adjoint|controlled)\b)"
)


def load(path: Path) -> Project:
    return Loader(Settings.of({})).load(one_program([path.resolve()]))


def copy_of(project: Project, scratch: Path) -> Project:
    """With its dependencies, each in the same place relative to the others."""
    files = [file for each in project.package.with_dependencies() for file in each.files]
    paths = [project.name, *(file.source.name for file in files)]
    root = Path(os.path.commonpath([Path(path).parent for path in paths]))

    def unwanted(folder: str, names: list[str]) -> list[str]:
        needed = (n for n in names if n.endswith(COPIED) or Path(folder, n).is_dir())
        return [*set(names).difference(needed), ".git", "node_modules"]

    shutil.copytree(root, scratch / "copy", ignore=unwanted)
    return load(scratch / "copy" / Path(project.name).relative_to(root))


def edit(project: Project, share: float) -> None:
    """Add a statement to the operation that is `share` of the way through the project."""
    paths = [Path(file.source.name) for file in project.package.files]
    places = [(path, hit.end()) for path in paths for hit in OPERATION.finditer(path.read_bytes())]
    path, offset = places[int(share * len(places))]
    text = path.read_bytes()
    path.write_bytes(text[:offset] + b"\nlet _ = %d;" % (share * 1000) + text[offset:])


def seconds(command: Sequence[str], statuses: Sequence[int] = (0, 1)) -> float:
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode not in statuses:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
    return time.perf_counter() - start


def observed(command: Sequence[str]) -> tuple[Any, float]:
    """The JSON that `command` prints, and its peak megabytes. A shared page counts once."""
    peak = 0
    with tempfile.TemporaryFile() as output:
        process = psutil.Popen([*command, "--format=json"], stdout=output)
        while process.poll() is None:
            with suppress(psutil.Error):  # A process may end while it is being read.
                usage = [each.memory_full_info() for each in (process, *process.children())]
                peak = max(peak, sum(getattr(each, "pss", each.rss) for each in usage))
            time.sleep(0.02)
        output.seek(0)
        return json.load(output), peak / 2**20


def peer_command(project: Project, lines: int, scratch: Path) -> tuple[list[str], str]:
    """How QDK compiles the project or a stand-in for it, and the mark that says which."""
    unit = Path(project.name)
    command = [sys.executable, "-c", PEER, str(unit.parent)]
    if unit.suffix == ".json" and subprocess.run(command, capture_output=True).returncode == 0:
        return command, ""
    generator = [sys.executable, str(HERE / "programs/check_large.py"), str(lines)]
    (scratch / "StandIn.qs").write_bytes(subprocess.check_output(generator))
    return [sys.executable, str(HERE / "peer.py"), "check", str(scratch / "StandIn.qs")], "*"


def row(path: Path, runs: int, scratch: Path) -> str:
    project, cache = copy_of(load(path), scratch), scratch / "cache"
    os.environ["XDG_CACHE_HOME"] = str(cache)
    lines = sum(file.source.text.count("\n") for file in project.package.files)
    check = [QSC, "check", project.name]
    peer, mark = peer_command(project, lines, scratch)
    report, megabytes = observed(check)

    theirs, cold, warm, edited = [], [], [], []
    for _ in range(runs):
        theirs.append(seconds(peer, [0]))
        shutil.rmtree(cache, ignore_errors=True)
        cold.append(seconds(check))
        warm.append(seconds(check))
    for run in range(runs):
        edit(project, (run + 0.5) / runs)
        edited.append(seconds(check))
    after = json.loads(subprocess.run([*check, "--format=json"], capture_output=True).stdout)
    if report["obligations"]["proved"] and not after["obligations"]["proved"]:
        sys.exit(f"an edit broke {path}: {after['diagnostics'][0]['message']}")

    base = statistics.median(theirs)
    medians = map(statistics.median, (cold, warm, edited))
    severities = [each["severity"] for each in report["diagnostics"]]
    cells = [
        "/".join(path.resolve().parts[-2:]),
        f"{lines:,}",
        f"{base:.2f} s{mark}",
        *(f"{median:.2f} s ({median / base:.1f}×)" for median in medians),
        f"{megabytes:.0f} MB",
        *(f"{report['obligations'][kind]:,}" for kind in ("proved", "refuted", "unproven")),
        f"{severities.count('error')}, {severities.count('warning')}",
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("projects", nargs="+", type=Path, metavar="PROJECT")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    # Both sides run from cached bytecode, as an installed package does.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["QDK_PYTHON_TELEMETRY"] = "none"
    print(
        "| Library | Lines | QDK | Cold | No change | One edit | Memory "
        "| Proved | Refuted | Unproven | Errors, warnings |"
    )
    print("|---" + "|--:" * 10 + "|")
    for path in arguments.projects:
        with tempfile.TemporaryDirectory() as scratch:
            print(row(path, arguments.runs, Path(scratch)), flush=True)


if __name__ == "__main__":
    main()
