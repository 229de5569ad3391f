"""The recording `Machine`: it writes down what it is asked to do, and its outcomes are unknown."""

from collections.abc import Iterator, Sequence

from qsharp_core import types
from qsharp_core.constants import Result, Unitary
from qsharp_core.diagnostics import Diagnostic
from qsharp_core.evaluate.errors import Fault
from qsharp_core.evaluate.values import Qubit, Value
from qsharp_core.modes.site import Site
from qsharp_core.partial import errors
from qsharp_core.partial import residual as r
from qsharp_core.partial.unknowns import Opaque, Outcome, Unknown, operand, unknown_in
from qsharp_core.terms import Extern, ExternKind
from qsharp_core.types import BOOL, DOUBLE, INT, RESULT, UNIT, Base, Product, Type

_ACT_ON_THE_STATE = frozenset({"ApplyMatrix", "PostSelectZ"})
"""The other intrinsics that yield nothing only watch a simulation or tune it, and leave no code."""

_new = tuple.__new__


class Recorder:
    """Qubits are released last first, so their ids are a stack."""

    def __init__(self, site: Site) -> None:
        self.body: r.Body = []
        self.site = site
        """The term that is being recorded, or the call of the compiled code that is running."""
        self.doubt = 0
        """Above zero if what is recorded now may be skipped or repeated at run time."""
        self.live = 0
        self.peak = 0
        self.measured = 0
        """A bit for each wire that may have been measured, and not reset since."""
        self.wires: dict[int, int] = {}
        """The wire of each id that `Relabel` has moved."""
        self.unwritten: dict[r.Register, Opaque] = {}
        """The registers that stand for what no instruction can compute."""

    def allocate(self, count: int) -> Sequence[int]:
        ids = range(self.live, self.live + count)
        self.live += count
        self.peak = max(self.peak, self.live)
        self._clean(ids)
        return ids

    def clean_free_qubits(self) -> None:
        """Do now the resets that reusing an id would need, so that what follows needs none."""
        self._clean(range(self.live, self.peak))

    def release(self, qubit: int) -> None:
        self.live = qubit

    def gate(
        self,
        unitary: Unitary,
        angle: float | Unknown | None,
        targets: tuple[int, ...],
        controls: tuple[int, ...],
    ) -> None:
        if self.wires:
            targets, controls = tuple(map(self._wire, targets)), tuple(map(self._wire, controls))
        parameter = angle.register if type(angle) is Unknown else angle
        self.body.append(_new(r.Gate, (unitary, parameter, targets, controls)))

    def measure(self, qubit: int, reset: bool) -> Outcome:
        wire, result = self._wire(qubit), r.Register(RESULT, self.site)
        self.body.append(r.Measure(wire, result, reset))
        self._mark(wire, measured=not reset)
        outcome: Outcome = self._value_in(result)
        return outcome

    def reset(self, qubit: int) -> None:
        wire = self._wire(qubit)
        self.body.append(r.Reset(wire))
        self._mark(wire, measured=False)

    def intrinsic(self, name: str, operands: tuple[Value, ...]) -> Value:
        if name in _ACT_ON_THE_STATE:
            raise Fault(errors.SimulatorOnly, name)
        if name == "SwapLabels":
            self._swap_labels(*(qubit.id for qubit in operands))
        return ()

    def extern(self, term: Extern, operands: tuple[Value, ...]) -> Value:
        arguments = tuple(self._arguments(term, operands))
        results: list[r.Register] = []
        call_at = len(self.body)
        value = self._returned(term, term.type, results)
        self.body.insert(call_at, r.Call(term.name, term.kind, arguments, tuple(results)))
        if term.kind in (ExternKind.MEASUREMENT, ExternKind.RESET):
            for argument in arguments:
                if isinstance(argument, r.QubitId):
                    self._mark(argument.id, measured=term.kind is ExternKind.MEASUREMENT)
        return value

    def opaque(self, type_: Type, error: Diagnostic, site: Site) -> Value:
        """A value that no instruction computes, and that earns `error` if the program needs it."""
        cause = Opaque(error, site)
        if type_ is UNIT:
            return ()
        if isinstance(type_, Product):
            return tuple(self.opaque(item, error, site) for item in type_.items)
        if type_ is RESULT:
            return Outcome(self.opaque(BOOL, error, site))
        if not isinstance(type_, Base) or type_ not in (BOOL, INT, DOUBLE):
            return cause
        register = r.Register(type_, site)
        self.unwritten[register] = cause
        return unknown_in(register)

    def _clean(self, ids: range) -> None:
        """A qubit may be released just after a measurement, and then it is not in |0⟩."""
        if self.measured:
            for qubit in ids:
                if self.measured >> self._wire(qubit) & 1:
                    self.reset(qubit)

    def _wire(self, qubit: int) -> int:
        return self.wires.get(qubit, qubit)

    def _mark(self, wire: int, measured: bool) -> None:
        if measured:
            self.measured |= 1 << wire
        elif self.measured:
            self.measured &= ~(1 << wire)

    def _swap_labels(self, first: int, second: int) -> None:
        """Wires are constants, so only a swap that is sure to happen once can be free."""
        a, b = self._wire(first), self._wire(second)
        if not self.doubt:
            self.wires = self.wires | {first: b, second: a}
        elif a != b:
            self.body.append(r.Gate(Unitary.SWAP, None, (a, b), ()))
            if (self.measured >> a | self.measured >> b) & 1:
                self.measured |= 1 << a | 1 << b

    def _value_in(self, register: r.Register) -> Value:
        """A result is read at once, so that later code need not ask whether it has been."""
        if register.type is not RESULT:
            return unknown_in(register)
        bit = r.Register(BOOL, self.site)
        self.body.append(r.Compute(bit, r.Primitive.READ, (register,)))
        return Outcome(unknown_in(bit), register)

    def _arguments(self, term: Extern, value: Value) -> Iterator[r.Operand | r.QubitId]:
        match value:
            case tuple():
                for item in value:
                    yield from self._arguments(term, item)
            case Qubit():
                yield r.QubitId(self._wire(value.id))
            case Outcome():
                yield value.is_one.register
            case Result():
                yield value is Result.ONE
            case Unknown() | int() | float():
                yield operand(value)
            case _:
                what = "an array" if isinstance(value, list) else "this kind of value"
                raise Fault(errors.UnsupportedSignature, term.name, what)

    def _returned(self, term: Extern, type_: Type, results: list[r.Register]) -> Value:
        match type_:
            case types.UNIT:
                return ()
            case Product(items):
                return tuple(self._returned(term, item, results) for item in items)
            case types.BOOL | types.INT | types.DOUBLE | types.RESULT:
                results.append(r.Register(type_, self.site))
                return self._value_in(results[-1])
            case _:
                raise Fault(errors.UnsupportedSignature, term.name, "this kind of value")
