"""What translated code calls to act: the machine, behind the guard and the limits."""

import sys
from collections.abc import Callable, Sequence
from typing import NoReturn

from qsharp_core.evaluate import errors
from qsharp_core.evaluate.counters import Counters
from qsharp_core.evaluate.errors import Fault
from qsharp_core.evaluate.guard import distinct_ids
from qsharp_core.evaluate.machine import Machine
from qsharp_core.evaluate.parallel import ParallelSections
from qsharp_core.evaluate.values import LOSS, Qubit, Value, qubits_in
from qsharp_core.gates import Unitary
from qsharp_core.limits import Limits
from qsharp_core.source import Span
from qsharp_core.terms import Extern

CLASSICAL_STEP = 0.25
"""What a step that only computes counts for against `Limits.unroll`, as it leaves no gates."""


class Runtime:
    """One machine, with the counts and budgets of the program that runs on it."""

    def __init__(self, machine: Machine, limits: Limits, *, unrolling: bool) -> None:
        self.machine = machine
        self.limits = limits
        self.unrolling = unrolling
        self.counters = Counters()
        self.parallel = ParallelSections()
        self.intrinsics: dict[str, Callable[..., Value]] = {
            **self.counters.intrinsics,
            "__quantum__rt__qubit_allocate": lambda: self.allocate_one(None),
            "__quantum__rt__qubit_release": self._release_by_hand,
            "__quantum__rt__read_loss": lambda result: result is LOSS,
        }
        """Those of the library that are the same on every machine."""
        self.steps_left: float = limits.unroll

    def allocate(self, count: int, span: Span | None) -> list[Qubit]:
        if count < 0:
            raise Fault(errors.InvalidOperand, "the size of a register", f"negative: {count}")
        if count > self.limits.qubits:
            self.exceed("qubits")
        if self.parallel:
            return [self.allocate_one(span) for _ in range(count)]
        ids = self.machine.allocate(count)
        if ids and max(ids) >= self.limits.qubits:
            self.exceed("qubits")
        if self.counters.qubits is not None:
            self.counters.qubits.update(ids)
        return [Qubit(id_, span) for id_ in ids]

    def allocate_one(self, span: Span | None) -> Qubit:
        """`allocate(1, span)[0]`, at half the cost, as many qubits live for only a gate or two."""
        if self.parallel and (reused := self.parallel.take()) is not None:
            self.machine.release(reused)
        (id_,) = self.machine.allocate(1)
        if id_ >= self.limits.qubits:
            self.exceed("qubits")
        if self.counters.qubits is not None:
            self.counters.qubits.add(id_)
        return Qubit(id_, span)

    def release(self, qubits: Sequence[Qubit], borrowed: bool = False) -> None:
        for qubit in reversed(qubits):
            self.release_one(qubit, borrowed)

    def release_one(self, qubit: Qubit, borrowed: bool = False) -> None:
        """A borrowed qubit is really a fresh one, so a simulator takes it back in any state."""
        if borrowed and not self.unrolling:
            self.machine.reset(qubit.id)
        if self.parallel:
            self.parallel.hold(qubit.id)
        else:
            self.machine.release(qubit.id)
        qubit.retire()

    def end_parallel(self) -> None:
        """Close the section that `parallel.begin` opened last."""
        for id_ in self.parallel.end():
            self.machine.release(id_)

    def _release_by_hand(self, qubit: Qubit) -> Value:
        self.release_one(qubit)
        return ()

    def joint_gate(
        self,
        unitary: Unitary,
        angle: float | None,
        controls: Sequence[Qubit],
        *targets: Qubit,
    ) -> None:
        """A gate on any number of qubits, which no machine is ever given twice."""
        if len(targets) == 1:
            # The commonest shapes are told apart by identity, which is quicker than a set.
            (target,), count = targets, len(controls)
            if count == 1 and controls[0] is not target:
                return self.machine.gate(unitary, angle, (target.id,), (controls[0].id,))
            if count == 2 and controls[0] is not controls[1] is not target is not controls[0]:
                pair = controls[0].id, controls[1].id
                return self.machine.gate(unitary, angle, (target.id,), pair)
        ids = distinct_ids([*controls, *targets])
        return self.machine.gate(unitary, angle, ids[len(controls) :], ids[: len(controls)])

    def intrinsic(self, name: str) -> Callable[..., Value]:
        """The library's intrinsic called `name`, where it does more than compute."""
        provided = self.machine.intrinsic
        return self.intrinsics.get(name) or (lambda *operands: provided(name, operands))

    def extern(self, term: Extern, *operands: Value) -> Value:
        distinct_ids(qubits_in(operands))
        return self.machine.extern(term, operands)

    def spend(self, steps: float) -> None:
        self.steps_left -= steps
        if self.steps_left < 0:
            self.exceed("unroll")

    def spend_on_each(self, items: Sequence[Value], steps: float) -> Sequence[Value]:
        """Pay for a whole loop before it starts."""
        # `len` overflows on a range of more than `sys.maxsize` integers.
        self.spend(len(items[: sys.maxsize] if isinstance(items, range) else items) * steps)
        return items

    def exceed(self, limit: str) -> NoReturn:
        raise self.limit_fault(limit)

    def limit_fault(self, limit: str) -> Fault:
        return Fault(lambda span: self.limits.exceeded(limit, span).diagnostics[0])


def fail(reason: str) -> NoReturn:
    raise Fault(errors.ProgramFailed, reason)
