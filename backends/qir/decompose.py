"""Any gate, with any number of controls, in the gates that every QIR tool takes.

Three steps do it. A change of basis turns the gate into an X, a Z rotation or a phase. Toffoli
gates fold surplus controls into clean ancillas, and unfold them afterwards. What is left has a
short identity of its own. Each result equals its gate up to a phase on the whole state, which
nothing can observe: all controls are already explicit.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import pi

from qsharp_core.constants import Unitary as U
from qsharp_core.partial.residual import Body, Gate, Register

NATIVE = {
    (U.X, 0): "x__body",
    (U.X, 1): "cx__body",
    (U.X, 2): "ccx__body",
    (U.Y, 0): "y__body",
    (U.Z, 0): "z__body",
    (U.Z, 1): "cz__body",
    (U.H, 0): "h__body",
    (U.S, 0): "s__body",
    (U.S_ADJ, 0): "s__adj",
    (U.T, 0): "t__body",
    (U.T_ADJ, 0): "t__adj",
    (U.RX, 0): "rx__body",
    (U.RY, 0): "ry__body",
    (U.RZ, 0): "rz__body",
    (U.RZZ, 0): "rzz__body",
}
"""The instruction for a unitary with so many controls."""

# A gate is the one it maps to, between these gates on each target and their inverses.
_BASIS_CHANGES = {
    U.Y: (U.X, [U.S_ADJ]),
    U.Z: (U.X, [U.H]),
    U.H: (U.X, [U.S, U.H, U.T]),
    U.SX: (U.S, [U.H]),
    U.SX_ADJ: (U.S_ADJ, [U.H]),
    U.RX: (U.RZ, [U.H]),
    U.RY: (U.RZ, [U.S_ADJ, U.H]),
    U.RXX: (U.RZZ, [U.H]),
    U.RYY: (U.RZZ, [U.S_ADJ, U.H]),
}
_PHASES = {U.S: pi / 2, U.S_ADJ: -pi / 2, U.T: pi / 4, U.T_ADJ: -pi / 4}


class Decomposer:
    """Appends native gates to `out`. An uncontrolled `SWAP` stays, since relabelling can do it."""

    def __init__(self, out: Body, qubits: int, scale: Callable[[Register, float], Register]):
        self._out = out
        self._scale = scale
        """Gives a register that holds a multiple of an angle known only at run time."""
        self._first_ancilla = qubits
        self.qubits = qubits
        """Every id so far, ancillas included, is below this."""

    def gate(self, gate: Gate) -> None:
        unitary, angle, targets, controls = gate
        if (unitary, len(controls)) in NATIVE or (unitary is U.SWAP and not controls):
            self._out.append(gate)
        elif unitary in _BASIS_CHANGES:
            simpler, change = _BASIS_CHANGES[unitary]
            with self._within([Gate(step, None, (q,), ()) for q in targets for step in change]):
                self.gate(Gate(simpler, angle, targets, controls))
        elif unitary is U.X:
            with self._folded(controls, 2) as pair:
                self._out.append(Gate(U.X, None, targets, pair))
        elif unitary is U.SWAP:
            with self._within([controlled_x(targets[1], targets[0])]):
                self.gate(Gate(U.X, None, targets[1:], (*controls, targets[0])))
        elif unitary in _PHASES:
            self._phase(_PHASES[unitary], controls + targets)
        elif unitary is not U.I:
            assert angle is not None
            self._rotation(unitary, angle, targets, controls)

    def _rotation(
        self, unitary: U, angle: float | Register, targets: tuple[int, ...], by: tuple[int, ...]
    ) -> None:
        if unitary in (U.R1, U.PHASE):
            self._phase(angle, by + targets)
        elif unitary is U.RZZ:
            with self._within([controlled_x(*targets)]):
                self._rotation(U.RZ, angle, targets[1:], by)
        else:
            with self._folded(by, 1) as control:
                self._controlled_rz(angle, control + targets)

    def _phase(self, angle: float | Register, qubits: tuple[int, ...]) -> None:
        """Multiply by exp(iθ) where all of `qubits` are 1."""
        if len(qubits) == 1:
            self._out.append(Gate(U.RZ, angle, qubits, ()))
        elif qubits:
            with self._folded(qubits, 2) as pair:
                self._out.append(Gate(U.RZ, self._times(angle, 0.5), pair[:1], ()))
                self._controlled_rz(angle, pair)

    def _controlled_rz(self, angle: float | Register, pair: tuple[int, ...]) -> None:
        """The two halves cancel where the first qubit is 0, and add up where it is 1."""
        self._out.append(Gate(U.RZ, self._times(angle, 0.5), pair[1:], ()))
        self._out.append(Gate(U.RZZ, self._times(angle, -0.5), pair, ()))

    def _times(self, angle: float | Register, factor: float) -> float | Register:
        return self._scale(angle, factor) if isinstance(angle, Register) else angle * factor

    @contextmanager
    def _folded(self, qubits: tuple[int, ...], keep: int) -> Iterator[tuple[int, ...]]:
        """`keep` qubits that are all 1 just where `qubits` are. The tree has logarithmic depth."""
        wires = list(qubits)
        tree = []
        for step in range(len(qubits) - keep):
            wires.append(self._first_ancilla + step)
            tree.append(Gate(U.X, None, (wires[-1],), (wires[2 * step], wires[2 * step + 1])))
        self.qubits = max(self.qubits, self._first_ancilla + len(tree))
        with self._within(tree):
            yield tuple(wires[-keep:])

    @contextmanager
    def _within(self, gates: list[Gate]) -> Iterator[None]:
        self._out += gates
        yield
        self._out += [gate._replace(unitary=gate.unitary.inverse) for gate in reversed(gates)]


def controlled_x(control: int, target: int) -> Gate:
    return Gate(U.X, None, (target,), (control,))
