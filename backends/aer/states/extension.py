"""Aer's step-by-step simulator, and what its two methods here do alike.

`AerStateWrapper` is internal to Aer. It lives in an extension module that loads in milliseconds,
whereas the package around it imports all of Qiskit, so the extension is loaded on its own.
"""

import math
import sys
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from typing import Any

from qsharp_core.backends.aer.states.state import QuantumState
from qsharp_core.backends.aer.steps import Collapse, Matrix, Step

_EXTENSION = "qiskit_aer.backends.controller_wrappers"
# Below some twenty qubits, threads and the fusing of gates cost more than they save.
_DEFAULTS = {"statevector_parallel_threshold": "20", "fusion_threshold": "20"}
_CERTAIN = 1 - 1e-14


@cache
def _extension() -> Any:
    """The module, which is left out of `sys.modules` unless the host has imported it.

    If Python found it there, a later `import qiskit_aer` would not bind it in its package.
    """
    package = None if _EXTENSION in sys.modules else find_spec("qiskit_aer")
    if package and package.submodule_search_locations:
        folders = [f"{folder}/backends" for folder in package.submodule_search_locations]
        spec = PathFinder.find_spec(_EXTENSION, folders)
        # Where the package must first say where its libraries are, the usual import follows.
        with suppress(ImportError):
            if spec and spec.loader:
                module = module_from_spec(spec)
                spec.loader.exec_module(module)
                # Creating a module of the older, single-phase kind enters it there.
                if "qiskit_aer" not in sys.modules:
                    sys.modules.pop(_EXTENSION, None)
                return module
    return import_module(_EXTENSION)


def configured(method: str, options: Mapping[str, str]) -> Any:
    """An `AerStateWrapper` that has no qubits yet."""
    wrapper = _extension().AerStateWrapper()
    for name, value in {"method": method, **_DEFAULTS, **options}.items():
        wrapper.configure(name, value)
    return wrapper


def accepts_option(name: str, value: str) -> bool:
    try:
        for method in ("statevector", "matrix_product_state"):
            wrapper = configured(method, {name: value})
            wrapper.allocate_qubits(1)
            wrapper.initialize()
    except (RuntimeError, ValueError, IndexError):
        return False
    return True


class AerState(QuantumState):
    _asked: tuple[int, Sequence[float]] | None = None
    """A slot and its probabilities, if no step has been taken since they were asked for."""

    def take(self, steps: Sequence[Step]) -> int:
        # The collapse that follows a question needs the same probabilities, and each costs a pass.
        asked, self._asked = self._asked, None
        if (
            asked
            and steps
            and isinstance(first := steps[0][0], Collapse)
            and steps[0][1] == asked[0]
        ):
            self._project(asked[0], first.bit, asked[1][first.bit])
            return 1 + super().take(steps[1:])
        return super().take(steps)

    @property
    @abstractmethod
    def _aer(self) -> Any:
        """The wrapper, with the state in it."""

    @abstractmethod
    def _scale(self, slot: int, zero: float, one: float) -> None:
        """Apply diag(zero, one), which is not unitary."""

    def apply_matrix(self, matrix: Matrix, slots: Sequence[int]) -> None:
        self._aer.apply_unitary(slots, matrix.rows)

    def probability_of_one(self, slot: int) -> float:
        zero, one = self._aer.probabilities([slot])
        self._asked = slot, (zero, one)
        return float(one / (zero + one))

    def collapse(self, slot: int, bit: int) -> None:
        self._project(slot, bit, self._aer.probabilities([slot])[bit])

    def _project(self, slot: int, bit: int, probability: float) -> None:
        if probability < _CERTAIN:
            scale = 1 / math.sqrt(probability)
            self._scale(slot, (1 - bit) * scale, bit * scale)
        if bit:
            self._aer.apply_x(slot)
