"""`qsc run` and `qsc test`: how the user's choices reach the Aer backend."""

from collections.abc import Callable, Mapping
from numbers import Real
from operator import add
from random import Random
from typing import Self

from attrs import astuple, frozen

from qsharp_core.backends import aer
from qsharp_core.limits import Limits
from qsharp_core.program import Definition
from qsharp_core.qsc.errors import USAGE, InputError
from qsharp_core.qsc.options import integer, require, require_mapping

_NOISE: dict[str, Callable[[float], aer.Noise]] = {
    "depolarizing": aer.Noise.depolarizing,
    "bit-flip": aer.Noise.bit_flip,
    "phase-flip": aer.Noise.phase_flip,
    "loss": lambda probability: aer.Noise(loss=probability),
}


@frozen
class Simulation:
    shots: int
    seed: int | None
    method: str
    noise: Mapping[str, float]
    aer_options: Mapping[str, object]

    @classmethod
    def of(
        cls,
        shots: int,
        seed: int | None,
        method: str,
        noise: Mapping[str, float] | None,
        aer_options: Mapping[str, object] | None,
    ) -> Self:
        """From the arguments of the Python API. One of the wrong type is a usage error."""
        noise, aer_options = noise or {}, aer_options or {}
        require("method", method, str, "a string")
        require_mapping("noise", noise, Real, "a probability")
        require_mapping("aer_options", aer_options, object, "a value")
        seed = None if seed is None else integer("seed", seed)
        return cls(integer("shots", shots), seed, method, noise, aer_options)

    def run(
        self,
        entry: Definition,
        limits: Limits,
        on_message: Callable[[str], None] | None = None,
        on_progress: Callable[[int, int], None] | None = None,
    ) -> aer.RunOutcome:
        try:
            return aer.run(
                entry,
                shots=self.shots,
                seed=self.seed,
                method=self.method,
                noise=self._noise(),
                aer_options=self.aer_options,
                limits=limits,
                on_message=on_message,
                on_progress=on_progress,
            )
        except aer.BadSetting as bad:
            raise InputError(USAGE, str(bad)) from None

    def simulator(self, limits: Limits, random: Random) -> aer.Simulator:
        """One with this method, noise and options, for a caller that makes many runs."""
        try:
            return aer.Simulator(
                method=self.method,
                noise=self._noise(),
                aer_options=self.aer_options,
                limits=limits,
                random=random,
            )
        except aer.BadSetting as bad:
            raise InputError(USAGE, str(bad)) from None

    def _noise(self) -> aer.Noise:
        """The chances of each error add up over the kinds."""
        total = aer.Noise()
        for kind, probability in self.noise.items():
            make = _NOISE.get(kind.replace("_", "-"))
            if make is None:
                advice = f"choose from {', '.join(_NOISE)}"
                raise InputError(USAGE, f"there is no noise `{kind}`", help=advice)
            more = make(probability)
            total = aer.Noise(*map(add, astuple(total), astuple(more)))
        return total
