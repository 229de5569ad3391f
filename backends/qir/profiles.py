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
    | Capability.INDEXED_QUBITS
    | Capability.TABLES
    | Capability.FUNCTIONS
)
"""All that the Adaptive profile offers."""


def target(
    profile: Profile, *, capabilities: Capability | None = None, kernels: Iterable[str] = ()
) -> Target:
    """What to evaluate a program for. `capabilities` narrows Adaptive to what a device has."""
    if profile is Profile.BASE:
        return Target("the base profile", Capability.NONE)
    if profile is Profile.KERNELS:
        # A block acts on constant qubits. The host's classical code is not held to any profile.
        able = (ADAPTIVE & ~Capability.INDEXED_QUBITS) | Capability.MATH | Capability.RECURSION
        return Target("the kernels profile", able, frozenset(kernels))
    if capabilities is None:
        return Target("the adaptive profile", ADAPTIVE)
    allowed = (capabilities & ADAPTIVE) | Capability.BRANCHING
    # The specification lets a counted loop compute the ids of its qubits.
    if Capability.LOOPS | Capability.INTEGERS in allowed:
        allowed |= Capability.INDEXED_QUBITS
    return Target("the adaptive profile with the chosen capabilities", allowed)


def resolve(profile: Profile, residual: Residual) -> Profile:
    """`profile` itself, or for `AUTO` the weakest one that `residual` fits."""
    if profile is not Profile.AUTO:
        return profile
    if residual.uses or reused_after_custom_measurement(residual):
        return Profile.ADAPTIVE
    return Profile.BASE
