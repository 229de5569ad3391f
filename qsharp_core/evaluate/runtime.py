"""What translated code calls to act: the machine, behind the guard and the limits."""

from collections.abc import Callable, Sequence
from typing import NoReturn

from qsharp_core.constants import Unitary
from qsharp_core.evaluate import errors
from qsharp_core.evaluate.counters import Counters
from qsharp_core.evaluate.errors import Fault
from qsharp_core.evaluate.guard import distinct_ids
from qsharp_core.evaluate.machine import Machine
from qsharp_core.evaluate.values import Qubit, Value, qubits_in
from qsharp_core.limits import Limits
from qsharp_core.source import Span
from qsharp_core.terms import Extern

CLASSICAL_STEP = 0.25
"""What a step that only computes counts for against `Limits.unroll`, as it leaves no gates."""


class Runtime:
    def __init__(self, machine: Machine, limits: Limits, *, unrolling: bool) -> None:
        self.machine = machine
        self.limits = limits
        self.unrolling = unrolling
        self.counters = Counters()
        self.intrinsics: dict[str, Callable[..., Value]] = {
            **self.counters.intrinsics,
            "__quantum__rt__qubit_allocate": lambda: self.allocate(1, None)[0],
            "__quantum__rt__qubit_release": self._release_by_hand,
        }
        """Those of the library that are the same on every machine."""
        self._steps_left: float = limits.unroll

    def allocate(self, count: int, span: Span | None) -> list[Qubit]:
        if count < 0:
            raise Fault(errors.InvalidOperand, "the size of a register", f"negative: {count}")
        if count > self.limits.qubits:
            self.exceed("qubits")
        ids = self.machine.allocate(count)
        if ids and max(ids) >= self.limits.qubits:
            self.exceed("qubits")
        self.counters.allocated(ids)
        return [Qubit(id_, span) for id_ in ids]

    def release(self, qubits: Sequence[Qubit], borrowed: bool = False) -> None:
        """A borrowed qubit is really a fresh one, so a simulator takes it back in any state."""
        for qubit in reversed(qubits):
            if borrowed and not self.unrolling:
                self.machine.reset(qubit.id)
            self.machine.release(qubit.id)
            qubit.retire()

    def _release_by_hand(self, qubit: Qubit) -> Value:
        self.release([qubit])
        return ()

    def joint_gate(
        self,
        unitary: Unitary,
        angle: float | None,
        controls: Sequence[Qubit],
        *targets: Qubit,
    ) -> None:
        """A gate on any number of qubits, which no machine is ever given twice."""
        if len(controls) == 1 == len(targets) and controls[0] is not targets[0]:
            self.machine.gate(unitary, angle, (targets[0].id,), (controls[0].id,))
        else:
            ids = distinct_ids([*controls, *targets])
            self.machine.gate(unitary, angle, ids[len(controls) :], ids[: len(controls)])

    def intrinsic(self, name: str) -> Callable[..., Value]:
        """The library's intrinsic called `name`, where it does more than compute."""
        provided = self.machine.intrinsic
        return self.intrinsics.get(name) or (lambda *operands: provided(name, operands))

    def extern(self, term: Extern, *operands: Value) -> Value:
        distinct_ids(list(qubits_in(operands)))
        return self.machine.extern(term, operands)

    def spend(self, steps: float) -> None:
        self._steps_left -= steps
        if self._steps_left < 0:
            self.exceed("unroll")

    def spend_on_each(self, items: Sequence[Value], steps: float) -> Sequence[Value]:
        """Pay for a whole loop before it starts."""
        self.spend(len(items[: 2**62] if isinstance(items, range) else items) * steps)
        return items

    def exceed(self, limit: str) -> NoReturn:
        raise self.limit_fault(limit)

    def limit_fault(self, limit: str) -> Fault:
        return Fault(lambda span: self.limits.exceeded(limit, span).diagnostics[0])


def fail(reason: str) -> NoReturn:
    raise Fault(errors.ProgramFailed, reason)
