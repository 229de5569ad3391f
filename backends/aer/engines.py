"""Aer's two ways to hold a state, behind one interface. No other module touches Aer.

`AerStateWrapper` is internal to Aer. It lives in an extension module that loads in milliseconds,
whereas the package around it imports all of Qiskit, so the extension is loaded on its own.
Qubits here are slots, numbered from 0, and bit i of an index or of a sample belongs to slot i.
"""

import cmath
import math
import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from qsharp_core.backends.aer.gates import U, X
from qsharp_core.backends.aer.settings import Method

Vector: TypeAlias = NDArray[np.complex128]

_EXTENSION = "qiskit_aer.backends.controller_wrappers"
# Below some twenty qubits, threads and the fusing of gates cost more than they save.
_DEFAULTS = {"statevector_parallel_threshold": "20", "fusion_threshold": "20"}
_CERTAIN = 1 - 1e-14
_FEW_SHOTS = 200
"""Up to this many shots are quicker to draw one by one than to share out among outcomes."""
_TINY = 128
"""Up to this many amplitudes are quicker to overwrite than to allocate again."""
_MOST_CONTROLS = 2
"""The most controls that a matrix product state takes in one matrix."""


def _load_extension() -> Any:
    package = find_spec("qiskit_aer")
    if _EXTENSION not in sys.modules and package and package.submodule_search_locations:
        folders = [f"{folder}/backends" for folder in package.submodule_search_locations]
        spec = PathFinder.find_spec(_EXTENSION, folders)
        # Where the package must first say where its libraries are, the usual import follows.
        with suppress(ImportError):
            if spec and spec.loader:
                module = module_from_spec(spec)
                spec.loader.exec_module(module)
                sys.modules[_EXTENSION] = module
    return sys.modules.get(_EXTENSION) or import_module(_EXTENSION)


_Wrapper = _load_extension().AerStateWrapper


def _configured(method: Method, options: Mapping[str, str]) -> Any:
    state = _Wrapper()
    for name, value in {"method": method.value, **_DEFAULTS, **options}.items():
        state.configure(name, value)
    return state


def accepts_option(name: str, value: str) -> bool:
    try:
        for method in (Method.STATEVECTOR, Method.MATRIX_PRODUCT_STATE):
            state = _configured(method, {name: value})
            state.allocate_qubits(1)
            state.initialize()
    except (RuntimeError, ValueError, IndexError):
        return False
    return True


class Engine:
    """What the two methods do alike."""

    width: int

    @property
    def _aer(self) -> Any:
        raise NotImplementedError

    def apply(self, gate: U, target: int, controls: Sequence[int]) -> None:
        raise NotImplementedError

    def sample(self, shots: int, seed: int) -> Mapping[int, int]:
        """How many of `shots` measurements of every slot give each outcome. Nothing collapses."""
        raise NotImplementedError

    def _project(self, slot: int, matrix: list[list[float]]) -> None:
        raise NotImplementedError

    def apply_matrix(self, matrix: Sequence[Sequence[complex]], slots: Sequence[int]) -> None:
        """The first of `slots` is the lowest bit of a row's number."""
        self._aer.apply_unitary(slots, np.array(matrix, dtype=complex))

    def probability_of_one(self, slot: int) -> float:
        zero, one = self._aer.probabilities([slot])
        return float(one / (zero + one))

    def collapse(self, slot: int, bit: int) -> None:
        """Keep the part of the state in which `slot` is `bit`, and then clear the slot."""
        probability = self._aer.probabilities([slot])[bit]
        if probability < _CERTAIN:
            matrix = [[0.0, 0.0], [0.0, 0.0]]
            matrix[bit][bit] = 1 / math.sqrt(probability)
            self._project(slot, matrix)
        if bit:
            self._aer.apply_x(slot)


class StateVector(Engine):
    """The amplitudes are either in Aer or in an array, which never changes and may be shared."""

    def __init__(self, options: Mapping[str, str]) -> None:
        self.width = 0
        self._state = _configured(Method.STATEVECTOR, options)
        self._vector: Vector | None = np.ones(1, dtype=complex)

    def load(self, width: int, start: Vector | None = None) -> None:
        """Hold `start` from now on, in at least `width` slots. Those past its own are |0⟩."""
        low = np.ones(1, dtype=complex) if start is None else start
        size = max(2**width, len(low))
        if self._vector is None and size <= 2**self.width <= _TINY:
            self._state.flush()
            padding = [0] * (2**self.width - len(low))
            self._state.set_statevector(range(self.width), low.tolist() + padding)
            return
        self.width, self._vector = size.bit_length() - 1, low
        self._state.clear()
        if size > len(low):
            self._vector = np.zeros(size, dtype=complex)
            self._vector[: len(low)] = low

    @property
    def _aer(self) -> Any:
        if self._vector is not None:
            self._state.initialize_statevector(self.width, self._vector, True)
            self._vector = None
        return self._state

    def vector(self) -> Vector:
        if self._vector is None:
            self._vector = self._state.move_to_ndarray()
            self._state.clear()
        return self._vector

    def amplitudes(self, negligible: float) -> dict[int, complex]:
        vector = self.vector()
        (indices,) = np.nonzero(np.abs(vector) > negligible)
        return dict(zip(indices.tolist(), vector[indices].tolist(), strict=True))

    def apply(self, gate: U, target: int, controls: Sequence[int]) -> None:
        if gate is X:
            self._aer.apply_mcx([*controls, target])
        elif gate.theta == 0 == gate.gamma:
            self._aer.apply_mcphase([*controls, target], gate.phi + gate.lam)
        else:
            self._aer.apply_mcu([*controls, target], *gate)

    def sample(self, shots: int, seed: int) -> Mapping[int, int]:
        if shots > max(2**self.width, _FEW_SHOTS):
            chances = np.array(self._aer.probabilities(range(self.width)))
            counts = np.random.default_rng(seed).multinomial(shots, chances / chances.sum())
            return {row: count for row, count in enumerate(counts.tolist()) if count}
        self._aer.set_seed(seed)
        return dict(sorted(self._aer.sample_counts(range(self.width), shots).items()))

    def _project(self, slot: int, matrix: list[list[float]]) -> None:
        self._aer.apply_diagonal([slot], [matrix[0][0], matrix[1][1]])


class MatrixProduct(Engine):
    """Its cost grows with entanglement rather than with width. It cannot be copied or widened."""

    def __init__(self, width: int, options: Mapping[str, str], most_controls: int) -> None:
        self.width = width
        self.most_controls = max(most_controls, _MOST_CONTROLS)
        self._size = width + self.most_controls - _MOST_CONTROLS
        self._state = _configured(Method.MATRIX_PRODUCT_STATE, options)
        self._state.allocate_qubits(self._size)
        self._state.initialize()

    @property
    def _aer(self) -> Any:
        return self._state

    def apply(self, gate: U, target: int, controls: Sequence[int]) -> None:
        """Many controls are first combined, two at a time, in spare slots past `width`."""
        ladder = []
        left = list(controls)
        for spare in range(self.width, self.width + len(controls) - _MOST_CONTROLS):
            ladder.append([left.pop(), left.pop(), spare])
            left.append(spare)
        for slots in ladder:
            self._state.apply_unitary(slots, _matrix(X, 2))
        if gate is X and len(left) == 1:
            self._state.apply_cx([*left, target])
        else:
            self._state.apply_unitary([*left, target], _matrix(gate, len(left)))
        for slots in reversed(ladder):
            self._state.apply_unitary(slots, _matrix(X, 2))
        self._state.flush()

    def sample(self, shots: int, seed: int) -> Mapping[int, int]:
        # Only samples of every slot come in the usual order, and only strings hold over 64 bits.
        self._state.set_seed(seed)
        rows = Counter(self._state.sample_memory(range(self._size), shots))
        return {int(row, 2): count for row, count in rows.items()}

    def _project(self, slot: int, matrix: list[list[float]]) -> None:
        # After a Kraus operator, and after no other, Aer brings the other tensors up to date.
        self._state.apply_kraus([slot], [np.array(matrix, dtype=complex)])


@lru_cache(maxsize=256)
def _matrix(gate: U, controls: int) -> Vector:
    """The matrix of `gate` on the highest bit, under all of the lower ones."""
    cos, sin = math.cos(gate.theta / 2), math.sin(gate.theta / 2)
    left, right = cmath.exp(1j * gate.phi), cmath.exp(1j * gate.lam)
    block = np.array([[cos, -right * sin], [left * sin, left * right * cos]])
    block[np.abs(block) < 1e-15] = 0
    matrix = np.eye(2 ** (controls + 1), dtype=complex)
    active = [2**controls - 1, 2 ** (controls + 1) - 1]
    matrix[np.ix_(active, active)] = cmath.exp(1j * gate.gamma) * block
    return matrix
