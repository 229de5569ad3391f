"""Keeps Python's garbage collector from searching where there is no garbage.

These settings belong to the whole process, so only the command makes them, and never the API.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_may_freeze = False


def tune_for_command() -> None:
    """A compiler keeps nearly all that it makes, so frequent collections find nothing."""
    global _may_freeze
    gc.set_threshold(200_000, 20, 100)
    _may_freeze = True


@contextmanager
def building_a_program() -> Iterator[None]:
    """Collect nothing during the block, and never search what it made.

    The front end makes millions of objects for a large program, and all last as long as it does.
    What is frozen is never freed, so a process that compiles many programs does this only once.
    """
    global _may_freeze
    if not _may_freeze:
        yield
        return
    _may_freeze = False
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
