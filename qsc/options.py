"""The options that every command on Q# shares."""

from collections.abc import Iterable, Mapping
from enum import StrEnum
from numbers import Integral, Real
from os import PathLike
from pathlib import Path
from reprlib import repr as short_repr
from types import UnionType
from typing import Literal, Self, TypeAlias, TypedDict, TypeVar

from attrs import asdict, frozen

from qsharp_core.limits import Limits
from qsharp_core.packages import Dialect
from qsharp_core.qsc.cache.store import CacheStore
from qsharp_core.qsc.errors import USAGE, InputError

StrPath: TypeAlias = str | PathLike[str]
ConfigValue: TypeAlias = bool | int | float | str
E = TypeVar("E", bound=StrEnum)

ALLOWABLE = (
    "qubit-clone",
    "qubit-escape",
    "qubit-unproven",
    "qubit-precondition",
    "qubit-loan",
    "qubit-consumed",
    "qubit-released",
    "qubit-release",
    "qubit-range",
    "kernel-mode",
    "check-dropped",
)
"""The checkers' codes. After any other error there is no program to go on with."""


class Options(TypedDict, total=False):
    """Keyword arguments of the functions that take Q#, named as the flags are."""

    entry: str | None
    dialect: Literal["modern", "classic"] | None
    strict: bool
    allow: Iterable[str]
    kernels: Iterable[str]
    dependencies: Mapping[str, StrPath]
    limits: Limits
    config: Mapping[str, ConfigValue]
    """What `ConfigValue` finds under each name."""
    deny_warnings: bool
    cache: bool
    """Whether to use the user's cache folder. Without this, nothing is written to disk."""
    fetch: bool
    """Whether git may get the dependencies that are on GitHub."""
    jobs: int
    """How many processes may work at once. The default is 1."""


@frozen
class Settings:
    """`Options`, checked and with the defaults filled in."""

    entry: str | None
    dialect: Dialect | None
    strict: bool
    allow: frozenset[str]
    kernels: tuple[str, ...]
    dependencies: Mapping[str, Path]
    limits: Limits
    config: Mapping[str, ConfigValue]
    deny_warnings: bool
    store: CacheStore | None
    fetch: bool
    jobs: int

    @classmethod
    def of(cls, options: Options) -> Self:
        if unknown := options.keys() - Options.__optional_keys__:
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        entry, dialect = options.get("entry"), options.get("dialect")
        require("entry", entry, str | None, "a string")
        dependencies = options.get("dependencies", {})
        require_mapping("dependencies", dependencies, str | PathLike, "a path")
        return cls(
            entry,
            None if dialect is None else one_of(Dialect, dialect),
            options.get("strict", False),
            allowed_codes(options.get("allow", ())),
            names("kernels", options.get("kernels", ())),
            {name: Path(folder) for name, folder in dependencies.items()},
            checked_limits(options.get("limits", Limits())),
            _config(options.get("config", {})),
            options.get("deny_warnings", False),
            CacheStore.of_user() if options.get("cache") else None,
            options.get("fetch", False),
            integer("jobs", options.get("jobs", 1)),
        )


def require(name: str, value: object, kind: type | UnionType, wanted: str) -> None:
    """Raise a usage error unless the argument `name` is a `kind`, which `wanted` puts in words."""
    if not isinstance(value, kind):
        raise InputError(USAGE, f"`{name}` must be {wanted}, not {short_repr(value)}")


def require_mapping(name: str, values: object, kind: type | UnionType, wanted: str) -> None:
    """As `require`, for a dict from strings to values of `kind`."""
    require(name, values, Mapping, "a dict")
    assert isinstance(values, Mapping)
    for key, value in values.items():
        require(name, key, str, "keyed by strings")
        require(f"{name}[{key!r}]", value, kind, wanted)


def integer(name: str, value: int) -> int:
    """NumPy's integers are taken too, and become Python's."""
    require(name, value, Integral, "an integer")
    return int(value)


def checked_limits(limits: Limits) -> Limits:
    require("limits", limits, Limits, "a `qsc.Limits`")
    for name, bound in asdict(limits).items():
        require(f"limits.{name}", bound, Real, "a number")
    return limits


def _config(values: Mapping[str, ConfigValue]) -> dict[str, ConfigValue]:
    require_mapping("config", values, object, "a value")
    for name, value in values.items():
        is_too_large = isinstance(value, int) and not -(2**63) <= value < 2**63
        if is_too_large or not isinstance(value, ConfigValue):
            raise InputError(USAGE, f"the value of `{name}` is no Bool, Int, Double or String")
    return dict(sorted(values.items()))


def allowed_codes(codes: Iterable[str]) -> frozenset[str]:
    allowed = frozenset(names("allow", codes))
    if refused := allowed.difference(ALLOWABLE):
        raise InputError(
            USAGE,
            f"`{min(refused)}` is not a code that can be allowed",
            help=f"those are {', '.join(ALLOWABLE)}",
        )
    return allowed


def names(argument: str, given: Iterable[str]) -> tuple[str, ...]:
    """A lone string is one name, and not a name for each letter."""
    require(argument, given, Iterable, "a list of strings")
    found = (given,) if isinstance(given, str) else tuple(given)
    for position, name in enumerate(found):
        require(f"{argument}[{position}]", name, str, "a string")
    return found


def one_of(choices: type[E], name: str) -> E:
    try:
        return choices(name)
    except ValueError:
        kind, known = choices.__name__.lower(), ", ".join(choices)
        raise InputError(
            USAGE, f"there is no {kind} `{name}`", help=f"choose from {known}"
        ) from None
