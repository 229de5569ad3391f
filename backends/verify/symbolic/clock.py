"""Time as the verifier sees it: a count of its own steps, so that verdicts repeat.

The count measures work against the limit. It also orders symbols and regions by age, which is how
a loop tells its own from older ones. A step is about as much as one instruction on known values.

Each verification has a clock of its own. It lives in a context variable, so that threads do not
share one, and so that it need not be passed to every function that builds a term.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from itertools import count, islice

_SCANS_PER_STEP = 32
_COPIES_PER_STEP = 256

_steps: ContextVar[Iterator[int]] = ContextVar("steps")


@contextmanager
def running() -> Iterator[None]:
    """Start a new clock for this thread."""
    token = _steps.set(count(1))
    try:
        yield
    finally:
        _steps.reset(token)


def tick() -> int:
    """Take one step, and give the time. Constants made on import, with no clock, get time 0."""
    steps = _steps.get(None)
    return next(steps) if steps else 0


def spend(steps: int) -> None:
    next(islice(_steps.get(), steps, steps), None)


def spend_on_scan(entries: int) -> None:
    """Count the steps that it takes to look at so many `entries` of a table."""
    spend(entries // _SCANS_PER_STEP)


def spend_on_copy(entries: int) -> None:
    """Count the steps that it takes to copy a table of so many `entries`."""
    spend(entries // _COPIES_PER_STEP)
