"""Basis states as integers, and states as their nonzero amplitudes.

A basis state is called a row. Bit i of a row is the value of slot i.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

Amplitudes: TypeAlias = dict[int, complex]
"""A state, or one factor of a product state, by row."""

NEGLIGIBLE = 1e-12
"""An amplitude below this is rounding error."""


def mask_of(slots: Iterable[int]) -> int:
    mask = 0
    for slot in slots:
        mask |= 1 << slot
    return mask


def slots_in(mask: int) -> Iterator[int]:
    """The bits that are set, from the highest."""
    while mask:
        slot = mask.bit_length() - 1
        mask ^= 1 << slot
        yield slot


def gathered(row: int, slots: Sequence[int]) -> int:
    """The little-endian number that `slots` hold in `row`."""
    return sum([(row >> slot & 1) << place for place, slot in enumerate(slots)])


def scattered(number: int, slots: Sequence[int]) -> int:
    """The row in which `slots` hold `number`, and all others 0."""
    return sum([(number >> place & 1) << slot for place, slot in enumerate(slots)])


def transposed(numbers: Sequence[int], width: int, places: Iterable[int]) -> list[int]:
    """For each of `places`, the integer whose bit i is the bit at that place of `numbers[i]`."""
    # Slicing a string of binary digits is done in C, unlike a loop over bits.
    form = f"0{width}b"
    digits = "".join([format(number, form) for number in reversed(numbers)])
    return [int(digits[width - 1 - place :: width], 2) for place in places]


def product(factors: Iterable[Amplitudes]) -> Amplitudes:
    """The joint state of factors that have no slot in common."""
    whole: Amplitudes = {0: 1}
    for factor in sorted(factors, key=len):
        whole = {
            row | other: amplitude * more
            for row, amplitude in whole.items()
            for other, more in factor.items()
        }
    return whole
