"""The choices that the meaning of a program leaves open, and what to try when one does not fit.

A loop that could be unrolled may be kept, and a check may be made at run time. Either can need a
run-time value that the target cannot hold, and that shows only once the whole program has been
recorded. So `pipeline` records the program again, under a strategy that asks for less.
"""

from enum import Enum, auto
from typing import NamedTuple, Self

from qsharp_core.modes.site import TermSite
from qsharp_core.partial.residual import Capability, Target

COUNTED_LOOPS = Capability.LOOPS | Capability.INTEGERS
"""What it takes to keep a loop that has a counter."""


class Layout(Enum):
    """What becomes of the loops and calls that could be unrolled."""

    UNROLLED_IF_SMALL = auto()
    """Unroll them, but give up once the program is large."""
    COMPACT = auto()
    """Keep each loop, and share each repeated call, that is smaller that way."""
    CAUTIOUS = auto()
    """The same, but unroll a loop that changes a variable, so that its value stays known."""
    UNROLLED = auto()


class Strategy(NamedTuple):
    target: Target
    layout: Layout
    prefers_loops: bool
    """Whether a loop that both a counter and a measurement bound is kept rather than unrolled."""
    enforces_checks: bool
    """Whether checks, such as a `Fact` or an index, are made at run time."""
    dropped: frozenset[TermSite] = frozenset()
    """The checks that are left out even so, as the target cannot compute them."""
    ignored: frozenset[TermSite] = frozenset()
    """The `Fail`s that do nothing at all. Only `checks.refuse_clones` names any."""

    @classmethod
    def first(cls, target: Target) -> Self:
        able = target.capabilities
        may_compact = can_compact(target) and not target.prefers_unrolled
        layout = Layout.UNROLLED_IF_SMALL if may_compact else Layout.UNROLLED
        return cls(target, layout, Capability.LOOPS in able, Capability.EXITS in able)

    def can(self, capability: Capability) -> bool:
        return capability in self.target.capabilities

    def enforces(self, check: TermSite) -> bool:
        return self.enforces_checks and check not in self.dropped

    @property
    def compacts(self) -> bool:
        """Whether loops are kept, and calls shared, just to make the program shorter."""
        return self.layout is Layout.COMPACT or self.layout is Layout.CAUTIOUS

    @property
    def checks_lost(self) -> tuple[bool, int]:
        """Sorts the strategies that enforce more checks first."""
        return not self.enforces_checks, len(self.dropped)


def can_compact(target: Target) -> bool:
    return COUNTED_LOOPS in target.capabilities or Capability.FUNCTIONS in target.capabilities
