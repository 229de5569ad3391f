"""The library's intrinsics that need a simulator: dumps, random draws, noise and the like."""

from collections.abc import Callable, Sequence

from attrs import evolve

from qsharp_core.backends.aer import dumps, gates
from qsharp_core.backends.aer.basis import Amplitudes
from qsharp_core.backends.aer.noise import Channel
from qsharp_core.backends.aer.register import QubitRegister
from qsharp_core.backends.aer.results import IMPOSSIBLE
from qsharp_core.backends.aer.sampling import uniform_int
from qsharp_core.backends.aer.settings import BadSetting
from qsharp_core.backends.aer.shots import Shots
from qsharp_core.constants import Result
from qsharp_core.evaluate.errors import Fault, InvalidOperand, MisusedIntrinsic
from qsharp_core.evaluate.guard import distinct_ids
from qsharp_core.evaluate.values import Qubit, Value, show


class Intrinsics:
    def __init__(
        self,
        register: QubitRegister,
        shots: Shots,
        channel: Channel,
        just_measured: set[int],
        live_ids: Callable[[], list[int]],
    ) -> None:
        self.tell: Callable[[str], None] | None = None
        """Who hears the messages of this run, if anyone does."""
        self._register = register
        self._shots = shots
        self._channel = channel
        self._just_measured = just_measured
        self._live_ids = live_ids
        self.classical: dict[str, Callable[..., Value]] = {
            "Message": self._message,
            "DrawRandomInt": self._draw_int,
            "DrawRandomDouble": self._draw_double,
        }
        """Those that neither look at a qubit nor change one."""
        self.by_name: dict[str, Callable[..., Value]] = {
            **self.classical,
            "DumpMachine": lambda: self._dump(live_ids(), dumps.state_text),
            "DumpRegister": lambda qubits: self._dump(distinct_ids(qubits), dumps.state_text),
            "DumpMatrix": self._dump_matrix,
            "CheckZero": lambda qubit: register.is_zero(qubit.id),
            "ProbabilityOfOne": lambda qubit: float(register.probability_of_one(qubit.id)),
            "PostSelectZ": self._post_select,
            "ClearTarget": self._clear_target,
            "ApplyMatrix": self._apply_matrix,
            "PresentValues": lambda qubits: register.present_values(distinct_ids(qubits)).copy(),
            "ReplaceValues": self._replace_values,
            "SwapLabels": self._swap_labels,
            "ConfigurePauliNoise": lambda x, y, z: self._configure("PauliNoise", x=x, y=y, z=z),
            "ConfigureQubitLoss": lambda loss: self._configure("QubitLoss", loss=loss),
            "ApplyIdleNoise": lambda qubit: channel.strike((qubit.id,)),
        }

    def _configure(self, what: str, **chances: float) -> None:
        try:
            self._channel.configure(evolve(self._channel.noise, **chances))
        except BadSetting as error:
            raise Fault(MisusedIntrinsic, f"Configure{what}", str(error)) from None

    def _swap_labels(self, first: Qubit, second: Qubit) -> None:
        self._register.swap(first.id, second.id)
        for marked in (self._just_measured, self._channel.lost):
            if (first.id in marked) != (second.id in marked):
                marked ^= {first.id, second.id}

    def _post_select(self, result: Value, qubit: Qubit) -> None:
        bit = int(result == Result.ONE)
        if abs(1 - bit - self._register.probability_of_one(qubit.id)) < IMPOSSIBLE:
            reason = f"the outcome {show(result)} is impossible"
            raise Fault(MisusedIntrinsic, "PostSelectZ", reason)
        self._register.select(qubit.id, bit)

    def _clear_target(self, qubit: Qubit) -> None:
        """Reset `qubit` by a measurement in the X basis, which for |0⟩ would change nothing."""
        if not self._register.is_surely_zero(qubit.id):
            self._register.apply(gates.H, qubit.id)
            self._register.reset(qubit.id)

    def _apply_matrix(self, matrix: list[list[Value]], qubits: list[Qubit]) -> None:
        import numpy as np

        rows = [[complex(*entry) for entry in row] for row in matrix]
        array = np.array(rows)
        if not np.allclose(array @ array.conj().T, np.eye(len(rows)), atol=1e-8):
            raise Fault(MisusedIntrinsic, "ApplyUnitary", "the matrix is not unitary")
        ids = distinct_ids(qubits)
        if self._channel.lost.isdisjoint(ids):
            self._register.apply_matrix(rows, ids)
            self._just_measured.difference_update(ids)

    def _replace_values(self, values: list[int], images: list[int], qubits: list[Qubit]) -> None:
        if min(images) < 0:
            reason = f"the function must not be negative, and gave {show(min(images))}"
            raise Fault(MisusedIntrinsic, "ApplyClassicalFunction", reason)
        ids = distinct_ids(qubits)
        self._register.replace_values(ids, dict(zip(values, images, strict=True)))
        self._just_measured.difference_update(ids)

    def _draw_int(self, low: int, high: int) -> int:
        if not low <= high:
            raise _empty_range(low, high)
        if self._shots.alone:
            return uniform_int(low, high, self._shots.random)
        return self._shots.each_draws(lambda: uniform_int(low, high, self._shots.random))

    def _draw_double(self, low: float, high: float) -> float:
        if not low <= high:
            raise _empty_range(low, high)
        if self._shots.alone:
            return self._shots.random.uniform(low, high)
        return self._shots.each_draws(lambda: self._shots.random.uniform(low, high))

    def _message(self, text: str) -> Value:
        if self.tell:
            self.tell(text)
        return ()

    def _dump_matrix(self, qubits: list[Qubit]) -> None:
        self._dump(distinct_ids(qubits), lambda state, width: dumps.matrix_text(state, width // 2))

    def _dump(self, ids: Sequence[int], text: Callable[[Amplitudes, int], str]) -> None:
        # Every run must split where the first did, though only the first prints.
        self._register.settle()
        if not self.tell:
            return
        others = sorted(set(self._live_ids()).difference(ids))
        factors = dumps.without_bystanders(self._register.factors([*ids, *others]), len(others))
        whole = self._shots.simulation.multiplied_out(factors, len(ids) + len(others))
        state = dumps.leading_factor(whole, len(others))
        if state is None:
            raise Fault(MisusedIntrinsic, "DumpRegister", "the qubits are entangled with others")
        self.tell(text(state, len(ids)))


def _empty_range(low: float, high: float) -> Fault:
    return Fault(InvalidOperand, "the range of a draw", f"empty: {show(low)} to {show(high)}")
