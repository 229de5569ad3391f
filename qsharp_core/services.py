"""What a long analysis may ask of its host: a cache, more cores, and a way to show progress.

The core never touches the disk or starts a process, so `qsc` passes these in. None of them may
change a result: the defaults, which remember nothing and use one core, give the same answers.
"""

from collections.abc import Callable, Sequence
from typing import Protocol, TypeAlias, TypeVar

from attrs import frozen

T = TypeVar("T")
U = TypeVar("U")

Json: TypeAlias = "bool | int | float | str | Sequence[Json] | dict[str, Json] | None"


class Cache(Protocol):
    """Results by a digest of all that they depend on. It may forget any of them at any time."""

    def get(self, key: str) -> Json:
        """What `put` was given for `key` by this same version of qsc, or else None."""

    def put(self, key: str, value: Json) -> None: ...


def ignore(_: object = None, /) -> None:
    """The callback of a caller that does not want to be told."""


class ParallelMap(Protocol):
    def __call__(
        self, job: Callable[[U], T], items: Sequence[U], on_result: Callable[[T], None] = ignore, /
    ) -> list[T]:
        """`job` on each item, with the results in order.

        A job may run in a forked process. It and its item are inherited there, so they may be
        anything, but the result must be plain data and any side effect may be lost. `on_result`
        runs in the caller's process as each result arrives, in any order. It may raise to cancel.
        """


def map_serially(
    job: Callable[[U], T], items: Sequence[U], on_result: Callable[[T], None] = ignore, /
) -> list[T]:
    results = []
    for item in items:
        results.append(job(item))
        on_result(results[-1])
    return results


@frozen(kw_only=True)
class Services:
    cache: Cache | None = None
    map: ParallelMap = map_serially
    on_progress: Callable[[int, int], None] | None = None
    """Gets how many callables have been judged, and how many there are. It may raise to cancel."""
