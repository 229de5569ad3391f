"""How to simulate: the method, the noise, and what is passed through to Aer."""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from enum import StrEnum
from functools import cache
from pathlib import Path

from attrs import frozen

from qsharp_core.backends.aer.states.extension import accepts_option

BOND_OPTION = "matrix_product_state_max_bond_dimension"

_MEMORY_OPTION = "max_memory_mb"
_ASSUMED_MEMORY = 8 * 2**30
_CONTAINER_MEMORY = Path("/sys/fs/cgroup/memory.max")
_OUR_OPTIONS = ("method", "precision", "seed_simulator")


class BadSetting(ValueError):
    """The fault is in how the run was asked for, and not in the program."""


class Method(StrEnum):
    AUTO = "auto"
    STATEVECTOR = "statevector"
    MATRIX_PRODUCT_STATE = "matrix_product_state"
    STABILIZER = "stabilizer"


@frozen
class Noise:
    """The chance of each error, on each qubit of a gate and before each measurement."""

    x: float = 0.0
    y: float = 0.0
    z: float = 0.0
    loss: float = 0.0
    """A qubit that is not lost may then get one of the Pauli errors."""

    def __attrs_post_init__(self) -> None:
        if not (min(self.x, self.y, self.z) >= 0 and self.x + self.y + self.z <= 1 + 1e-12):
            raise BadSetting("the probabilities of noise must be at least 0, and sum to at most 1")
        if not 0 <= self.loss <= 1:
            raise BadSetting("the probability of loss must be between 0 and 1")

    @staticmethod
    def depolarizing(probability: float) -> "Noise":
        return Noise(probability / 3, probability / 3, probability / 3)

    @staticmethod
    def bit_flip(probability: float) -> "Noise":
        return Noise(x=probability)

    @staticmethod
    def phase_flip(probability: float) -> "Noise":
        return Noise(z=probability)


@frozen
class AerSettings:
    method: Method
    aer_options: Mapping[str, str]
    memory: int
    """The bytes that a simulation may use."""

    @staticmethod
    def checked(method: Method | str, aer_options: Mapping[str, object] | None) -> "AerSettings":
        if method not in list(Method):
            raise BadSetting(f"unknown method `{method}`: choose from {', '.join(Method)}")
        options = {
            name: str(value).lower() if isinstance(value, bool) else str(value)
            for name, value in (aer_options or {}).items()
        }
        if options:
            _check_options(options)
        memory = int(options.get(_MEMORY_OPTION, 0)) * 2**20
        return AerSettings(Method(method), options, memory or _machine_memory())


def _check_options(options: Mapping[str, str]) -> None:
    for name, value in options.items():
        if name in _OUR_OPTIONS:
            raise BadSetting(f"the Aer option `{name}` is set by qsc, and cannot be passed through")
        # Aer takes any number for these, and never returns from a bond of size 0.
        if name in (BOND_OPTION, _MEMORY_OPTION) and not re.fullmatch("[1-9][0-9]{0,17}", value):
            raise BadSetting(f"the Aer option `{name}` must be a whole number, at least 1")
        if not accepts_option(name, value):
            raise BadSetting(f"Aer does not take the option `{name}={value}`")


@cache
def _machine_memory() -> int:
    memory = _ASSUMED_MEMORY
    with suppress(AttributeError, OSError, ValueError):
        memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
        memory = min(memory, int(_CONTAINER_MEMORY.read_text()))
    return memory
