"""The choices that the meaning of a program leaves open, and the order in which they are tried.

A loop that could be unrolled may be kept, and a check that could be left out may be made. Either
can need a run-time value that the target cannot hold, and then the program is tried without.
"""

from collections.abc import Iterator
from typing import NamedTuple, Self

from qsharp_core.partial.residual import Capability, Target


class Strategy(NamedTuple):
    target: Target
    prefers_loops: bool
    keeps_guards: bool
    """A guard is a check of the language's or the library's, such as a `Fact` or an index."""

    @classmethod
    def first(cls, target: Target) -> Self:
        able = target.capabilities
        return cls(target, Capability.LOOPS in able, Capability.EXITS in able)

    def retreats(self, met_loop: bool, met_failure: bool) -> Iterator[Self]:
        """Those that might fit where this one, having met those things, did not."""
        if self.prefers_loops and met_loop:
            yield self._replace(prefers_loops=False)
        if self.keeps_guards and met_failure:
            yield self._replace(keeps_guards=False)
