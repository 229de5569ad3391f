"""What one instruction can see and change: the current state, its memory, and the obligations."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeVar

from qsharp_core.backends.verify.errors import CannotFollow, RuleBreach, UsedAfterLastReference
from qsharp_core.backends.verify.llvm import types
from qsharp_core.backends.verify.llvm.ir import GlobalSymbol, Module, Variable
from qsharp_core.backends.verify.llvm.types import Type, TypeKind
from qsharp_core.backends.verify.obligations import Location, QirObligation
from qsharp_core.backends.verify.regions import (
    REFERENCES,
    WORD,
    Counted,
    StorageRegion,
    UntrackedRegion,
)
from qsharp_core.backends.verify.symbolic import clock, memory, state, terms, values
from qsharp_core.backends.verify.symbolic.memory import Cell, Contents
from qsharp_core.backends.verify.symbolic.state import PathCondition, PathState
from qsharp_core.backends.verify.symbolic.terms import Int
from qsharp_core.backends.verify.symbolic.values import Pointer, Region, Value

R = TypeVar("R", bound=Region)

FLOW = "FLOW"
"""Stands for a rule's name where the doubt is about control or memory, not about one rule."""
LONGEST = 1 << 48
"""No array is longer than this, and no loop has more iterations."""
_MOST_ANGLES = 64
"""A double from an unknown place in a longer table is not followed: it is nearly always an angle.
"""


class Stopped(Exception):
    """No run goes past this instruction."""


def _initial_count(which: Int, _: int) -> Value:
    return int(which == REFERENCES)


def initial_contents(variable: Variable) -> Contents:
    if variable.external:
        return memory.unknown()
    if variable.initial is None:
        return Contents(memory.zeros)
    scalars = list(types.flatten(variable.initial, variable.type))
    if variable.constant and (contents := _progression(scalars)):
        return contents
    return Contents(memory.unknown().background, {at: Cell(v, bits) for at, v, bits in scalars})


def _progression(scalars: list[tuple[int, Value, int]]) -> Contents | None:
    """A table of evenly spaced integers or ids, as a formula.

    QDK stores a register as the table of its ids. A read at an unknown index is then one sum, where
    it would be a choice among all the cells.
    """
    numbers = [values.as_integer(value) for _, value, _ in scalars]
    if len(numbers) < 3 or not isinstance(first := numbers[0], int):
        return None
    step = terms.subtract(numbers[1], first)

    def number_at(index: Int) -> Int:
        return terms.add(first, terms.multiply(index, step))

    def read(offset: Int, bits: int) -> Value:
        if bits != 64 or terms.trailing_zeros(offset) < 3:
            return values.garbage(bits)
        number = number_at(terms.arithmetic("lshr", 64, offset, 3))
        return values.as_pointer(number) if isinstance(scalars[0][1], Pointer) else number

    is_even = all(
        (at, bits, number) == (index * WORD, 64, number_at(index))
        for index, ((at, _, bits), number) in enumerate(zip(scalars, numbers, strict=True))
    )
    return memory.computed(read) if is_even and isinstance(step, int) else None


def size_of(region: Region) -> Int | None:
    if isinstance(region, GlobalSymbol) and region.variable and not region.variable.external:
        return region.variable.type.size % 2**64
    return region.size if isinstance(region, StorageRegion) else None


def is_memory(region: Region) -> bool:
    return isinstance(region, StorageRegion) or (
        isinstance(region, GlobalSymbol) and bool(region.variable)
    )


def fits(region: Region, offset: Int, length: Int) -> Int:
    """Whether `length` bytes at `offset` are within `region`."""
    size = size_of(region)
    if size is None:
        return 1
    last = terms.subtract(terms.add(offset, length), 1)
    return terms.both(terms.below(offset, size), terms.below(last, size))


class World(ABC):
    """The part of the executor that the rules and the runtime's models are written against."""

    def __init__(self, module: Module) -> None:
        self.module = module
        self.state = PathState(PathCondition(), {})
        self.obligations: list[QirObligation] = []
        self.checked: set[int] = set()
        """The offsets of the instructions that a rule applied to."""
        self.offset = 0
        """Where the instruction being run is in the source."""
        self.declared_qubits: int | None = None
        self.allocates = False
        self.exposed: set[Region] = set()
        """The memory that foreign code has been given, and so may write to at any later call."""
        self.is_in_back_end = False
        """Whether this is the body of a gate, or of a function that allocates or releases. What
        foreign code it calls is the back end, which is trusted as a declared gate is."""
        self._constants: dict[Region, Contents] = {}

    @property
    @abstractmethod
    def location(self) -> Location:
        """The instruction being run."""

    @abstractmethod
    def call(
        self, callee: Pointer, arguments: Sequence[Value], kinds: Sequence[Type], result: Type
    ) -> Value: ...

    def forbid(
        self, event: Int, rule: str, fault: type[RuleBreach] | str, release: int | None = None
    ) -> None:
        """Oblige `event` not to happen here. A `fault` in words makes it `qubit-unproven`."""
        if event != 0 and (event := self.state.path.decide(event)) != 0:
            path = self.state.path
            self.obligations.append(QirObligation(self.location, path, event, rule, fault, release))

    def assume(self, condition: Int) -> None:
        """Drop the runs on which `condition` fails: the runtime stops those."""
        if self.state.path.decide(condition) == 0:
            raise Stopped
        self.state.path = self.state.path.extended(condition)

    def give_up(self, reason: CannotFollow) -> None:
        self.forbid(1, FLOW, f"cannot follow {reason}")

    def branch(self, cases: Iterable[tuple[Int, Callable[[], Value]]], kind: Type) -> Value:
        """Do each action under its guard, and join. Exactly one of the guards holds."""
        before = self.state
        possible = [(guard, act) for guard, act in cases if before.path.decide(guard) != 0]
        if len(possible) == 1:
            return possible[0][1]()
        arrivals, narrowed = [], False
        for guard, action in possible:
            self.state = before.fork(guard)
            path = self.state.path
            try:
                value = action()
                arrivals.append((self.state, value))
            except CannotFollow as reason:
                self.give_up(reason)
            except Stopped:
                pass
            narrowed |= self.state.path is not path
        if not arrivals:
            raise Stopped
        self.state, value = state.join(arrivals, partial(types.choose_typed, kind=kind))
        if not narrowed and len(arrivals) == len(possible):
            self.state.path = before.path
        return value

    def split(
        self, pointer: Value, action: Callable[[Region, Int], Value], kind: Type = types.VOID
    ) -> Value:
        """Do `action` on each place that `pointer` can be."""
        cases = values.as_pointer(pointer).cases
        if len(cases) == 1:
            return action(cases[0].region, cases[0].offset)
        return self.branch(((g, partial(action, r, o)) for g, r, o in cases), kind)

    def create(self, region: R, contents: Contents) -> R:
        self.state.heap[region] = contents
        if isinstance(region, Counted):
            self.state.heap[region.counts] = Contents(_initial_count)
        return region

    def count(self, region: Counted, which: int) -> Int:
        """The reference count or the alias count of `region`."""
        return values.as_integer(self.contents(region.counts).read(which, 64))

    def require_referenced(self, region: Region, rule: str, guard: Int = 1) -> None:
        """Oblige a tuple or an array not to have been released by its reference count."""
        if isinstance(region, Counted) and region.counts in self.state.heap:
            released = terms.both(guard, terms.less(self.count(region, REFERENCES), 1))
            self.forbid(released, rule, UsedAfterLastReference, region.released_at)

    def overwrite_exposed(self) -> None:
        """Foreign code has run. It may have written to public globals, and to what it was given."""
        heap = self.state.heap
        clock.spend_on_scan(len(heap))
        for region in heap:
            if region in self.exposed or (isinstance(region, GlobalSymbol) and not region.private):
                heap[region] = memory.unknown()

    def contents(self, region: Region) -> Contents:
        if region in self.state.heap and not isinstance(region, UntrackedRegion):
            return self.state.heap[region]
        if isinstance(region, GlobalSymbol) and region.variable and region.variable.constant:
            if region not in self._constants:
                self._constants[region] = initial_contents(region.variable)
            return self._constants[region]
        return memory.unknown()

    def snapshot(self, region: Region) -> Contents:
        """The contents as they are now, whatever is stored later."""
        contents = self.contents(region) if is_memory(region) else memory.unknown()
        contents.owner = None
        return contents

    def load(self, pointer: Value, kind: Type) -> Value:
        """A read that is out of bounds, or not of memory, gives an unknown value."""
        place = values.as_pointer(pointer)
        if kind.is_aggregate:
            return tuple(self.load(place.moved(at), part) for at, part in kind.members())
        if not 0 < kind.bits <= 128:
            raise CannotFollow("a value of this type in memory")
        value: Value | None = None
        for guard, region, offset in place.cases:
            is_anywhere = kind.kind is TypeKind.FLOAT and not isinstance(offset, int)
            if is_anywhere and len(self.contents(region).cells) > _MOST_ANGLES:
                return types.lost(kind)
            read = self._read(region, offset, kind.bits)
            read = (
                values.as_pointer(read)
                if kind.kind is TypeKind.POINTER
                else values.as_integer(read)
            )
            value = read if value is None else values.choose(guard, read, value, kind.bits)
        return types.lost(kind) if value is None else value

    def _read(self, region: Region, offset: Int, bits: int) -> Value:
        inside = self.state.path.decide(fits(region, offset, (bits + 7) // 8))
        if inside == 0 or not is_memory(region):
            return values.garbage(bits)
        value = self.contents(region).read(offset, bits)
        return value if inside == 1 else values.choose(inside, value, values.garbage(bits), bits)

    def store(self, pointer: Value, value: Value, kind: Type) -> None:
        def write(region: Region, offset: Int) -> Value:
            for at, scalar, bits in types.flatten(value, kind):
                place = terms.add(offset, at)
                self._check_writable(region, place, (bits + 7) // 8)
                self.state.write(region, place, scalar, bits)
            return 0

        self.split(pointer, write)

    def fill(self, pointer: Value, size: Int, source: memory.Background) -> None:
        """Overwrite `size` bytes. `source` counts its offsets from `pointer`."""

        def write(region: Region, offset: Int) -> Value:
            self._check_writable(region, offset, size)
            self.state.heap[region] = self.state.heap[region].with_range(offset, size, source)
            return 0

        if size != 0:
            self.split(pointer, write)

    def _check_writable(self, region: Region, offset: Int, size: Int) -> None:
        if not is_memory(region) or region not in self.state.heap:
            raise CannotFollow("a store through a pointer that is not known to be writable memory")
        if (inside := fits(region, offset, size)) != 1:
            outside = terms.both(terms.negate(inside), terms.negate(terms.equal(size, 0)))
            self.forbid(outside, FLOW, "the store may be out of bounds, and overwrite a qubit")
