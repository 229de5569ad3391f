"""Remembers what a simulation answered, so that a circuit in a loop is simulated once.

The memo is a graph. A node stands for a quantum state, and the root for |0…0⟩. A transition is some
steps and then a question, such as the probability of a slot, and holds the answer and the next
node. This is exact, and serves every program that measures all its qubits between repetitions.

Where some qubits live on, as the data of an error-correcting code do, the state recurs though its
history never does. So small states are also interned: two are one node if their amplitudes agree
to 2⁻⁴⁰, up to a global phase. A merge thus moves a state by less than 10⁻¹⁰ in norm.

When nothing recurs, little is lost. The graph is dropped at a fixed size, and is left alone for a
growing number of questions if it did not pay. Interning has a budget that hits add to.
"""

import cmath
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple, TypeAlias

from qsharp_core.backends.aer.basis import Amplitudes
from qsharp_core.backends.aer.sampling import Distribution
from qsharp_core.backends.aer.states.state import QuantumState
from qsharp_core.backends.aer.steps import Step, preparation_of

Key: TypeAlias = tuple[Hashable, ...]
"""A question, and then the steps since the question before it."""
Node: TypeAlias = dict[Key, "MemoEdge"]

_GRID = 2.0**40
_MOST_ROWS = 256
_LARGEST_STATE = 2**16
"""The bytes past which a state is not even looked at for interning."""
_CAPACITY = 150_000
"""In steps or rows, each of which keeps some 100 bytes alive."""
_NODE_SIZE = 4
_MISSES_BEFORE_INTERNING = 256
"""A short run has nothing to gain."""
# The budget for interning is counted in rows. A miss adds one.
_FIRST_BUDGET = 4000
_EARNED_BY_HIT = 8
_COST_OF_TRYING = 16


class MemoEdge(NamedTuple):
    answer: Any
    node: Node
    preparation: Sequence[Step] | None = None
    """If `node` is interned, the steps that make its state."""
    phase: float = 0.0
    """The global phase by which the true state is ahead of that one."""


class _Interned(NamedTuple):
    node: Node
    preparation: Sequence[Step]
    phase: float


class Memo:
    def __init__(self) -> None:
        self._pause = 0
        """How many questions go by before the memo is used again."""
        self._next_pause = _CAPACITY
        self._clear()

    def _clear(self) -> None:
        self.root: Node | None = None if self._pause else {}
        """None during a pause."""
        self.hits = 0
        self._misses = 0
        self._size = 0
        self._spent = 0
        self._interned: dict[Hashable, _Interned] = {}

    def skip_question(self) -> Node | None:
        """Count a question that has no node. Once any pause is over, give a node to go on from."""
        if self._pause:
            self._pause -= 1
            if self._pause:
                return None
            self._clear()
        return {}

    def learn(
        self, node: Node, key: Key, answer: Any, state: QuantumState | None
    ) -> MemoEdge | None:
        """Add a transition, and try to intern the `state` that it leads to, if that is given.

        Give None during a pause, or if the memo was full and is now empty.
        """
        if self._pause:
            return None
        self._misses += 1
        self._size += _NODE_SIZE + len(key)
        if isinstance(answer, Distribution):
            self._size += len(answer.rows)
        if self._size > _CAPACITY:
            if self.hits < self._misses:
                self._pause, self._next_pause = self._next_pause, 2 * self._next_pause
            self._clear()
            return None
        # With no steps in the key, the state is that of `node`, which was tried before.
        factors = self._factors_to_intern(state) if state and len(key) > 1 else None
        node[key] = self._intern(answer, factors) if factors else MemoEdge(answer, {})
        return node[key]

    def _factors_to_intern(self, state: QuantumState) -> list[Amplitudes] | None:
        budget = _FIRST_BUDGET + self._misses + _EARNED_BY_HIT * self.hits
        if self._spent > budget or self._misses < _MISSES_BEFORE_INTERNING:
            return None
        size = min(state.size or _LARGEST_STATE, _LARGEST_STATE)
        self._spent += _COST_OF_TRYING + size // 32
        return state.factors(_MOST_ROWS) if size < _LARGEST_STATE else None

    def _intern(self, answer: Any, factors: list[Amplitudes]) -> MemoEdge:
        phases = [cmath.phase(factor[min(factor)]) for factor in factors]
        rounded = frozenset(map(_rounded, factors, phases))
        if rounded not in self._interned:
            self._interned[rounded] = _Interned({}, preparation_of(factors), sum(phases))
            self._size += 3 * sum(map(len, factors))
        node, preparation, phase = self._interned[rounded]
        return MemoEdge(answer, node, preparation, sum(phases) - phase)


def _rounded(amplitudes: Amplitudes, phase: float) -> Hashable:
    scale = cmath.rect(_GRID, -phase)
    scaled = ((row, amplitude * scale) for row, amplitude in amplitudes.items())
    return frozenset([(row, round(each.real), round(each.imag)) for row, each in scaled])
