"""Time as the verifier sees it: a count of its own steps, so that verdicts repeat.

It orders symbols and regions by age, which is how a loop tells its own from older ones, and it
measures work against the limit. A step is about as much as one instruction on known values.
"""

from itertools import count, islice

_steps = count(1)
_SCANS_PER_STEP = 32
_COPIES_PER_STEP = 256

tick = _steps.__next__
"""Take one step, and give the time."""


def spend(steps: int) -> None:
    next(islice(_steps, steps, steps), None)


def spend_on_scan(entries: int) -> None:
    spend(entries // _SCANS_PER_STEP)


def spend_on_copy(entries: int) -> None:
    spend(entries // _COPIES_PER_STEP)
