"""The values that a group of shots returns, once the results still deferred are sampled."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import TypeAlias

from qsharp_core.backends.aer.basis import mask_of
from qsharp_core.backends.aer.results import RESULTS, Coin, Deferred, SlotResult
from qsharp_core.backends.aer.sampling import Distribution, Independent
from qsharp_core.backends.aer.shots import Shots
from qsharp_core.backends.aer.slots import Slots
from qsharp_core.evaluate.values import Value

Tally: TypeAlias = list[tuple[Value, int]]
"""Values, each with the number of shots that return it."""


def final_values(value: Value, slots: Slots, shots: Shots) -> Tally:
    """All that `value` turns out to be."""
    unknown = {id(result): result for result in _unknown_results(value)}
    if not unknown:
        return [(_filled(value, 0, {}), shots.count)]
    # Each result gets a bit of a row: that of its slot, or for a coin one past all the slots.
    places = {key: each.slot for key, each in unknown.items() if isinstance(each, SlotResult)}
    mask = mask_of(places.values())
    rows: Counter[int] = Counter()
    for row, count in (slots.sample() if mask else {0: shots.count}).items():
        rows[row & mask] += count
    coins = [result for result in unknown.values() if isinstance(result, Coin)]
    places |= {id(coin): place for place, coin in enumerate(coins, mask.bit_length())}
    sides = [Distribution([0, 1 << places[id(c)]], [1 - c.chance, c.chance]) for c in coins]
    tosses = Independent(sides, shots.count)
    return [
        (_filled(value, row | tossed, places), count)
        for row, total in rows.items()
        for tossed, count in (tosses.sample(total, shots.random) if coins else {0: total}).items()
    ]


def _unknown_results(value: Value) -> Iterator[Deferred]:
    if isinstance(value, list | tuple):
        for item in value:
            yield from _unknown_results(item)
    elif isinstance(value, Deferred) and value.known is None:
        yield value


def _filled(value: Value, row: int, places: Mapping[int, int]) -> Value:
    """`value` with a `Result` for each `Deferred`. Those not yet known are read from `row`."""
    if isinstance(value, list | tuple):
        return type(value)([_filled(item, row, places) for item in value])
    if isinstance(value, Deferred):
        return RESULTS[row >> places[id(value)] & 1 if value.known is None else value.known]
    return value
