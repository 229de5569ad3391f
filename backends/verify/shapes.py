"""How one value varies over the turns of a loop.

A shape starts as "it never changes", and each turn that contradicts it makes it more general.
That can happen only a few times, which is why the search for a general state ends.
"""

from qsharp_core.backends.verify.llvm import types
from qsharp_core.backends.verify.llvm.types import Kind, Type
from qsharp_core.backends.verify.regions import Counted, Forgotten, Qubits
from qsharp_core.backends.verify.symbolic import clock, terms, values
from qsharp_core.backends.verify.symbolic.terms import Int, Symbol, Term
from qsharp_core.backends.verify.symbolic.values import UNKNOWN, Case, Pointer, Region, Value
from qsharp_core.backends.verify.world import LONGEST


class Epoch:
    """What the shapes of one loop share."""

    def __init__(self) -> None:
        self.start = clock.tick()
        self.turn = Symbol(64, used=LONGEST.bit_length() - 1)
        """How many general turns have been taken."""
        self.qubits = Qubits(Symbol(64, vague=True))
        """Stands for the qubits that earlier turns allocated."""
        self.storage = Forgotten(None)

    def is_older(self, value: Int) -> bool:
        return isinstance(value, int) or value.newest < self.start

    def stand_in(self, region: Region) -> Region:
        """The region by which a later turn knows `region`."""
        if region.born < self.start:
            return region
        if isinstance(region, Qubits) and not region.together:
            return self.qubits
        return self.storage if isinstance(region, Counted) else UNKNOWN


class Number:
    """Fixed; or else `first + step * turn`; or else anything."""

    def __init__(self, epoch: Epoch, first: Int, bits: int) -> None:
        self._epoch = epoch
        self.first = first
        self.bits = bits
        self.step: Int | None = 0
        self.value = first

    def admit(self, value: Value) -> bool:
        """Cover `value` as the next turn's. Says whether the shape had to change."""
        following, bits = values.as_integer(value), self.bits
        if self.step is None:
            return self.free(following)
        if following == terms.arithmetic("add", bits, self.value, self.step):
            return False
        step = terms.arithmetic("sub", bits, following, self.first)
        if self.step == 0 and bits > 1 and isinstance(step, int) and step:
            self.step = step
            distance = terms.arithmetic("mul", bits, terms.resize(self._epoch.turn, 64, bits), step)
            self.value = terms.arithmetic("add", bits, self.first, distance)
        else:
            self.free(following)
        return True

    def free(self, seen: Int = 0) -> bool:
        """Let it be anything. If it has held an address, it must not pass for a static id."""
        address = values.holds_address(self.first) or values.holds_address(seen)
        if self.step is None and (isinstance(self.value, values.Address) or not address):
            return False
        self.step = None
        self.value = values.garbage(self.bits) if address else Symbol(self.bits, vague=True)
        return True


class Place:
    """A pointer: the regions that it has been in, and the shape of its offset in each."""

    def __init__(self, epoch: Epoch, first: Pointer) -> None:
        self._epoch = epoch
        self.value = self.first = first
        self.offsets = {region: Number(epoch, offset, 64) for _, region, offset in first.cases}
        self._selectors: dict[Region, Term] = {}

    def admit(self, value: Value) -> bool:
        pointer = values.as_pointer(value)
        if not self._selectors and pointer == self.first and self.value is self.first:
            return False
        changed = False
        for _, actual, offset in pointer.cases:
            region = self._epoch.stand_in(actual)
            if region not in self.offsets:
                fixed = region is actual and self._epoch.is_older(offset)
                self.offsets[region] = Number(self._epoch, offset if fixed else 0, 64)
                if not fixed:
                    self.offsets[region].free()
                changed = True
            changed |= self.offsets[region].admit(offset)
        for region, number in self.offsets.items():
            if region not in self._selectors:
                self._selectors[region], changed = Symbol(1, vague=True), True
            if len(self.offsets) > 1 and number.step not in (0, None):
                number.free()
                changed = True
        self.value = self._general()
        return changed

    def _general(self) -> Pointer:
        cases: list[Case] = []
        remaining: Int = 1
        for region, number in self.offsets.items():
            selector = self._selectors[region] if len(cases) + 1 < len(self.offsets) else 1
            cases.append(Case(terms.both(remaining, selector), region, number.value))
            remaining = terms.both(remaining, terms.negate(selector))
        return Pointer(*cases)


class Fields:
    def __init__(self, parts: list["Shape"]) -> None:
        self.parts = parts

    @property
    def value(self) -> Value:
        return tuple(part.value for part in self.parts)

    def admit(self, value: Value) -> bool:
        assert isinstance(value, tuple)
        return sum(part.admit(member) for part, member in zip(self.parts, value, strict=True)) > 0


Shape = Number | Place | Fields


def shape_of(epoch: Epoch, first: Value, kind: Type) -> Shape:
    if isinstance(first, tuple):
        members = zip(first, kind.members(), strict=True)
        return Fields([shape_of(epoch, member, part) for member, (_, part) in members])
    if kind.kind is Kind.POINTER:
        return Place(epoch, values.as_pointer(first))
    return Number(epoch, values.as_integer(first), kind.bits or types.I64.bits)
