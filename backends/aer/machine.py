"""The `Machine` that simulates: ids, noise, and the library's intrinsics."""

import heapq
import math
from collections.abc import Callable, Sequence

from qsharp_core.backends.aer import dumps, gates
from qsharp_core.backends.aer.errors import NoSimulation, ReleasedDirty
from qsharp_core.backends.aer.register import IMPOSSIBLE, Register
from qsharp_core.backends.aer.settings import BadSetting, Noise
from qsharp_core.backends.aer.shots import Shots
from qsharp_core.constants import Result, Unitary
from qsharp_core.evaluate.errors import Fault, InvalidOperand, MisusedIntrinsic
from qsharp_core.evaluate.guard import distinct_ids
from qsharp_core.evaluate.values import Qubit, Value, show
from qsharp_core.terms import Extern
from qsharp_core.types import RESULT, UNIT

# The instructions of QIR that a user may declare, each with its number of controls.
_INSTRUCTIONS: dict[str, tuple[Unitary, int]] = {
    **{
        f"{name}__body": (Unitary[name.upper()], 0)
        for name in ("x", "y", "z", "h", "s", "t", "sx", "rx", "ry", "rz", "rxx", "ryy", "rzz")
    },
    "swap__body": (Unitary.SWAP, 0),
    "s__adj": (Unitary.S_ADJ, 0),
    "t__adj": (Unitary.T_ADJ, 0),
    "cx__body": (Unitary.X, 1),
    "cy__body": (Unitary.Y, 1),
    "cz__body": (Unitary.Z, 1),
    "ccx__body": (Unitary.X, 2),
}
# What `Measure` applies after `M`, to turn back to the basis that it was asked for.
_CHANGES_OF_BASIS = Unitary.H, Unitary.S, Unitary.S_ADJ, Unitary.SX, Unitary.SX_ADJ


class AerMachine:
    def __init__(self, shots: Shots, noise: Noise, tell: Callable[[str], None]) -> None:
        self._shots = shots
        self._first_errors = _errors_of(noise)
        self._tell = tell
        self.intrinsics: dict[str, Callable[..., Value]] = {
            "Message": self._message,
            "DumpMachine": self._dump_machine,
            "DumpRegister": self._dump_register,
            "DumpMatrix": self._dump_matrix,
            "CheckZero": lambda qubit: self.register.is_zero(qubit.id),
            "ProbabilityOfOne": lambda qubit: float(self.register.probability_of_one(qubit.id)),
            "PostSelectZ": self._post_select,
            "ApplyMatrix": self._apply_matrix,
            "SwapLabels": lambda *qubits: self._swap(*(qubit.id for qubit in qubits)),
            "DrawRandomInt": self._draw_int,
            "DrawRandomDouble": self._draw_double,
            "ConfigurePauliNoise": self._configure_noise,
            "ApplyIdleNoise": lambda qubit: self._disturb((qubit.id,)),
        }

    def attach(self, shots: Shots, tell: Callable[[str], None]) -> None:
        """Serve another set of shots."""
        self._shots, self._tell = shots, tell

    def restart(self) -> None:
        """Get ready for a run of the program."""
        self.register = Register(self._shots)
        self._errors = self._first_errors
        self._unused_id = 0
        self._free_ids: list[int] = []
        self._just_measured: set[int] = set()
        """The qubits that are as a measurement, in some Pauli basis, left them."""

    def allocate(self, count: int) -> list[int]:
        """The lowest ids that are free."""
        ids = [heapq.heappop(self._free_ids) for _ in range(min(count, len(self._free_ids)))]
        first_new, self._unused_id = self._unused_id, self._unused_id + count - len(ids)
        ids += range(first_new, self._unused_id)
        for qubit in ids:
            self.register.add(qubit)
        return ids

    def release(self, qubit: int) -> None:
        if self._errors or qubit in self._just_measured:
            self.register.reset(qubit)
        elif not self.register.is_zero(qubit):
            raise Fault(ReleasedDirty, qubit)
        self.register.remove(qubit)
        self._just_measured.discard(qubit)
        heapq.heappush(self._free_ids, qubit)

    def gate(
        self,
        unitary: Unitary,
        angle: float | None,
        targets: tuple[int, ...],
        controls: tuple[int, ...],
    ) -> None:
        if angle is not None and not math.isfinite(angle):
            raise Fault(InvalidOperand, "the angle of a rotation", show(angle))
        name = unitary._name_
        if name == "I":
            return
        if len(targets) == 1:
            gate = gates.FIXED[name] if angle is None else gates.ROTATIONS[name](angle)
            self.register.apply(gate, targets[0], controls)
        elif not targets:
            self.register.apply_phase(angle or 0.0, controls)
        elif name == "SWAP" and not controls:
            self.register.swap(*targets)
        else:
            first, second = targets
            for applied in gates.on_two_qubits(name, angle, first, second, controls):
                self.register.apply(*applied)
        if self._just_measured and (controls or unitary not in _CHANGES_OF_BASIS):
            self._just_measured.difference_update(targets, controls)
        if self._errors:
            self._disturb(controls + targets)

    def measure(self, qubit: int, reset: bool) -> Value:
        self._disturb((qubit,))
        if reset:
            self._just_measured.discard(qubit)
        else:
            self._just_measured.add(qubit)
        return self.register.measure(qubit, reset)

    def reset(self, qubit: int) -> None:
        self._just_measured.discard(qubit)
        self.register.reset(qubit)

    def intrinsic(self, name: str, operands: tuple[Value, ...]) -> Value:
        if name not in self.intrinsics:
            raise Fault(NoSimulation, name)
        result = self.intrinsics[name](*operands)
        return () if result is None else result

    def extern(self, term: Extern, operands: tuple[Value, ...]) -> Value:
        """Only QIR's usual instructions, declared with their usual operands, can be simulated."""
        prefix, _, name = term.name.partition("__quantum__qis__")
        angles = [each for each in operands[:1] if isinstance(each, float)]
        ids = tuple(each.id for each in operands if isinstance(each, Qubit))
        if not prefix and len(angles) + len(ids) == len(operands):
            if name in _INSTRUCTIONS and term.type is UNIT:
                unitary, controls = _INSTRUCTIONS[name]
                if (len(angles), len(ids)) == (unitary.takes_angle, controls + unitary.width):
                    self.gate(
                        unitary, angles[0] if angles else None, ids[controls:], ids[:controls]
                    )
                    return ()
            elif len(operands) == len(ids) == 1:
                if name in ("m__body", "mresetz__body") and term.type is RESULT:
                    return self.measure(ids[0], reset=name == "mresetz__body")
                if name == "reset__body" and term.type is UNIT:
                    self.reset(ids[0])
                    return ()
        raise Fault(NoSimulation, term.name)

    def _disturb(self, qubits: Sequence[int]) -> None:
        for qubit in qubits if self._errors else ():
            if error := self._shots.each_picks(self._errors, None):
                self.register.apply(error, qubit)

    def _configure_noise(self, x: float, y: float, z: float) -> None:
        try:
            self._errors = _errors_of(Noise(x, y, z))
        except BadSetting as error:
            raise Fault(MisusedIntrinsic, "ConfigurePauliNoise", str(error)) from None

    def _swap(self, first: int, second: int) -> None:
        self.register.swap(first, second)
        if (first in self._just_measured) != (second in self._just_measured):
            self._just_measured ^= {first, second}

    def _post_select(self, result: Value, qubit: Qubit) -> None:
        bit = int(result == Result.ONE)
        if abs(1 - bit - self.register.probability_of_one(qubit.id)) < IMPOSSIBLE:
            raise Fault(
                MisusedIntrinsic, "PostSelectZ", f"the outcome {show(result)} is impossible"
            )
        self.register.select(qubit.id, bit)

    def _apply_matrix(self, matrix: list[list[Value]], qubits: list[Qubit]) -> None:
        import numpy as np

        rows = [[complex(*entry) for entry in row] for row in matrix]
        array = np.array(rows)
        if not np.allclose(array @ array.conj().T, np.eye(len(rows)), atol=1e-8):
            raise Fault(MisusedIntrinsic, "ApplyUnitary", "the matrix is not unitary")
        ids = distinct_ids(qubits)
        self.register.apply_matrix(rows, ids)
        self._just_measured.difference_update(ids)

    def _draw_int(self, low: int, high: int) -> Value:
        return self._draw(self._shots.random.randint, low, high)

    def _draw_double(self, low: float, high: float) -> Value:
        return self._draw(self._shots.random.uniform, low, high)

    def _draw(self, draw: Callable[..., Value], low: float, high: float) -> Value:
        if not low <= high:
            raise Fault(
                InvalidOperand, "the range of a draw", f"empty: {show(low)} to {show(high)}"
            )
        return self._shots.each_draws(lambda: draw(low, high))

    def _message(self, text: str) -> None:
        if self._shots.runs == 1:
            self._tell(text)

    def _dump_machine(self) -> None:
        self._dump(self.register.qubits, dumps.state_text)

    def _dump_register(self, qubits: list[Qubit]) -> None:
        self._dump(distinct_ids(qubits), dumps.state_text)

    def _dump_matrix(self, qubits: list[Qubit]) -> None:
        self._dump(distinct_ids(qubits), lambda state, width: dumps.matrix_text(state, width // 2))

    def _dump(self, ids: Sequence[int], text: Callable[[dumps.State, int], str]) -> None:
        # Every run must split where the first did, though only the first prints.
        self.register.settle()
        if self._shots.runs == 1:
            others = sorted(set(self.register.qubits).difference(ids))
            state = dumps.leading_factor(self.register.amplitudes([*ids, *others]), len(others))
            if state is None:
                raise Fault(
                    MisusedIntrinsic, "DumpRegister", "the qubits are entangled with others"
                )
            self._tell(text(state, len(ids)))


def _errors_of(noise: Noise) -> list[tuple[gates.U, float]]:
    """The errors that can happen, each with its chance."""
    errors = (gates.X, noise.x), (gates.Y, noise.y), (gates.Z, noise.z)
    return [(gate, chance) for gate, chance in errors if chance]
