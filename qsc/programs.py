"""How `check` and `test` work through many programs. A broken one costs only its own result."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias, TypeVar

from qsharp_core.qsc.failures import findings_of, reporting
from qsharp_core.qsc.inputs.given import Unit, name_of
from qsharp_core.qsc.inputs.packages import Loader, Project
from qsharp_core.qsc.options import Settings
from qsharp_core.qsc.report import Error, Report
from qsharp_core.qsc.workers import WorkerDied, map_in_order

T = TypeVar("T")

Progress: TypeAlias = Callable[[int, int, str], None]
"""Gets how many are done, of how many, and what is being counted."""


def load_all(units: Sequence[Unit], settings: Settings) -> list[Project | Report]:
    """Each unit's sources, or the report of why they cannot be read."""
    loader = Loader(settings)

    def load(unit: Unit) -> Project | Report:
        name = name_of(unit)
        try:
            return reporting(lambda: loader.load(unit), name, lambda: Report(programs={name: True}))
        except Error as error:
            return error.report

    return list(map(load, units))


def work_through(
    job: Callable[[Project, int, Progress | None], T],
    projects: Sequence[Project],
    jobs: int,
    from_report: Callable[[Report], T],
    on_progress: Progress | None,
) -> list[T]:
    """`job` on each project, with how many cores it may use and where to show its progress.

    A project that is more than one core's share of the work would finish last with the other cores
    idle. So each of those is done by itself on all the cores, and then the rest side by side.
    """
    results: dict[Project, T] = {}
    waiting = sorted(projects, key=lambda project: -project.size)
    size = sum(project.size for project in waiting)
    while waiting and (len(waiting) == 1 or waiting[0].size * jobs > size):
        project = waiting.pop(0)
        size -= project.size
        results[project] = job(project, jobs, on_progress)

    arrived: list[T] = []

    def show() -> None:
        if on_progress:
            on_progress(len(results) + len(arrived), len(projects), "programs")

    def on_result(result: T) -> None:
        arrived.append(result)
        show()

    def if_died(project: Project) -> T:
        report = Report(programs={project.name: True})
        return from_report(report.failed(findings_of(WorkerDied(), project.name)))

    on_one_core = partial(_on_one_core, job)
    rest = map_in_order(on_one_core, waiting, jobs, on_result, on_wait=show, if_died=if_died)
    results.update(zip(waiting, rest, strict=True))
    return [results[project] for project in projects]


def _on_one_core(job: Callable[[Project, int, Progress | None], T], project: Project) -> T:
    return job(project, 1, None)
