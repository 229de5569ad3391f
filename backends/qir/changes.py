"""Which registers may need a φ where the paths through a construct meet.

Those are the ones that one of its bodies writes, that have another write, and that are mentioned
outside that body. Leaving out the rest keeps the work at a join in proportion to what it merges.
"""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from qsharp_core.partial.residual import (
    Body,
    Gate,
    If,
    Loop,
    Register,
    Scope,
    bodies,
    reads,
    writes,
)

Construct = If | Scope | Loop


def changed_registers(body: Body, outputs: Iterable[object]) -> dict[Construct, list[Register]]:
    """`outputs` are the operands that are read after `body`."""
    if not any(type(each) in (If, Scope, Loop) for each in body):
        return {}
    mentions = _Mentions()
    mentions.body(body)
    mentions.mention(outputs)
    changed: dict[Construct, list[Register]] = {}
    for construct, arms in mentions.constructs.items():
        escaping = (
            register
            for start, end, parts in arms
            for part in parts
            for register in ([part] if isinstance(part, Register) else changed[part])
            if mentions.writes[register] > 1
            and (mentions.first[register] < start or mentions.last[register] >= end)
        )
        changed[construct] = list(dict.fromkeys(escaping))
    return changed


class _Extent(NamedTuple):
    """The range of numbers in a body, what it writes itself, and the constructs directly in it."""

    start: int
    end: int
    parts: list[Register | Construct]


class _Mentions:
    """Numbers the mentions of registers in the order of the text."""

    def __init__(self) -> None:
        self._clock = 0
        self.first: dict[Register, int] = {}
        self.last: dict[Register, int] = {}
        self.writes: Counter[Register] = Counter()
        self.constructs: dict[Construct, list[_Extent]] = {}
        """The bodies of each. Inner constructs come first."""

    def body(self, body: Body) -> _Extent:
        start = self._clock
        parts: list[Register | Construct] = []
        for each in body:
            if type(each) is Gate and type(each.angle) is not Register:
                continue
            written = writes(each)
            self.mention((*reads(each), *written))
            self.writes.update(written)
            parts += written
            if isinstance(each, Construct):
                self.constructs[each] = list(map(self.body, bodies(each)))
                parts.append(each)
        return _Extent(start, self._clock, parts)

    def mention(self, operands: Iterable[object]) -> None:
        for operand in operands:
            if isinstance(operand, Register):
                self.first.setdefault(operand, self._clock)
                self.last[operand] = self._clock
        self._clock += 1
