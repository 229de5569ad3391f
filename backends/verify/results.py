"""Measurement results. Any outcome can occur, but reading one result twice gives one answer."""

from qsharp_core.backends.verify.regions import STATIC_RESULTS, AllocatedResults
from qsharp_core.backends.verify.symbolic import clock, memory, terms, values
from qsharp_core.backends.verify.symbolic.terms import FreeSymbol, Int
from qsharp_core.backends.verify.symbolic.values import NUMBERS, OUTCOMES, Pointer, Region, Value
from qsharp_core.backends.verify.world import World


def unmeasured() -> memory.Contents:
    return memory.computed(lambda offset, _: FreeSymbol(1, approximate=not isinstance(offset, int)))


def fresh() -> Pointer:
    """A result as QIR 0.1 returns it."""
    return values.pointer_to(OUTCOMES, terms.resize(FreeSymbol(1), 1, 64))


def _table(region: Region) -> Region | None:
    if region is NUMBERS:
        return STATIC_RESULTS
    return region if isinstance(region, AllocatedResults) else None


def read(world: World, result: Value) -> Int:
    outcomes = []
    for guard, region, offset in values.as_pointer(result).cases:
        if region is OUTCOMES:
            outcome = terms.equal(offset, 1)
        elif table := _table(region):
            outcome = values.as_integer(world.contents(table).read(offset, 1))
        else:
            outcome = FreeSymbol(1, approximate=True)
        outcomes.append(terms.both(guard, outcome))
    return terms.either(*outcomes)


def overwrite(world: World, result: Value) -> None:
    for guard, region, offset in values.as_pointer(result).cases:
        table = _table(region)
        if table is not None and table in world.state.heap:
            old = values.as_integer(world.contents(table).read(offset, 1)) if guard != 1 else 0
            world.state.write(table, offset, terms.ite(guard, FreeSymbol(1), old, 1), 1)
        else:
            forget(world)


def forget(world: World) -> None:
    """Some result has changed, and we cannot tell which."""
    clock.spend_on_scan(len(world.state.heap))
    for region in world.state.heap:
        if region is STATIC_RESULTS or isinstance(region, AllocatedResults):
            world.state.heap[region] = memory.unknown()
