"""The profiles that a program can be built for, and what each lets it do at run time."""

from collections.abc import Iterable
from enum import StrEnum

from qsharp_core.backends.qir.defer import reused_after_custom_measurement
from qsharp_core.partial.residual import Capability, Residual, Target


class Profile(StrEnum):
    AUTO = "auto"
    BASE = "base"
    ADAPTIVE = "adaptive"
    KERNELS = "kernels"


ADAPTIVE = (
    Capability.BRANCHING
    | Capability.INTEGERS
    | Capability.FLOATS
    | Capability.LOOPS
    | Capability.EXITS
)
"""All that the Adaptive profile offers."""


def target(
    profile: Profile, *, capabilities: Capability | None = None, kernels: Iterable[str] = ()
) -> Target:
    """What to evaluate a program for. `capabilities` narrows Adaptive to what a device has."""
    if profile is Profile.BASE:
        return Target("the base profile", Capability.NONE)
    if profile is Profile.KERNELS:
        return Target("the kernels profile", ADAPTIVE | Capability.MATH, frozenset(kernels))
    if capabilities is None:
        return Target("the adaptive profile", ADAPTIVE)
    allowed = (capabilities & ADAPTIVE) | Capability.BRANCHING
    return Target("the adaptive profile with the chosen capabilities", allowed)


def resolve(profile: Profile, residual: Residual) -> Profile:
    """`profile` itself, or for `AUTO` the weakest one that `residual` fits."""
    if profile is not Profile.AUTO:
        return profile
    if residual.uses or reused_after_custom_measurement(residual):
        return Profile.ADAPTIVE
    return Profile.BASE
