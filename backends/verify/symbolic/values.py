"""What a register can hold: an integer, a pointer, or a tuple of those.

A pointer is a place in a region. Where paths that disagree have joined, it is several cases,
one for each region, whose guards exclude each other. Qubits are pointers too, so "the same qubit"
is "the same place".
"""

from typing import NamedTuple

from qsharp_core.backends.verify.symbolic import clock, terms
from qsharp_core.backends.verify.symbolic.terms import FreeSymbol, Int, SymbolicTerm


class Region:
    """Something to point at. Different regions never overlap."""

    def __init__(self) -> None:
        self.born = clock.tick()


NUMBERS = Region()
"""Pointers made from integers: null, and the static ids of qubits and results."""
UNKNOWN = Region()
"""A pointer that we lost track of. It may be into any region."""
OUTCOMES = Region()
"""QIR 0.1 results. The offset is the outcome."""
INERT = Region()
"""Strings, big integers and the like, which hold no qubit."""


class Case(NamedTuple):
    guard: Int
    region: Region
    offset: Int


class Pointer:
    __slots__ = ("cases",)

    def __init__(self, *cases: Case) -> None:
        self.cases = cases

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Pointer) and self.cases == other.cases

    def __hash__(self) -> int:
        return hash(self.cases)

    def moved(self, distance: Int) -> "Pointer":
        return Pointer(*(Case(g, r, terms.add(o, distance)) for g, r, o in self.cases))


def pointer_to(region: Region, offset: Int = 0) -> Pointer:
    return Pointer(Case(1, region, offset))


NULL = pointer_to(NUMBERS)
LOST = pointer_to(UNKNOWN)

Scalar = Int | Pointer
Value = Scalar | tuple["Value", ...]


class Address(FreeSymbol):
    """An unknown integer that, read as a pointer, is `pointer`."""

    __slots__ = ("pointer",)

    def __init__(self, pointer: Pointer, bits: int = 64, *, approximate: bool = True) -> None:
        super().__init__(bits, approximate=approximate)
        self.pointer = pointer
        self.addresses = bits > 1


def garbage(bits: int = 64) -> Int:
    """Bits that we know nothing about, whether they are read as an integer or as a pointer."""
    return Address(LOST, bits)


def as_pointer(value: Value) -> Pointer:
    if isinstance(value, Pointer):
        return value
    if isinstance(value, Address):
        return value.pointer
    if isinstance(value, tuple):
        return LOST
    if isinstance(value, int) or not value.addresses:
        return pointer_to(NUMBERS, value)
    if value.op != "ite":
        return LOST
    return _choose_pointer(value.args[0], as_pointer(value.args[1]), as_pointer(value.args[2]))


def holds_address(value: Int) -> bool:
    return isinstance(value, SymbolicTerm) and value.addresses


def as_integer(value: Value) -> Int:
    if isinstance(value, tuple):
        return garbage()
    if not isinstance(value, Pointer):
        return value
    if len(value.cases) == 1 and value.cases[0].region is NUMBERS:
        return value.cases[0].offset
    return Address(value)


def choose(test: Int, yes: Value, no: Value, bits: int) -> Value:
    """`yes` where `test` holds, and `no` elsewhere. Aggregates go through `types.choose_typed`."""
    if isinstance(test, int) or yes is no:
        return yes if test else no
    if isinstance(yes, int | SymbolicTerm) and isinstance(no, int | SymbolicTerm):
        return terms.ite(test, yes, no, bits)
    return _choose_pointer(test, as_pointer(yes), as_pointer(no))


def _choose_pointer(test: Int, yes: Pointer, no: Pointer) -> Pointer:
    others = {case.region: case for case in no.cases}
    cases = []
    for guard, region, offset in yes.cases:
        other = others.pop(region, Case(0, region, offset))
        guard = terms.ite(test, guard, other.guard, 1)
        cases.append(Case(guard, region, terms.ite(test, offset, other.offset)))
    cases += [Case(terms.both(terms.negate(test), g), r, o) for g, r, o in others.values()]
    possible = [case for case in cases if case.guard != 0]
    if len(possible) == 1:
        return pointer_to(possible[0].region, possible[0].offset)
    return Pointer(*possible)


def coincide(a: Pointer, b: Pointer) -> Int:
    """Whether `a` and `b` are one place of one region."""
    others = {case.region: case for case in b.cases}
    return terms.either(
        *(
            terms.both(guard, others[region].guard, terms.equal(offset, others[region].offset))
            for guard, region, offset in a.cases
            if region in others and region is not UNKNOWN
        )
    )
