"""What a program can ask about its build: capabilities for `@Config`, values for `ConfigValue`."""

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from attrs import field, frozen

ConfigValue: TypeAlias = bool | int | float | str


@frozen
class Configuration:
    name: str
    """What a message calls it, as in "under the base profile"."""
    capabilities: frozenset[str]
    """Those of `CAPABILITIES` that the target has. The base profile has none."""
    library_as_base: bool = False
    """Whether Std takes the forms that it has for Base, as it must where nothing may branch."""
    values: Mapping[str, ConfigValue] = field(factory=dict, eq=False)
    """By name. Equality leaves them out, so that one indexed library serves for all values."""

    @classmethod
    def adaptive(cls, capabilities: Iterable[str]) -> "Configuration":
        """For a target that can branch on a measurement, and has `capabilities` besides."""
        chosen = frozenset({"Adaptive", *capabilities})
        if unknown := chosen - CAPABILITIES:
            raise ValueError(f"there is no capability {min(unknown)!r}")
        return cls("adaptive", chosen)


_RI = frozenset({"Adaptive", "IntegerComputations"})
_RIF = _RI | {"FloatingPointComputations"}
_ADAPTIVE = _RIF | {"BackwardsBranching", "CallSupport", "StaticSizedArrays"}
CAPABILITIES = _ADAPTIVE | {"DynamicQubitAllocation", "HigherLevelConstructs", "Unrestricted"}

PROFILES = {
    each.name: each
    for each in (
        Configuration("base", frozenset()),
        Configuration("adaptive_ri", _RI),
        Configuration("adaptive_rif", _RIF),
        Configuration("adaptive", _ADAPTIVE),
        Configuration("unrestricted", CAPABILITIES),
    )
}
"""The profiles that `@EntryPoint(...)` or a manifest may declare, by their names in lower case."""

_KERNELS = Configuration("kernels", _ADAPTIVE, library_as_base=True)


def configuration_of(profile: str | Configuration) -> Configuration:
    """`profile` is a configuration already, one of `PROFILES` in any case, or "kernels"."""
    if isinstance(profile, Configuration):
        return profile
    return _KERNELS if profile == _KERNELS.name else PROFILES[profile.lower()]
