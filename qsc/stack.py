"""Room to recurse. Every stage follows the program's own nesting, which `Limits` bounds."""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

T = TypeVar("T")

_STACK_BYTES = 250 << 20 if sys.platform == "win32" else 1 << 30
_FRAMES = 600_000
_NAME = "qsc-deep-stack"

_lock = threading.Lock()
_limits_before: list[int] = []


def on_deep_stack(job: Callable[[], T]) -> T:
    """Run `job` in a thread with a large stack, and wait for it."""
    if threading.current_thread().name == _NAME:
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

    thread = threading.Thread(target=work, name=_NAME, daemon=True)
    with _high_recursion_limit():
        try:
            _start(thread)
            done.wait()
        except KeyboardInterrupt:
            _interrupt(thread)
            done.wait(timeout=0.5)
            raise
    if errors:
        raise errors.pop()
    return results[0]


def _start(thread: threading.Thread) -> None:
    with _lock:
        before = threading.stack_size(_STACK_BYTES)
        try:
            thread.start()
        finally:
            threading.stack_size(before)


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


def _interrupt(thread: threading.Thread) -> None:
    """Ctrl-C reaches only the main thread; pass it on, so that the job does not run on."""
    import ctypes

    ctypes.pythonapi.PyThreadState_SetAsyncExc(
        ctypes.c_ulong(thread.ident or 0), ctypes.py_object(KeyboardInterrupt)
    )
