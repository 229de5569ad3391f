"""Time whole qsc processes in turn with QDK's, and show how qsc scales: `compare.py [ROW...]`.

Each figure is the median of several runs, after one that is not counted. qsc's cache is off.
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
PEER = [sys.executable, str(HERE / "peer.py")]
# Both sides run from cached bytecode, as an installed package does.
ENVIRONMENT = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}


class Row(NamedTuple):
    job: str
    goal: float
    """The most that our time may be, over QDK's."""
    shots: int = 0
    size: int = 0
    """The number in the program that sets how long it runs. If it is 0, the shots do."""
    scales: bool = True
    """Whether it is also run at ten times the size."""
    clifford_qubits: int = 0
    """If given, QDK uses its Clifford simulator, which must be told the width."""


ROWS = {
    "build_small": Row("build", 1.0, scales=False),
    "build_gates": Row("build", 1.0, size=250),
    "check_large": Row("check", 3.0, size=5000),
    "run_dense": Row("run", 0.3, shots=2, scales=False),
    "run_adaptive": Row("run", 0.3, shots=200_000, scales=False),
    "run_classical": Row("run", 1.0, shots=1, scales=False),
    "run_small": Row("run", 1.0, shots=20, scales=False),
    "run_own_paths": Row("run", 1.0, shots=5000),
    "run_sampling": Row("run", 1.2, shots=1, size=1600),
    "run_scratch": Row("run", 1.5, shots=1, size=1600),
    "run_unused": Row("run", 1.0, shots=1, size=1600),
    "run_long": Row("run", 2.0, shots=1, size=8000),
    "run_surface": Row("run", 2.0, shots=200, clifford_qubits=97),
}
SHARED_PROGRAMS = {"run_small": "build_small"}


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


def commands(name: str, scratch: Path, times: int = 1) -> tuple[list[str], list[str]]:
    """Ours and QDK's, for the row at `times` its size."""
    row, program = ROWS[name], str(program_of(name, scratch, times))
    output, shots = str(scratch / "out.ll"), str(row.shots * (1 if row.size else times))
    ours, theirs = {
        "check": ([], ["check", program]),
        "build": (["--profile", "base", "-o", output], ["build", program, output]),
        "run": (["--shots", shots], ["run", program, shots]),
    }[row.job]
    if row.clifford_qubits:
        theirs = ["clifford", program, shots, str(row.clifford_qubits)]
    return [QSC, row.job, "--no-cache", program, *ours], [*PEER, *theirs]


def program_of(name: str, scratch: Path, times: int) -> Path:
    """The Q# of a row, which is either a file or what a script prints."""
    size, source = ROWS[name].size, PROGRAMS / f"{SHARED_PROGRAMS.get(name, name)}.qs"
    if source.exists():
        text = source.read_text("utf-8")
        text = text.replace(f"1..{size} ", f"1..{size * times} ") if size else text
    else:
        script = [sys.executable, str(source.with_suffix(".py")), str(size * times)]
        text = subprocess.check_output(script, text=True)
    path = scratch / f"{name}_{times}.qs"
    path.write_text(text, "utf-8")
    return path


def compare(names: Sequence[str], runs: int, scratch: Path) -> None:
    print("| Program | qsc | QDK | Ratio | Goal | qsc memory | QDK memory | Ratio |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for name in names:
        ours, theirs = in_turn(*commands(name, scratch), runs)
        print(
            f"| {name} | {ours.seconds:.2f} s | {theirs.seconds:.2f} s "
            f"| {ours.seconds / theirs.seconds:.2f} | {ROWS[name].goal} "
            f"| {ours.megabytes:.0f} MB | {theirs.megabytes:.0f} MB "
            f"| {ours.megabytes / theirs.megabytes:.2f} |",
            flush=True,
        )


def scale(names: Sequence[str], scratch: Path) -> None:
    """These runs are long, so each is made once."""
    print("\n| Ten times the size of | Time | Ratio | Memory | Ratio |\n|---|--:|--:|--:|--:|")
    for name in names:
        small, large = (measure(commands(name, scratch, times)[0]) for times in (1, 10))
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
        if scalable := [name for name in names if ROWS[name].scales]:
            scale(scalable, Path(scratch))


if __name__ == "__main__":
    main()
