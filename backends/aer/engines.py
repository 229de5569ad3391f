"""Aer's two ways to hold a state. No other module touches Aer.

`AerStateWrapper` is internal to Aer. It lives in an extension module that loads in milliseconds,
whereas the package around it imports all of Qiskit, so the extension is loaded on its own.
"""

import math
import sys
from abc import abstractmethod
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

from qsharp_core.backends.aer.gates import Rows, U, X
from qsharp_core.backends.aer.settings import Method
from qsharp_core.backends.aer.steps import Engine, Step

Vector: TypeAlias = NDArray[np.complex128]

_EXTENSION = "qiskit_aer.backends.controller_wrappers"
# Below some twenty qubits, threads and the fusing of gates cost more than they save.
_DEFAULTS = {"statevector_parallel_threshold": "20", "fusion_threshold": "20"}
# A matrix product state uses threads only to sample, and they take milliseconds to start.
_ONE_THREAD = {"parallel_state_update": "1"}
_NO_SLOTS: Vector = np.ones(1, dtype=complex)
_CERTAIN = 1 - 1e-14
_TINY = 128
"""Up to this many amplitudes are quicker to overwrite than to allocate again."""
_FEW_OUTCOMES = 2**14
"""Up to this many are quicker to share shots among than Aer is to start its sampling threads."""
_WORK_AT_ONCE = 2**30
"""Gates times amplitudes in one call to Aer: about a second, for which Ctrl-C is not heard."""
_GATES_TO_FUSE = 8
_SHOTS_AT_ONCE = 256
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


class _AerEngine(Engine):
    """What the two methods do alike."""

    @property
    @abstractmethod
    def _aer(self) -> Any: ...

    @abstractmethod
    def _project(self, slot: int, matrix: list[list[float]]) -> None: ...

    def apply_matrix(self, matrix: Rows, slots: Sequence[int]) -> None:
        self._aer.apply_unitary(slots, np.array(matrix, dtype=complex))

    def probability_of_one(self, slot: int) -> float:
        zero, one = self._aer.probabilities([slot])
        return float(one / (zero + one))

    def collapse(self, slot: int, bit: int) -> None:
        probability = self._aer.probabilities([slot])[bit]
        if probability < _CERTAIN:
            matrix = [[0.0, 0.0], [0.0, 0.0]]
            matrix[bit][bit] = 1 / math.sqrt(probability)
            self._project(slot, matrix)
        if bit:
            self._aer.apply_x(slot)


class StateVector(_AerEngine):
    """The amplitudes are either in Aer or in an array, which never changes and may be shared."""

    def __init__(self, options: Mapping[str, str]) -> None:
        self.width = 0
        self._state = _configured(Method.STATEVECTOR, options)
        self._vector: Vector | None = _NO_SLOTS

    def load(self, width: int, start: Vector = _NO_SLOTS) -> None:
        """Hold `start` from now on, in at least `width` slots. Those past its own are |0⟩."""
        size = max(2**width, len(start))
        if self._vector is None and size <= 2**self.width <= _TINY:
            self._state.flush()
            padding = [0] * (2**self.width - len(start))
            self._state.set_statevector(range(self.width), start.tolist() + padding)
            return
        self.width, self._vector = size.bit_length() - 1, start
        self._state.clear()
        if size > len(start):
            self._vector = np.zeros(size, dtype=complex)
            self._vector[: len(start)] = start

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

    def take(self, steps: Sequence[Step]) -> None:
        """Aer holds gates back until it is asked something, and then holds Python up."""
        batch = max(_WORK_AT_ONCE >> self.width, _GATES_TO_FUSE)
        for start in range(0, len(steps), batch):
            if start:
                self._aer.flush()
            super().take(steps[start : start + batch])

    def apply(self, gate: U, target: int, controls: Sequence[int]) -> None:
        aer = self._state if self._vector is None else self._aer
        theta, phi, lam, gamma = gate
        if gate is X:
            aer.apply_mcx((*controls, target))
        elif theta or gamma:
            aer.apply_mcu((*controls, target), theta, phi, lam, gamma)
        else:
            aer.apply_mcphase((*controls, target), phi + lam)

    def sample(self, shots: int, seed: int) -> Mapping[int, int]:
        slots = range(self.width)
        if shots == 1 or 2**self.width > max(shots, _FEW_OUTCOMES):
            self._aer.set_seed(seed)
            return dict(sorted(self._aer.sample_counts(slots, shots).items()))
        chances = np.array(self._aer.probabilities(slots))
        counts = np.random.default_rng(seed).multinomial(shots, chances / chances.sum())
        (rows,) = np.nonzero(counts)
        return dict(zip(rows.tolist(), counts[rows].tolist(), strict=True))

    def _project(self, slot: int, matrix: list[list[float]]) -> None:
        self._aer.apply_diagonal([slot], [matrix[0][0], matrix[1][1]])


class MatrixProduct(_AerEngine):
    """Its cost grows with entanglement rather than with width. It cannot be copied or widened."""

    def __init__(self, width: int, options: Mapping[str, str], most_controls: int) -> None:
        self._width = width
        self._most_controls = max(most_controls, _MOST_CONTROLS)
        self._size = width + self._most_controls - _MOST_CONTROLS
        self._state = _configured(Method.MATRIX_PRODUCT_STATE, {**_ONE_THREAD, **options})
        self._state.allocate_qubits(self._size)
        self._state.initialize()

    @staticmethod
    def roomy(width: int, steps: Sequence[Step], options: Mapping[str, str]) -> "MatrixProduct":
        """One with room for more than `steps`, as a larger one must take them all again."""
        return MatrixProduct(width + width // 4, options, _most_controls(steps) * 3 // 2)

    def has_room(self, width: int, steps: Sequence[Step]) -> bool:
        return width <= self._width and _most_controls(steps) <= self._most_controls

    @property
    def _aer(self) -> Any:
        return self._state

    def apply(self, gate: U, target: int, controls: Sequence[int]) -> None:
        """Many controls are first combined, two at a time, in spare slots past the others."""
        ladder = []
        left = list(controls)
        for spare in range(self._width, self._width + len(controls) - _MOST_CONTROLS):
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
        rows: Counter[str] = Counter()
        for done in range(0, shots, _SHOTS_AT_ONCE):
            batch = min(shots - done, _SHOTS_AT_ONCE)
            rows.update(self._state.sample_memory(range(self._size), batch))
        return {int(row, 2): count for row, count in rows.items()}

    def _project(self, slot: int, matrix: list[list[float]]) -> None:
        # After a Kraus operator, and after no other, Aer brings the other tensors up to date.
        self._state.apply_kraus([slot], [np.array(matrix, dtype=complex)])


def _most_controls(steps: Sequence[Step]) -> int:
    return max((len(step[2]) for step in steps if len(step) == 3), default=0)


@lru_cache(maxsize=256)
def _matrix(gate: U, controls: int) -> Vector:
    """The matrix of `gate` on the highest bit, under all of the lower ones."""
    block = np.array(gate.matrix())
    block[np.abs(block) < 1e-15] = 0
    matrix = np.eye(2 ** (controls + 1), dtype=complex)
    active = [2**controls - 1, 2 ** (controls + 1) - 1]
    matrix[np.ix_(active, active)] = block
    return matrix
