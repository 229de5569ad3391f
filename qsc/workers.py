"""The same job on several units, on several cores, with the results in the units' order."""

import os
import signal
import threading
from collections.abc import Callable, Sequence
from typing import TypeVar

from qsharp_core.qsc.errors import INTERNAL, InputError

T = TypeVar("T")
U = TypeVar("U")


def map_in_order(job: Callable[[U], T], units: Sequence[U], jobs: int) -> list[T]:
    if min(jobs, len(units)) <= 1:
        return list(map(job, units))
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

    with ProcessPoolExecutor(min(jobs, len(units)), initializer=_follow_parent) as pool:
        try:
            return list(pool.map(job, units))
        except BrokenProcessPool:
            raise InputError(
                INTERNAL, "a worker process died", help="`--jobs 1` shows on which program"
            ) from None
        except KeyboardInterrupt:
            # Leaving the pool waits for its workers, and it has no public way to stop them.
            for process in pool._processes.values():
                process.terminate()
            raise


def _follow_parent() -> None:
    """A worker leaves Ctrl-C to its parent, and ends with it however that ends."""
    from multiprocessing import parent_process

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
