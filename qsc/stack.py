"""Runs the compiler in a thread whose stack is large enough for deep recursion.

Every stage recurses as deeply as the program is nested. `Limits` bounds that, but the bound is far
more than Python's own recursion limit or the main thread's stack would allow.
"""

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from queue import SimpleQueue
from typing import TypeVar

T = TypeVar("T")

_STACK_BYTES = 250 << 20 if sys.platform == "win32" else 1 << 30
_FRAMES = 600_000
_SECONDS_TO_STOP = 0.5


class _Worker(threading.Thread):
    """A thread that waits for the next job and never ends.

    Qiskit crashes if it is used after the thread that imported it has ended.
    """

    def __init__(self) -> None:
        super().__init__(name="qsc", daemon=True)
        self.jobs: SimpleQueue[Callable[[], None]] = SimpleQueue()
        before = threading.stack_size(_STACK_BYTES)
        try:
            self.start()
        finally:
            threading.stack_size(before)

    def run(self) -> None:
        while True:
            with suppress(KeyboardInterrupt):
                self.jobs.get()()

    def interrupt(self) -> None:
        """Ctrl-C reaches only the main thread; pass it on, so that the job does not run on."""
        import ctypes

        ctypes.pythonapi.PyThreadState_SetAsyncExc(
            ctypes.c_ulong(self.ident or 0), ctypes.py_object(KeyboardInterrupt)
        )


_lock = threading.Lock()
_idle: list[_Worker] = []
_limits_before: list[int] = []

if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_idle.clear)


def is_worker_thread(thread: threading.Thread) -> bool:
    """Whether `thread` is the current one and ours, or is one of ours that waits for a job."""
    return thread in _idle or (thread is threading.current_thread() and isinstance(thread, _Worker))


def on_deep_stack(job: Callable[[], T]) -> T:
    """Run `job` in a thread with a large stack, and wait for it."""
    if isinstance(threading.current_thread(), _Worker):
        return job()
    results: list[T] = []
    errors: list[BaseException] = []
    done = threading.Event()

    def work() -> None:
        try:
            results.append(job())
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    with _lock:
        worker = _idle.pop() if _idle else _Worker()
    with _high_recursion_limit():
        try:
            worker.jobs.put(work)
            done.wait()
        except KeyboardInterrupt:
            worker.interrupt()
            done.wait(_SECONDS_TO_STOP)
            raise
    _idle.append(worker)
    if errors:
        raise errors.pop()
    return results[0]


@contextmanager
def _high_recursion_limit() -> Iterator[None]:
    """The limit belongs to the whole process, so the last job to finish puts it back."""
    with _lock:
        _limits_before.append(sys.getrecursionlimit())
        sys.setrecursionlimit(_FRAMES)
    try:
        yield
    finally:
        with _lock:
            sys.setrecursionlimit(_limits_before.pop())
