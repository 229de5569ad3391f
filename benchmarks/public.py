"""Time `qsc run` in turn with QDK on other people's programs: `public.py CLONES [TEXT...]`.

`public_programs.csv` lists the programs. CLONES is a folder that has each repository as OWNER/NAME,
at the commit given there; this script fetches nothing. Each TEXT picks the programs that have it in
their name. A time is the median over several whole processes, with qsc's cache off.
"""

import csv
import statistics
import subprocess
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import NamedTuple

from compare import HERE, PEER, QSC, measure


class Program(NamedTuple):
    repository: str
    commit: str
    path: str
    """A file, or the folder of a project."""
    entry: str
    shots: str

    @property
    def name(self) -> str:
        return str(Path(self.repository, self.path))


def listed() -> list[Program]:
    with (HERE / "public_programs.csv").open(encoding="utf-8", newline="") as file:
        return [Program(**row) for row in csv.DictReader(file)]


def problem_with(clone: Path, commit: str) -> str | None:
    if not (clone / ".git").exists():
        return "is not a clone"
    head = subprocess.check_output(["git", "-C", str(clone), "rev-parse", "HEAD"], text=True)
    return None if head.startswith(commit) else f"is not at the commit {commit}"


def seconds(program: Program, clones: Path, runs: int) -> tuple[float, float]:
    """Ours and QDK's."""
    path, entry, shots = str(clones / program.name), program.entry, program.shots
    ours = [QSC, "run", "--no-cache", path, "--entry", entry, "--shots", shots]
    theirs = [*PEER, "run", path, shots, entry]
    rounds = [(measure(ours).seconds, measure(theirs).seconds) for _ in range(runs)]
    left, right = map(statistics.median, zip(*rounds, strict=True))
    return left, right


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("clones", type=Path, metavar="CLONES")
    parser.add_argument("texts", nargs="*", metavar="TEXT")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    programs = [each for each in listed() if any(t in each.name for t in arguments.texts or [""])]
    if not programs:
        parser.error("no program has any of those in its name")
    repositories = {program.repository: program.commit for program in programs}
    problems = [
        f"{arguments.clones / repository} {problem}"
        for repository, commit in repositories.items()
        if (problem := problem_with(arguments.clones / repository, commit))
    ]
    if problems:
        sys.exit("\n".join(problems))

    print("| Program | Shots | qsc | QDK | Ratio |\n|---|--:|--:|--:|--:|")
    seconds(programs[0], arguments.clones, 1)  # This writes the bytecode of both.
    ratios = {}
    for program in programs:
        ours, theirs = seconds(program, arguments.clones, arguments.runs)
        ratios[program.name] = ratio = ours / theirs
        cells = program.name, program.shots, f"{ours:.2f} s", f"{theirs:.2f} s", f"{ratio:.2f}"
        print(f"| {' | '.join(cells)} |", flush=True)
    worst = max(ratios, key=ratios.__getitem__)
    print(
        f"\n{len(ratios)} programs of {len(repositories)} repositories. "
        f"Geometric mean: {statistics.geometric_mean(ratios.values()):.2f}. "
        f"Worst: {ratios[worst]:.2f}, on {worst}."
    )


if __name__ == "__main__":
    main()
