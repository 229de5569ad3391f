"""The same job on several items, on several cores, with the results in the items' order.

Work is spread at one of two levels, and never at both at once. Small programs go side by side, a
process for each. A large program gets all the cores for its callables.
"""

import gc
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from qsharp_core.qsc.errors import INTERNAL, InputError
from qsharp_core.qsc.stack import is_worker_thread
from qsharp_core.services import ParallelMap, ignore

T = TypeVar("T")
U = TypeVar("U")

# Ctrl-C reaches a thread only while that runs Python code, so no wait is longer than this.
_POLL_SECONDS = 0.1

_work: tuple[Callable[[Any], Any], Mapping[int, Any]]
"""In a worker process, its job and all the items. A task is then only an index."""


class WorkerDied(InputError):
    def __init__(self) -> None:
        advice = "it may have run out of memory; `--jobs 1` uses less"
        super().__init__(INTERNAL, "a worker process died", help=advice)


def forking_map(jobs: int) -> ParallelMap:
    """A map for jobs that cannot be pickled. Where it cannot fork, it uses one core."""

    def map_forked(
        job: Callable[[U], T], items: Sequence[U], on_result: Callable[[T], None] = ignore, /
    ) -> list[T]:
        return map_in_order(job, items, jobs if jobs > 1 and _can_fork() else 1, on_result)

    return map_forked


def map_in_order(
    job: Callable[[U], T],
    items: Sequence[U],
    jobs: int,
    on_result: Callable[[T], None] = ignore,
    *,
    on_wait: Callable[[], None] = ignore,
    if_died: Callable[[U], T] | None = None,
) -> list[T]:
    """`job` on each item, in up to `jobs` processes.

    `on_result` gets each result as it arrives, and `on_wait` is called now and then in between.
    Where a process cannot fork, `job` and the items are pickled. If an item kills its process,
    `if_died` gives its result, and without that `WorkerDied` is raised.
    """
    results: dict[int, T] = {}

    def record(index: int, result: T) -> None:
        results[index] = result
        on_result(result)

    def waiting() -> dict[int, U]:
        return {index: item for index, item in enumerate(items) if index not in results}

    if min(jobs, len(items)) > 1 and not _run_pool(job, waiting(), jobs, record, on_wait):
        if if_died is None:
            raise WorkerDied
        # A pool does not say which item killed it, so each that is left gets a pool to itself.
        for index, item in waiting().items():
            if not _run_pool(job, {index: item}, 1, record, on_wait):
                record(index, if_died(item))
    for index, item in waiting().items():
        record(index, job(item))
    return [results[index] for index in range(len(items))]


def _run_pool(
    job: Callable[[U], T],
    items: Mapping[int, U],
    jobs: int,
    record: Callable[[int, T], None],
    on_wait: Callable[[], None],
) -> bool:
    """Pass each result to `record`, and say whether every worker survived.

    An item is left out if its job raised, and all are if no process can be started. The caller then
    does those itself, so it meets the very exception that it would have met on one core.
    """
    import multiprocessing
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
    from queue import Empty, SimpleQueue

    if multiprocessing.current_process().daemon:  # Such a process may have no children.
        return True
    context = multiprocessing.get_context("fork" if _can_fork() else "spawn")
    try:
        pool = ProcessPoolExecutor(min(jobs, len(items)), context, _start_worker, (job, items))
    except (OSError, NotImplementedError):
        return True
    finished: SimpleQueue[Any] = SimpleQueue()
    try:
        with warnings.catch_warnings():
            # Python warns of a fork beside any thread, but `_can_fork` knows that ours only wait.
            warnings.filterwarnings("ignore", ".*fork", DeprecationWarning)
            tasks = {pool.submit(_do, index): index for index in items}
        for task in tasks:
            task.add_done_callback(finished.put)
        while tasks:
            try:
                task = finished.get(timeout=_POLL_SECONDS)
            except Empty:
                on_wait()
                continue
            index = tasks.pop(task)
            for result in task.result():
                record(index, result)
    except BaseException as error:
        # Leaving the pool waits for its workers, and it has no public way to stop them.
        for process in pool._processes.values():
            process.terminate()
        if isinstance(error, BrokenProcessPool | BlockingIOError):
            return not isinstance(error, BrokenProcessPool)
        raise
    finally:
        pool.shutdown(cancel_futures=True)
    return True


def _can_fork() -> bool:
    """A child gets only the forking thread, so a lock that another one holds is held for ever.

    The main thread and qsc's own ones are known to be waiting. macOS's libraries start threads that
    Python cannot see, and Windows has no fork.
    """
    if sys.platform == "darwin" or not hasattr(os, "fork"):
        return False
    main = threading.main_thread()
    return all(each is main or is_worker_thread(each) for each in threading.enumerate())


def _start_worker(job: Callable[[U], T], items: Mapping[int, U]) -> None:
    """A worker leaves Ctrl-C to its parent, and ends with it however that ends."""
    from multiprocessing import parent_process

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    global _work
    _work = job, items
    gc.freeze()  # A collection would write to, and so copy, every page shared with the parent.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _do(index: int) -> list[Any]:
    """The one result, or none if the job raised: not every exception survives pickling."""
    job, items = _work
    try:
        return [job(items[index])]
    except Exception:
        return []
