"""The reference counts and alias counts of QIR 0.1's arrays and tuples."""

from qsharp_core.backends.verify.regions import (
    ALIASES,
    LOST_ALIASES,
    REFERENCES,
    Counted,
    Counts,
)
from qsharp_core.backends.verify.runtime.arguments import Model, RuntimeCall
from qsharp_core.backends.verify.symbolic import clock, terms, values
from qsharp_core.backends.verify.symbolic.terms import FreeSymbol, Int
from qsharp_core.backends.verify.symbolic.values import UNKNOWN, Pointer, Value
from qsharp_core.backends.verify.world import LONGEST, World


def is_unaliased(world: World, region: Counted) -> Int:
    lost = values.as_integer(world.contents(LOST_ALIASES).read(0, 1))
    return terms.ite(
        lost, FreeSymbol(1, approximate=True), terms.equal(world.count(region, ALIASES), 0), 1
    )


def add_references(world: World, pointer: Pointer, change: Int) -> Value:
    """A count that has reached 0 stays there, since the memory is gone by then."""
    if change == 0:
        return 0
    for guard, region, _ in pointer.cases:
        if isinstance(region, Counted) and region.counts in world.state.heap:
            count = world.count(region, REFERENCES)
            applies = terms.both(guard, terms.less(0, count))
            changed = terms.ite(applies, terms.add(count, change), count)
            world.state.write(region.counts, REFERENCES, changed, 64)
            if terms.both(applies, terms.less(changed, 1)) != 0:
                region.released_at = world.offset
        elif region is UNKNOWN:
            _lose_references(world, guard)
    return 0


def _lose_references(world: World, guard: Int) -> None:
    """The pointer is not known, so the count that changed may be any that exists."""
    heap = world.state.heap
    clock.spend_on_scan(len(heap))
    for counts in [region for region in heap if isinstance(region, Counts)]:
        count = values.as_integer(heap[counts].read(REFERENCES, 64))
        if not (count == 0 or (isinstance(count, FreeSymbol) and count.approximate)):
            world.state.write(
                counts, REFERENCES, terms.ite(guard, FreeSymbol(64, approximate=True), count), 64
            )


def _update_aliases(world: World, call: RuntimeCall) -> Value:
    for guard, region, _ in call.pointer(0).cases:
        if isinstance(region, Counted) and region.counts in world.state.heap:
            changed = terms.add(world.count(region, ALIASES), terms.ite(guard, call.integer(1), 0))
            world.state.write(region.counts, ALIASES, changed, 64)
        elif region is UNKNOWN:
            world.state.write(LOST_ALIASES, 0, 1, 1)
    return 0


def _update_references(world: World, call: RuntimeCall) -> Value:
    return add_references(world, call.pointer(0), call.integer(1))


def _adding(change: int) -> Model:
    return lambda world, call: add_references(world, call.pointer(0), change % 2**64)


MODELS: dict[str, Model] = {
    "rt__array_update_alias_count": _update_aliases,
    "rt__tuple_update_alias_count": _update_aliases,
    "rt__array_update_reference_count": _update_references,
    "rt__tuple_update_reference_count": _update_references,
    # The spellings of QIR's first drafts.
    "rt__array_reference": _adding(1),
    "rt__tuple_reference": _adding(1),
    "rt__array_unreference": _adding(-1),
    "rt__tuple_unreference": _adding(-1),
    # CUDA-Q frees an array outright, whatever its count.
    "rt__array_release": _adding(-LONGEST),
}
