"""The paper's rules, each as the events that must not happen where it applies."""

from collections.abc import Sequence
from itertools import combinations, product
from typing import NamedTuple

from qsharp_core.backends.verify import errors
from qsharp_core.backends.verify.llvm import types
from qsharp_core.backends.verify.regions import WORD, Argument, ArrayRegion, Qubits
from qsharp_core.backends.verify.symbolic import clock, memory, terms, values
from qsharp_core.backends.verify.symbolic.memory import Contents
from qsharp_core.backends.verify.symbolic.state import PathState
from qsharp_core.backends.verify.symbolic.terms import FreeSymbol, Int
from qsharp_core.backends.verify.symbolic.values import NUMBERS, Case, Pointer, Region, Value
from qsharp_core.backends.verify.world import LONGEST, World

_MOST_LISTED = 2048
"""A longer array is checked through two arbitrary elements, as one of unknown length is."""
_MOST_PAIRS = 100_000
_UNTRACED = "cannot tell which qubit this is"


class QubitOperand(NamedTuple):
    """A qubit that an instruction acts on. Where no guard holds, it is not acted on."""

    qubit: Pointer
    array: Region | None = None
    """The array that it was passed in."""


def _live(_: Int, __: int) -> Value:
    return 0


def _gone(_: Int, __: int) -> Value:
    return 1


def operand(value: Value, guard: Int = 1, array: Region | None = None) -> QubitOperand:
    cases = (
        Case(terms.both(guard, g), r.itself if isinstance(r, Argument) else r, o)
        for g, r, o in values.as_pointer(value).cases
    )
    return QubitOperand(Pointer(*cases), array)


def positions(count: Int, stored: int = 0) -> list[tuple[Int, Int]]:
    """Indices that stand for all below `count`, each with the guard under which it is one."""
    if isinstance(count, int) and count <= max(_MOST_LISTED, stored):
        return [(1, index) for index in range(count)]
    first, second = FreeSymbol(64), FreeSymbol(64)
    within = terms.both(terms.below(first, second), terms.below(second, count))
    return [(terms.below(first, count), first), (within, second)]


def elements(world: World, start: Pointer, count: Int, guard: Int = 1) -> list[QubitOperand]:
    """The `count` qubits whose pointers lie in memory from `start` on."""
    region = start.cases[0].region
    found = []
    for within, index in positions(count, len(world.contents(region).cells)):
        qubit = world.load(start.moved(terms.multiply(index, WORD)), types.PTR)
        found.append(operand(qubit, terms.both(guard, within), region))
    return found


def is_released(state: PathState, region: Qubits, offset: Int) -> Int:
    return values.as_integer(state.heap[region].read(offset, 1)) if region in state.heap else 1


def _release_of(region: Qubits, offset: Int | None) -> int | None:
    return region.releases.get(offset, region.releases.get(None))


# Q_ALLOC, QARR_ALLOC: the new qubits differ from all others, and are live.
def allocate(world: World, qubits: Qubits) -> Qubits:
    world.assume(terms.below(qubits.count, LONGEST))
    world.allocates = True
    return world.create(qubits, Contents(_live))


def listing(qubits: Region) -> memory.Background:
    """Memory that holds a pointer to each of `qubits`, in order."""

    def read(offset: Int, bits: int) -> Value:
        aligned = bits == 64 and terms.trailing_zeros(offset) >= 3
        return values.pointer_to(qubits, offset) if aligned else values.garbage(bits)

    return read


# Q_LOAD: an element is taken only from an array that has not been released.
def load_from(world: World, array: ArrayRegion, rule: str = "Q_LOAD", guard: Int = 1) -> None:
    if array.stride == WORD:
        world.require_referenced(array, rule, guard)
    if qubits := array.qubits:
        world.checked.add(world.offset)
        event = terms.both(guard, is_released(world.state, qubits, 0))
        world.forbid(event, rule, errors.ArrayUsedAfterRelease, _release_of(qubits, 0))


# Q_LOAD, at the `load` itself: its address may have been taken before the release.
def load(world: World, address: Value, kind: types.Type) -> Value:
    loaded = world.load(address, kind)
    if kind.kind is types.TypeKind.POINTER or kind.is_aggregate:
        for guard, region, _ in values.as_pointer(address).cases:
            world.require_referenced(region, "Q_LOAD", guard)
    return loaded


# QARR_CREATE: a qubit that is stored in an array is live.
def store(world: World, address: Value, value: Value, kind: types.Type) -> None:
    places = values.as_pointer(address).cases
    in_array = terms.either(*(guard for guard, region, _ in places if type(region) is ArrayRegion))
    if in_array != 0 and isinstance(value, Pointer | values.Address):
        for guard, region, offset in values.as_pointer(value).cases:
            if isinstance(region, Qubits):
                event = terms.both(in_array, guard, is_released(world.state, region, offset))
                release = _release_of(region, offset)
                world.forbid(event, "QARR_CREATE", errors.ReleasedQubitUsed, release)
    world.store(address, value, kind)


# SG_OP, CG_OP on constant ids, which is nearly every gate of a long circuit.
def plainly_safe(world: World, arguments: Sequence[Value]) -> bool:
    """Whether `arguments` are known numbers and different ids below the declared count."""
    ids = []
    for argument in arguments:
        match argument:
            case Pointer(cases=[(1, region, int(number))]) if region is NUMBERS:
                ids.append(number)
            case int():
                pass
            case _:
                return False
    return bool(ids) and len(set(ids)) == len(ids) and max(ids) < (world.declared_qubits or 0)


# SG_OP, CG_OP, MEASURE: every operand is live.
def require_live(world: World, rule: str, operands: Sequence[QubitOperand]) -> None:
    world.checked.add(world.offset)
    clock.spend(len(operands))
    for qubit, _ in operands:
        for guard, region, offset in qubit.cases:
            if isinstance(region, Qubits):
                event = terms.both(guard, is_released(world.state, region, offset))
                world.forbid(event, rule, errors.ReleasedQubitUsed, _release_of(region, offset))
                if world.state.path.decide(region.failed) == 1:
                    world.forbid(guard, rule, errors.UsedAfterFailure)
            elif region is not NUMBERS:
                world.forbid(guard, rule, _UNTRACED)
            elif world.declared_qubits is not None:
                beyond = terms.negate(terms.below(offset, world.declared_qubits))
                world.forbid(terms.both(guard, beyond), rule, errors.BeyondDeclared)
            elif world.allocates:
                world.forbid(guard, rule, "this qubit is neither allocated nor a declared id")


# CG_OP, MEASURE: no two operands are one qubit.
# QARR_CREATE: no array holds a qubit twice. It is checked where the array is used, because an
# array that is permuted in place holds a qubit twice on the way.
def require_distinct(world: World, rule: str, operands: Sequence[QubitOperand]) -> None:
    if len(operands) < 2:
        return
    # Known qubits are compared through a table, so that a wide gate does not cost all its pairs.
    known: dict[Pointer, QubitOperand] = {}
    unknown, pairs = [], []
    for each in operands:
        match each.qubit.cases:
            case [Case(1, _, int())] if each.qubit in known:
                pairs.append((known[each.qubit], each))
            case [Case(1, _, int())]:
                known[each.qubit] = each
            case _:
                unknown.append(each)
    if len(unknown) * len(operands) > _MOST_PAIRS:
        world.forbid(1, rule, "too many of the operands are not known")
        unknown = []
    for a, b in (*pairs, *combinations(unknown, 2), *product(unknown, known.values())):
        clock.tick()
        broken = "QARR_CREATE" if a.array and a.array is b.array else rule
        world.forbid(values.coincide(a.qubit, b.qubit), broken, errors.GivenTwice)
    cases = [case for qubit, _ in operands for case in qubit.cases]
    if dynamic := [guard for guard, region, _ in cases if isinstance(region, Qubits)]:
        static = terms.either(*(guard for guard, region, _ in cases if region is NUMBERS))
        mixed = terms.both(static, terms.either(*dynamic))
        world.forbid(mixed, rule, "a static id may name the same qubit as another operand")


# Q_DEALLOC: the qubit is live, and was not allocated as part of an array.
def release(world: World, qubit: Value) -> None:
    _release_each(world, "Q_DEALLOC", [operand(qubit)], errors.ReleasedAlone)


# QARR_DEALLOC: every element is live, and an allocated array goes whole.
def release_array(world: World, array: Region, start: Int, count: Int) -> None:
    rule = "QARR_DEALLOC"
    world.require_referenced(array, rule)
    if _release_in_order(world, rule, array, start, count):
        return
    operands = elements(world, values.pointer_to(array, start), count)
    if isinstance(count, int) and len(operands) == count:
        plain = all(case.guard == 1 for each in operands for case in each.qubit.cases)
        partly = errors.ReleasedAlone if plain else "only part of an array may be released"
        _release_each(world, rule, operands, partly)
        return
    _release_each(world, rule, operands, "only part of an array may be released")
    for _, region, _ in operands[0].qubit.cases:
        if isinstance(region, Qubits) and region in world.state.heap:
            world.state.heap[region] = memory.unknown()


def _release_in_order(world: World, rule: str, array: Region, start: Int, count: Int) -> bool:
    """Release a whole allocation at once, if that is what lies at `start`."""
    index = FreeSymbol(64)
    offset = terms.multiply(index, WORD)
    stored = world.snapshot(array).read(terms.add(start, offset), 64)
    within = terms.below(index, count)
    for guard, qubits, place in values.as_pointer(stored).cases:
        if isinstance(qubits, Qubits) and place is offset and qubits.count == count:
            filled = terms.below(offset, terms.multiply(count, WORD))
            if guard == 1 or guard is filled:
                world.checked.add(world.offset)
                gone = is_released(world.state, qubits, 0 if qubits.together else offset)
                event = gone if qubits.together else terms.both(within, gone)
                world.forbid(event, rule, errors.ReleasedTwice, _release_of(qubits, None))
                world.state.heap[qubits] = Contents(_gone)
                qubits.releases = {None: world.offset}
                return True
    return False


def _why_unreleasable(region: Region) -> type[errors.RuleBreach] | str:
    if isinstance(region, ArrayRegion):
        return errors.ReleasedAsOtherKind
    return errors.ReleasedUnallocated if region is NUMBERS else _UNTRACED


def _release_each(
    world: World, rule: str, operands: Sequence[QubitOperand], partly: type[errors.RuleBreach] | str
) -> None:
    """Release `operands`. `partly` is the fault if they are only part of an allocated array."""
    world.checked.add(world.offset)
    cases = [case for qubit, _ in operands for case in qubit.cases]
    # How many qubits of each allocation this call is sure to release, as part of an array.
    sure: dict[Region, int] = {}
    for guard, region, _ in cases:
        sure[region] = sure.get(region, 0) + (guard == 1 and rule == "QARR_DEALLOC")
    for guard, region, offset in cases:
        if not isinstance(region, Qubits) or region not in world.state.heap:
            world.forbid(guard, rule, _why_unreleasable(region))
            continue
        gone = is_released(world.state, region, offset)
        event = terms.both(guard, gone)
        world.forbid(event, rule, errors.ReleasedTwice, _release_of(region, offset))
        if region.together:
            whole = terms.equal(region.count, sure[region]) if sure[region] else 0
            world.forbid(terms.both(guard, terms.negate(whole)), rule, partly)
        if region.together and not sure[region]:
            continue  # Refused above: what follows is judged as if it had not happened.
        world.state.write(region, offset, terms.either(gone, guard), 1)
        region.releases[offset] = region.releases[None] = world.offset
