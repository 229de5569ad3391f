"""Skips a short circuit that a loop repeats, at the cost of one look-up for each operation.

Much public Q# prepares a few qubits, measures them all, and does so thousands of times. The `memo`
already spares such a loop the simulation, but the bookkeeping above it takes longer than QDK does.

So a shot that runs alone follows a graph of the machine's operations. A *checkpoint* is a state in
which every qubit is a plain bit, and is cheap to compare and to restore. From each checkpoint grows
a tree of the operations that have followed it, which forks at each measurement, and whose leaves
are checkpoints again:

    |00⟩ ─ H ─ CNOT ─ M(a), 1/2 ─┬─ 0 ─ M(b), 0 ─ 0 ─ |00⟩
                                 └─ 1 ─ M(b), 1 ─ 1 ─ |11⟩

While the program follows known edges, the machine is not told. At an edge that is missing, it is
brought up to date from the last checkpoint, and the edge is added. A program that seldom repeats
itself runs out of credit, and is left alone for ever longer pauses.
"""

import math
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any

from qsharp_core.backends.aer import instructions
from qsharp_core.backends.aer.machine import AerMachine, BasisCheckpoint
from qsharp_core.backends.aer.pilot import Pilot
from qsharp_core.backends.aer.results import RESULTS, rounded
from qsharp_core.backends.aer.settings import Method
from qsharp_core.backends.aer.shots import Shots
from qsharp_core.evaluate.values import Value
from qsharp_core.gates import Unitary
from qsharp_core.terms import Extern

_FIRST_PAUSE = 200
"""In measurements. A short program has nothing to gain."""
_MOST_QUBITS = 32
_MOST_NODES = 50_000
# Credit is counted in operations that the machine is told of.
_FIRST_CREDIT = 4000
_MOST_CREDIT = 20_000
_EARNED_BY_MEASUREMENT = 6
_COST_OFF_THE_GRAPH = 8
_AMPLITUDES_PER_CREDIT = 8


class _Node(dict[Hashable, "_Node"]):
    """A state of the machine, which maps each operation to the state after it."""

    __slots__ = ("parent", "redo", "value")

    def __init__(
        self, parent: "_Node | None", redo: Callable[[], object], value: Any = None
    ) -> None:
        self.parent = parent
        """None for a checkpoint."""
        self.redo = redo
        """Takes the machine here from the parent, or to a checkpoint from anywhere."""
        self.value = value
        """The ids that an allocation gave, or the probability that a measurement gives 1."""


class TracingMachine:
    """A `Machine` that stands in front of `machine`."""

    def __init__(self, machine: AerMachine, shots: Shots) -> None:
        self._machine = machine
        self._shots = shots
        self._checkpoints: dict[BasisCheckpoint, _Node] = {}
        self._nodes = 0
        self._node: _Node | None = None
        """Where the program is, or None if it is off the graph."""
        self._told: _Node | None = None
        """Where the machine is."""
        self._credit = _FIRST_CREDIT
        self._last_pause: float = _FIRST_PAUSE
        # A method that is asked for by name simulates every gate.
        self._pause = self._last_pause if shots.settings.method is Method.AUTO else math.inf
        self._start: _Node | None = None
        """The checkpoint at which a run begins."""
        self._pilot: Pilot | None = None

    def restart(self, tell: Callable[[str], None] | None, pilot: Pilot | None = None) -> None:
        """A run with a `pilot` stays off the graph, so that its measurements are all counted."""
        self._machine.restart(tell)
        self._node, self._pilot = None, pilot
        if self._pause <= 0 and self._shots.alone:
            if self._start is None:
                self._start = self._checkpoint()
            self._node = self._told = self._start

    def allocate(self, count: int) -> Sequence[int]:
        node = self._node
        if node is None:
            return self._machine.allocate(count)
        if (after := node.get(key := ("allocate", count))) is None:
            after = self._extend(node, key, partial(self._machine.allocate, count))
        else:
            self._node = after
        ids: Sequence[int] = after.value
        return ids

    def release(self, qubit: int) -> None:
        node = self._node
        if node is None:
            self._machine.release(qubit)
        elif (after := node.get(qubit)) is None:
            self._extend(node, qubit, partial(self._machine.release, qubit), may_end=True)
        else:
            self._node = after

    def gate(
        self,
        unitary: Unitary,
        angle: float | None,
        targets: tuple[int, ...],
        controls: tuple[int, ...],
    ) -> None:
        node = self._node
        if node is None:
            self._machine.gate(unitary, angle, targets, controls)
        elif (after := node.get(key := (unitary, angle, targets, controls))) is None:
            self._extend(node, key, partial(self._machine.gate, *key))
        else:
            self._node = after

    def measure(self, qubit: int, reset: bool) -> Value:
        node = self._node
        if node is None:
            result = self._machine.measure(qubit, reset)
            self._count_measurement()
            return result
        if (fork := node.get((qubit, reset))) is None:
            return self._measure_anew(node, qubit, reset)
        bit = fork.value
        if 0 < bit < 1:
            bit = 1 if self._shots.random.random() < bit else 0
        if (after := fork.get(bit)) is None:
            self._extend(fork, bit, partial(self._machine.force, qubit, reset, bit), may_end=True)
        else:
            self._node = after
            self._credit += _EARNED_BY_MEASUREMENT
        return RESULTS[bit]

    def _count_measurement(self) -> None:
        """Off the graph, a measurement or reset brings a pause nearer its end, or is a way back."""
        self._pause -= 1
        if self._pilot:
            self._pilot.measurements += 1
            self._pilot.shared_measurements += not self._shots.alone
        elif self._pause <= 0 and self._shots.alone:
            self._node = self._told = self._checkpoint()
            if self._node is None:
                self._spend(_COST_OFF_THE_GRAPH)

    def _measure_anew(self, node: _Node, qubit: int, reset: bool) -> Value:
        self._catch_up(node)
        # In a wide state, `machine.measure` is far quicker than asking for every probability.
        self._spend((1 << self._shots.simulation.width) // _AMPLITUDES_PER_CREDIT)
        if self._node is not None:
            chance = rounded(self._machine.register.probability_of_one(qubit))
            node[qubit, reset] = _Node(node, _nothing, chance)
            self._nodes += 1
        return self.measure(qubit, reset)

    def reset(self, qubit: int) -> None:
        if self._node is None:
            self._machine.reset(qubit)
            self._count_measurement()
        else:
            self.measure(qubit, True)

    def intrinsic(self, name: str, operands: tuple[Value, ...]) -> Value:
        if self._node is not None:
            # `Adjoint AND` is common, and has nothing to clear if its target is known to be |0⟩.
            if name == "ClearTarget" and self._pass_if_zero(self._node, operands[0].id):
                return ()
            self._leave()
        return self._machine.intrinsic(name, operands)

    def _pass_if_zero(self, node: _Node, qubit: int) -> bool:
        if (after := node.get(key := ("zero", qubit))) is not None:
            self._node = after
            return True
        self._catch_up(node)
        if is_zero := self._machine.register.is_surely_zero(qubit):
            self._extend(node, key, partial(self._machine.register.is_surely_zero, qubit))
        return is_zero

    def extern(self, term: Extern, operands: tuple[Value, ...]) -> Value:
        return instructions.run(self, term, operands)

    def _extend(
        self, node: _Node, key: Hashable, do: Callable[[], object], may_end: bool = False
    ) -> _Node:
        """Have the machine do an operation that has no edge yet, and add the edge."""
        self._catch_up(node)
        value = do()
        after = self._checkpoint() if may_end else None
        if after is None:
            after = _Node(node, do, value)
        self._node = self._told = node[key] = after
        self._nodes += 1
        self._spend(1)
        return after

    def _checkpoint(self) -> _Node | None:
        """The node for the state of the machine, if that is a checkpoint."""
        checkpoint = self._machine.checkpoint(_MOST_QUBITS)
        if checkpoint is None:
            return None
        if checkpoint not in self._checkpoints:
            self._checkpoints[checkpoint] = _Node(None, partial(self._machine.restore, checkpoint))
            self._nodes += 1
        return self._checkpoints[checkpoint]

    def _catch_up(self, node: _Node) -> None:
        """Bring the machine to `node`."""
        path, step = [], node
        while step is not self._told:
            path.append(step)
            if step.parent is None:
                break
            step = step.parent
        for step in reversed(path):
            step.redo()
        self._told = node
        self._credit -= len(path) // 2

    def _leave(self) -> None:
        """Go off the graph until the next checkpoint, for an operation that it cannot hold."""
        assert self._node is not None
        self._catch_up(self._node)
        self._node = None
        self._spend(_COST_OFF_THE_GRAPH)

    def _spend(self, credit: int) -> None:
        """Take a pause if credit or room has run out. The machine must be up to date."""
        self._credit = min(self._credit, _MOST_CREDIT) - credit
        if self._credit >= 0 and self._nodes <= _MOST_NODES:
            return
        self._node, self._credit = None, _FIRST_CREDIT
        self._pause = self._last_pause = 4 * self._last_pause
        if self._nodes > _MOST_NODES:
            self._checkpoints, self._nodes, self._start = {}, 0, None


def _nothing() -> None:
    """A fork is the state of its parent."""
