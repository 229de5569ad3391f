"""`StartCountingOperation` and its kin. They count what the evaluator does, on any machine."""

from collections.abc import Callable
from typing import TypeAlias

from qsharp_core.evaluate.errors import Fault, MisusedIntrinsic
from qsharp_core.evaluate.values import Closure, Value
from qsharp_core.terms import Lam, Specialized
from qsharp_core.types import Functors

Form: TypeAlias = tuple[Lam | Specialized, Functors]
"""One specialization of a callable, at whatever types."""


class Counters:
    def __init__(self) -> None:
        self.calls: dict[Form, int] = {}
        self.on_start: Callable[[Form], None] = lambda form: None
        """Told of a form before its calls are counted, so that no other form pays for counting."""
        self.qubits: set[int] | None = None
        """While qubits are being counted, the ids that have been allocated."""
        self.intrinsics: dict[str, Callable[..., Value]] = {
            "StartCountingOperation": self._start_calls,
            "StartCountingFunction": self._start_calls,
            "StopCountingOperation": self._stop_calls,
            "StopCountingFunction": self._stop_calls,
            "StartCountingQubits": self._start_qubits,
            "StopCountingQubits": self._stop_qubits,
        }

    def clear(self) -> None:
        self.calls.clear()
        self.qubits = None

    def _start_calls(self, closure: Closure) -> Value:
        form = closure.routine.term, closure.functors
        if form in self.calls:
            raise Fault(MisusedIntrinsic, "StartCounting", "the callable is already being counted")
        self.on_start(form)
        self.calls[form] = 0
        return ()

    def _stop_calls(self, closure: Closure) -> int:
        count = self.calls.pop((closure.routine.term, closure.functors), None)
        if count is None:
            raise Fault(MisusedIntrinsic, "StopCounting", "the callable is not being counted")
        return count

    def _start_qubits(self) -> Value:
        if self.qubits is not None:
            raise Fault(MisusedIntrinsic, "StartCountingQubits", "qubits are already being counted")
        self.qubits = set()
        return ()

    def _stop_qubits(self) -> int:
        if self.qubits is None:
            raise Fault(MisusedIntrinsic, "StopCountingQubits", "qubits are not being counted")
        count, self.qubits = len(self.qubits), None
        return count
