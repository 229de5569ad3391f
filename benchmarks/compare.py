"""Time whole qsc processes in turn with QDK's, and show how qsc scales: `compare.py [ROW...]`.

Each figure is the median of several runs, after one that is not counted.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

HERE = Path(__file__).parent
PROGRAMS = HERE / "programs"
QSC = str(Path(sys.executable).with_name("qsc"))
# Both sides run from cached bytecode, as an installed package does.
ENVIRONMENT = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}


class Row(NamedTuple):
    job: str
    goal: float
    """The most that our time may be, over QDK's."""
    shots: int = 0


ROWS = {
    "build_small": Row("build", 1.0),
    "build_gates": Row("build", 1.0),
    "check_large": Row("check", 3.0),
    "run_dense": Row("run", 0.3, shots=2),
    "run_adaptive": Row("run", 0.3, shots=200_000),
    "run_classical": Row("run", 1.0, shots=1),
}


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def measure(command: Sequence[str]) -> Cost:
    with tempfile.TemporaryFile() as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=log, stderr=log, env=ENVIRONMENT)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = status
        if status != 0:
            log.seek(0)
            sys.exit(f"{' '.join(command)} failed:\n{log.read().decode(errors='replace')}")
    return Cost(seconds, usage.ru_maxrss / (1 << 20 if sys.platform == "darwin" else 1 << 10))


def in_turn(first: Sequence[str], second: Sequence[str], runs: int) -> tuple[Cost, Cost]:
    rounds = [(measure(first), measure(second)) for _ in range(runs + 1)][1:]
    left, right = (
        Cost(*map(statistics.median, zip(*costs, strict=True)))
        for costs in zip(*rounds, strict=True)
    )
    return left, right


def commands(row: Row, program: Path, scratch: Path) -> tuple[list[str], list[str]]:
    output, shots = str(scratch / "out.ll"), str(row.shots)
    ours, theirs = {
        "check": ([], []),
        "build": (["--profile", "base", "-o", output], [output]),
        "run": (["--shots", shots], [shots]),
    }[row.job]
    peer = [sys.executable, str(HERE / "peer.py")]
    return [QSC, row.job, str(program), *ours], [*peer, row.job, str(program), *theirs]


def program_of(name: str, scratch: Path, times: int = 1) -> Path:
    """The program of a row, with `times` as many lines or gates where it can be scaled."""
    if name == "check_large":
        generator = [sys.executable, str(PROGRAMS / "check_large.py"), str(5000 * times)]
        text = subprocess.check_output(generator, text=True)
    else:
        text = (PROGRAMS / f"{name}.qs").read_text("utf-8").replace("1..250", f"1..{250 * times}")
    path = scratch / f"{name}_{times}.qs"
    path.write_text(text, "utf-8")
    return path


def compare(names: Sequence[str], runs: int, scratch: Path) -> None:
    print("| Program | qsc | QDK | Ratio | Goal | qsc memory | QDK memory | Ratio |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for name in names:
        ours, theirs = in_turn(*commands(ROWS[name], program_of(name, scratch), scratch), runs)
        print(
            f"| {name} | {ours.seconds:.2f} s | {theirs.seconds:.2f} s "
            f"| {ours.seconds / theirs.seconds:.2f} | {ROWS[name].goal} "
            f"| {ours.megabytes:.0f} MB | {theirs.megabytes:.0f} MB "
            f"| {ours.megabytes / theirs.megabytes:.2f} |",
            flush=True,
        )


def scale(names: Sequence[str], runs: int, scratch: Path) -> None:
    print("\n| Ten times the size of | Time | Ratio | Memory | Ratio |\n|---|--:|--:|--:|--:|")
    for name in names:
        small, large = in_turn(
            commands(ROWS[name], program_of(name, scratch), scratch)[0],
            commands(ROWS[name], program_of(name, scratch, 10), scratch)[0],
            runs,
        )
        print(
            f"| {name} | {large.seconds:.2f} s | {large.seconds / small.seconds:.1f} "
            f"| {large.megabytes:.0f} MB | {large.megabytes / small.megabytes:.1f} |",
            flush=True,
        )


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=", ".join(ROWS))
    parser.add_argument("--runs", type=int, default=5)
    arguments = parser.parse_args()
    if unknown := set(arguments.rows) - set(ROWS):
        parser.error(f"there is no row {min(unknown)}")
    names = arguments.rows or list(ROWS)
    with tempfile.TemporaryDirectory() as scratch:
        compare(names, arguments.runs, Path(scratch))
        if scalable := [name for name in names if name in ("build_gates", "check_large")]:
            scale(scalable, min(arguments.runs, 3), Path(scratch))


if __name__ == "__main__":
    main()
