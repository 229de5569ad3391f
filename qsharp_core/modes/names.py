"""Value numbering: two parts of shapes that have the same name hold the same value.

With names, a branch on a measurement delays only what its arms disagree on. In

    let pair = M(q) == One ? (n, 1) | (n, 2);

the first item has the name of `n` in both arms, so it is known as early as `n` is. A body numbers
the values that it makes, and a closure that captures nothing is named by its term. The classes here
are not tuples, since a name of one kind must never equal a name of another.
"""

from collections.abc import Hashable
from typing import TypeAlias

from attrs import frozen

Name: TypeAlias = Hashable
"""None if the value has no name."""


@frozen
class LiteralName:
    value: Hashable


@frozen
class ParameterName:
    """A part of what the caller passed."""

    position: int


@frozen
class Shifted:
    """One more or one less than a number that is not negative, such as a length."""

    base: Name
    by: int


def shifted(base: Name, by: int) -> Name:
    return None if base is None else Shifted(base, by)


def is_local(name: Name, since: int = -1) -> bool:
    """Whether `name` rests on a number that the body gave after the number `since`."""
    if isinstance(name, Shifted):
        return is_local(name.base, since)
    return isinstance(name, int) and name > since
