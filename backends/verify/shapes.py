"""How one value varies over the iterations of a loop: the abstract domain that `induction` widens.

A shape starts as "it never changes", and each iteration that contradicts it makes it more general.
That can happen only a few times, which is why the search for a general state ends. A shape's
`value` is what the general state holds.
"""

from qsharp_core.backends.verify.llvm import types
from qsharp_core.backends.verify.llvm.types import Type, TypeKind
from qsharp_core.backends.verify.regions import Counted, Qubits, UntrackedRegion
from qsharp_core.backends.verify.symbolic import clock, terms, values
from qsharp_core.backends.verify.symbolic.terms import FreeSymbol, Int, SymbolicTerm
from qsharp_core.backends.verify.symbolic.values import UNKNOWN, Case, Pointer, Region, Value
from qsharp_core.backends.verify.world import LONGEST


class LoopScope:
    """Tells what was made before a loop from what its iterations make.

    What is older means the same in every iteration. What an iteration makes is new each time, so
    the general state cannot name it, and has one region for all such qubits and one for all such
    arrays.
    """

    def __init__(self) -> None:
        self.start = clock.tick()
        self.iteration = FreeSymbol(64, used=LONGEST.bit_length() - 1)
        """How many iterations have been taken since the induction began."""
        self.qubits = Qubits(FreeSymbol(64, approximate=True))
        """Stands for every qubit that an earlier iteration allocated."""
        self.storage = UntrackedRegion(None)
        """Stands for every array and tuple that an earlier iteration made."""

    def predates_loop(self, value: Int) -> bool:
        """Whether `value` has no symbol that the loop made, and so never varies in it."""
        return isinstance(value, int) or value.newest < self.start

    def representative(self, region: Region) -> Region:
        """The region by which a later iteration knows `region`."""
        if region.born < self.start:
            return region
        if isinstance(region, Qubits) and not region.together:
            return self.qubits
        return self.storage if isinstance(region, Counted) else UNKNOWN


class IntegerShape:
    """Fixed (`step` is 0), or `first + step * iteration`, or anything (`step` is None)."""

    def __init__(self, scope: LoopScope, first: Int, bits: int) -> None:
        self._scope = scope
        self.first = first
        self.bits = bits
        self.step: Int | None = 0
        self.value = first

    def widen(self, value: Value) -> bool:
        """Cover `value` as the next iteration's. Says whether the shape had to change."""
        following, bits = values.as_integer(value), self.bits
        if self.step is None:
            return self.widen_to_anything(following)
        if following == terms.arithmetic("add", bits, self.value, self.step):
            return False
        step = terms.arithmetic("sub", bits, following, self.first)
        if self.step == 0 and bits > 1 and isinstance(step, int) and step:
            self.step = step
            distance = terms.arithmetic(
                "mul", bits, terms.resize(self._scope.iteration, 64, bits), step
            )
            self.value = terms.arithmetic("add", bits, self.first, distance)
        else:
            self.widen_to_anything(following)
        return True

    def widen_to_anything(self, seen: Int = 0) -> bool:
        """Let the integer be anything. Says whether the shape had to change.

        One that has held the bits of a pointer is marked so, lest it be taken for a static id.
        """
        is_address = values.holds_address(self.first) or values.holds_address(seen)
        if self.step is None and (isinstance(self.value, values.Address) or not is_address):
            return False
        self.step = None
        self.value = (
            values.garbage(self.bits) if is_address else FreeSymbol(self.bits, approximate=True)
        )
        return True


class PointerShape:
    """The regions that a pointer has been in, and the shape of its offset in each."""

    def __init__(self, scope: LoopScope, first: Pointer) -> None:
        self._scope = scope
        self.value = self.first = first
        self.offsets = {region: IntegerShape(scope, at, 64) for _, region, at in first.cases}
        self._selectors: dict[Region, SymbolicTerm] = {}
        """An unknown bit for each region. The first that is set says where the pointer is."""

    def widen(self, value: Value) -> bool:
        """Cover `value` as the next iteration's. Says whether the shape had to change."""
        pointer = values.as_pointer(value)
        if not self._selectors and pointer == self.first and self.value is self.first:
            return False
        changed = False
        for _, actual, offset in pointer.cases:
            region = self._scope.representative(actual)
            if region not in self.offsets:
                is_fixed = region is actual and self._scope.predates_loop(offset)
                self.offsets[region] = IntegerShape(self._scope, offset if is_fixed else 0, 64)
                if not is_fixed:
                    self.offsets[region].widen_to_anything()
                changed = True
            changed |= self.offsets[region].widen(offset)
        for region, shape in self.offsets.items():
            if region not in self._selectors:
                self._selectors[region], changed = FreeSymbol(1, approximate=True), True
            # An offset follows from the iteration only if the pointer is in that region in every
            # iteration.
            if len(self.offsets) > 1 and shape.step not in (0, None):
                changed |= shape.widen_to_anything()
        self.value = self._general()
        return changed

    def _general(self) -> Pointer:
        cases: list[Case] = []
        remaining: Int = 1
        for region, shape in self.offsets.items():
            selector = self._selectors[region] if len(cases) + 1 < len(self.offsets) else 1
            cases.append(Case(terms.both(remaining, selector), region, shape.value))
            remaining = terms.both(remaining, terms.negate(selector))
        return Pointer(*cases)


class AggregateShape:
    def __init__(self, parts: list["Shape"]) -> None:
        self.parts = parts

    @property
    def value(self) -> Value:
        return tuple(part.value for part in self.parts)

    def widen(self, value: Value) -> bool:
        assert isinstance(value, tuple)
        return sum(part.widen(member) for part, member in zip(self.parts, value, strict=True)) > 0


Shape = IntegerShape | PointerShape | AggregateShape


def shape_of(scope: LoopScope, first: Value, kind: Type) -> Shape:
    if isinstance(first, tuple):
        members = zip(first, kind.members(), strict=True)
        return AggregateShape([shape_of(scope, member, part) for member, (_, part) in members])
    if kind.kind is TypeKind.POINTER:
        return PointerShape(scope, values.as_pointer(first))
    return IntegerShape(scope, values.as_integer(first), kind.bits or types.I64.bits)
