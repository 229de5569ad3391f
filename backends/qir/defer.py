"""Move every measurement to the end, as the Base profile demands, and keep the distribution.

A measured wire is frozen. It can still control a gate or take a diagonal one, since those commute
with the measurement. Before anything else, a `cx` copies its bit to a fresh wire, where the qubit
lives on. A reset just abandons the wire, and the qubit gets a fresh one when it is next used.
"""

from attrs import evolve

from qsharp_core.backends.qir.decompose import controlled_x
from qsharp_core.backends.qir.errors import ReusedAfterCustomMeasurement
from qsharp_core.backends.qir.wires import qubits_of, rewired
from qsharp_core.diagnostics import Rejected
from qsharp_core.gates import GATES
from qsharp_core.partial.residual import (
    Body,
    ExternCall,
    Gate,
    Group,
    Instruction,
    Leaf,
    Measure,
    Output,
    Quantum,
    Register,
    Reset,
    Residual,
)
from qsharp_core.terms import ExternKind


def defer_measurements(residual: Residual) -> Residual:
    """A residual of native gates, as all its gates and then one measurement for a wire at most."""
    if measurement := reused_after_custom_measurement(residual):
        site = measurement.results[0].site
        raise Rejected(ReusedAfterCustomMeasurement((site.caller or site).span, measurement.name))
    deferral = _Deferral(residual.qubits)
    deferral.run(residual.body)
    return evolve(
        residual,
        body=deferral.gates + deferral.measurements,
        output=deferral.output(residual.output),
        qubits=deferral.width,
    )


def reused_after_custom_measurement(residual: Residual) -> ExternCall | None:
    """A user's measurement that cannot be deferred: its basis is unknown, so no `cx` copies it."""
    measured: dict[int, ExternCall] = {}
    for each in residual.body:
        if (measured or type(each) is ExternCall) and isinstance(each, Quantum):
            for qubit in qubits_of(each):
                if (earlier := measured.pop(qubit, None)) and not _resets(each):
                    return earlier
                if isinstance(each, ExternCall) and each.results:
                    measured[qubit] = each
    return None


def measures(instruction: Instruction) -> bool:
    return isinstance(instruction, Measure) or (
        isinstance(instruction, ExternCall) and bool(instruction.results)
    )


def _resets(instruction: Quantum) -> bool:
    if isinstance(instruction, ExternCall):
        return instruction.kind is ExternKind.RESET
    return isinstance(instruction, Reset)


class _Deferral:
    def __init__(self, qubits: int) -> None:
        self.gates: Body = []
        self.measurements: Body = []
        self.width = qubits
        self._touched: set[int] = set()
        """The qubits that have been used since the start, or since their last reset."""
        self._abandoned: set[int] = set()
        """The qubits that are in |0⟩ and have no wire."""
        self._moved: dict[int, int] = {}
        self._outcomes: dict[int, Register] = {}
        """The result of each qubit whose wire is frozen."""
        self._same: dict[Register, Register] = {}
        """Results that can only repeat an earlier one."""

    def run(self, body: Body) -> None:
        disturbed = False
        for each in body:
            if type(each) is Gate and not disturbed:
                self.gates.append(each)
                self._touched.update(each.targets)
            else:
                assert isinstance(each, Quantum)
                disturbed = True
                self._step(each)

    def output(self, output: Output) -> Output:
        if isinstance(output, Group):
            return Group(output.is_array, tuple(map(self.output, output.items)))
        if isinstance(output.value, Register):
            return Leaf(output.type, self._same.get(output.value, output.value))
        return output

    def _step(self, instruction: Quantum) -> None:
        if _resets(instruction):
            for qubit in qubits_of(instruction):
                self._reset(qubit)
        elif isinstance(instruction, Measure):
            self._measure(instruction)
        elif isinstance(instruction, Gate):
            if not GATES[instruction.unitary].is_diagonal:
                self._thaw(instruction.targets)
            self.gates.append(rewired(instruction, self._wire))
        else:
            self._thaw(qubits_of(instruction))
            section = self.measurements if measures(instruction) else self.gates
            section.append(rewired(instruction, self._wire))

    def _measure(self, measure: Measure) -> None:
        qubit, result, reset = measure
        if qubit in self._outcomes:
            self._same[result] = self._outcomes[qubit]
        else:
            self._outcomes[qubit] = result
            self.measurements.append(Measure(self._wire(qubit), result, reset=False))
        if reset:
            self._reset(qubit)

    def _reset(self, qubit: int) -> None:
        if qubit in self._touched:
            self._touched.remove(qubit)
            self._abandoned.add(qubit)
            self._outcomes.pop(qubit, None)

    def _thaw(self, qubits: tuple[int, ...]) -> None:
        for qubit in qubits:
            if self._outcomes.pop(qubit, None):
                self.gates.append(controlled_x(self._wire(qubit), self._move(qubit)))

    def _wire(self, qubit: int) -> int:
        """The wire on which `qubit` is about to be used."""
        self._touched.add(qubit)
        if qubit in self._abandoned:
            self._abandoned.remove(qubit)
            return self._move(qubit)
        return self._moved.get(qubit, qubit)

    def _move(self, qubit: int) -> int:
        self._moved[qubit] = self.width
        self.width += 1
        return self._moved[qubit]
