"""Any gate, with any number of controls, in the gates that every QIR tool takes.

The decompositions of the gate table turn a gate into Xs, Z rotations and phases. Toffoli gates
fold surplus controls into clean ancillas, and unfold them afterwards. What is left has a short
identity of its own. Each result equals its gate up to a phase on the whole state, which nothing
can observe: all controls are already explicit.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from qsharp_core.gates import GATES, SubGate
from qsharp_core.gates import Unitary as U
from qsharp_core.partial.residual import Body, Gate, Register

NATIVE = {
    (unitary, controls): instruction
    for unitary, row in GATES.items()
    for controls, instruction in row.emitted.items()
}
"""The instruction for a unitary with so many controls."""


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
        elif decomposition := GATES[unitary].qir_decomposition or GATES[unitary].decomposition:
            for part in decomposition.on(targets, controls):
                self.gate(Gate(part.unitary, self._angle(part, angle), part.targets, part.controls))
        elif unitary is U.X:
            with self._folded(controls, 2) as pair:
                self._out.append(Gate(U.X, None, targets, pair))
        elif unitary is U.RZ:
            assert angle is not None
            with self._folded(controls, 1) as control:
                self._controlled_rz(angle, control + targets)
        else:
            assert angle is not None and unitary in (U.R1, U.PHASE)
            self._phase(angle, controls + targets)

    def _angle(self, part: SubGate, whole: float | Register | None) -> float | Register | None:
        if part.angle is not None or whole is None or not part.unitary.takes_angle:
            return part.angle
        return whole if part.times == 1 else self._times(whole, part.times)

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
        self._out += tree
        yield tuple(wires[-keep:])
        self._out += reversed(tree)


def controlled_x(control: int, target: int) -> Gate:
    return Gate(U.X, None, (target,), (control,))
