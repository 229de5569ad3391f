"""The recording `Machine`: it writes down what it is asked to do, and its outcomes are unknown."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from math import inf
from typing import NamedTuple

from qsharp_core import types
from qsharp_core.constants import Result
from qsharp_core.diagnostics import Diagnostic
from qsharp_core.evaluate.errors import Fault
from qsharp_core.evaluate.values import Qubit, Value
from qsharp_core.gates import Unitary
from qsharp_core.intrinsics import INTRINSICS, IntrinsicKind
from qsharp_core.modes.site import TermSite
from qsharp_core.partial import errors
from qsharp_core.partial import residual as r
from qsharp_core.partial.pool import Pool
from qsharp_core.partial.unknowns import (
    IndexedQubit,
    Opaque,
    Unknown,
    UnknownResult,
    operand,
    unknown_in,
)
from qsharp_core.terms import Extern, ExternKind
from qsharp_core.types import BOOL, DOUBLE, INT, RESULT, UNIT, Base, Product, Type

_new = tuple.__new__


class RecorderState(NamedTuple):
    """What a `Recorder` must be given back when a trial is undone."""

    conditions: int
    size: int
    pool: Pool
    wires: dict[int, int]


class Recorder:
    """Appends to `body`. A program names a qubit by its id, and an instruction by its wire.

    The two are the same number unless `Relabel` has moved the qubit.
    """

    def __init__(self, site: TermSite, follows_loss: bool) -> None:
        self.body: r.Body = []
        self.site = site
        """The term that is being recorded, or the call of the compiled code that is running."""
        self.conditions = 0
        """How many run-time branches, loops and earlier jumps decide whether the code that is
        recorded now runs. With none, it runs exactly once."""
        self.size = 0
        """About how many instructions have been recorded, at any depth."""
        self.pool = Pool()
        self.peak = 0
        self.measured = 0
        """A bit for each wire that may have been measured, and not reset since."""
        self.wires: dict[int, int] = {}
        """The wire of each id that `Relabel` has moved."""
        self.unwritten: dict[r.Register, Opaque] = {}
        """The registers that stand for what no instruction can compute."""
        self._follows_loss = follows_loss
        self._largest_size: float = inf
        self._aliases = 0

    def snapshot(self) -> RecorderState:
        return RecorderState(self.conditions, self.size, self.pool, self.wires)

    def restore(self, snapshot: RecorderState) -> None:
        self.conditions, self.size, self.pool, self.wires = snapshot

    @contextmanager
    def at_most(self, instructions: float) -> Iterator[None]:
        """Raise `TooLarge` as soon as more than so many further instructions are recorded."""
        outer, self._largest_size = self._largest_size, self.size + instructions
        try:
            yield
        finally:
            self._largest_size = outer

    def grow(self, instructions: int = 1) -> None:
        self.require_room(instructions)
        self.size += instructions

    def require_room(self, instructions: int) -> None:
        if self.size + instructions > self._largest_size:
            raise errors.TooLarge

    def emit(self, instruction: r.Instruction) -> None:
        self.body.append(instruction)
        self.grow()

    def allocate(self, count: int) -> Sequence[int]:
        self.pool, ids = self.pool.take(count)
        self.peak = max(self.peak, self.pool.top)
        self._clean(ids)
        return ids

    def clean_free_qubits(self) -> None:
        """Do now the resets that reusing an id would need, so that what follows needs none."""
        self._clean([*sorted(self.pool.gaps), *range(self.pool.top, self.peak)])

    def release(self, qubit: int) -> None:
        self.pool = self.pool.give_back(qubit)

    def select(self, wire: Unknown) -> IndexedQubit:
        """The qubit on a wire whose number is computed at run time."""
        self._aliases += 1
        self.emit(r.SelectQubit(-self._aliases, wire.register))
        return IndexedQubit(-self._aliases, wire)

    def wire_of(self, qubit: Qubit) -> Unknown | int:
        return qubit.wire if isinstance(qubit, IndexedQubit) else self._wire(qubit.id)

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
        self.size += 1  # This is `grow`, written out since a program can have millions of gates.
        if self.size > self._largest_size:
            raise errors.TooLarge

    def measure(self, qubit: int, reset: bool) -> UnknownResult:
        wire, result = self._wire(qubit), r.Register(RESULT, self.site)
        self.emit(r.Measure(wire, result, reset))
        self._mark(wire, measured=not reset)
        outcome: UnknownResult = self._value_in(result)
        return outcome

    def reset(self, qubit: int) -> None:
        wire = self._wire(qubit)
        self.emit(r.Reset(wire))
        self._mark(wire, measured=False)

    def intrinsic(self, name: str, operands: tuple[Value, ...]) -> Value:
        kind = INTRINSICS[name].kind
        if kind is IntrinsicKind.CHANGES_STATE:
            raise Fault(errors.SimulatorOnly, name)
        if kind is IntrinsicKind.RELABEL:
            self._swap_labels(*(qubit.id for qubit in operands))
        return ()

    def extern(self, term: Extern, operands: tuple[Value, ...]) -> Value:
        arguments = tuple(self._arguments(term, operands))
        results: list[r.Register] = []
        call_at = len(self.body)
        value = self._returned(term, term.type, results)
        call = r.ExternCall(term.name, term.kind, arguments, tuple(results), term.noise)
        self.body.insert(call_at, call)
        self.grow()
        if term.kind in (ExternKind.MEASUREMENT, ExternKind.RESET):
            for argument in arguments:
                if isinstance(argument, r.QubitId):
                    self._mark(argument.id, measured=term.kind is ExternKind.MEASUREMENT)
        return value

    def opaque(self, type_: Type, error: Diagnostic, site: TermSite) -> Value:
        """A value that no instruction computes, and that earns `error` if the program needs it."""
        cause = Opaque(error, site)
        if type_ is UNIT:
            return ()
        if isinstance(type_, Product):
            return tuple(self.opaque(item, error, site) for item in type_.items)
        if type_ is RESULT:
            return UnknownResult(self.opaque(BOOL, error, site))
        if not isinstance(type_, Base) or type_ not in (BOOL, INT, DOUBLE):
            return cause
        register = r.Register(type_, site)
        self.unwritten[register] = cause
        return unknown_in(register)

    def _clean(self, ids: Sequence[int]) -> None:
        """A qubit may be released just after a measurement, and then it is not in |0⟩."""
        if self.measured:
            for qubit in ids:
                if self.measured >> self._wire(qubit) & 1:
                    self.reset(qubit)

    def _wire(self, qubit: int) -> int:
        return self.wires.get(qubit, qubit)

    def _mark(self, wire: int, measured: bool) -> None:
        if wire < 0:
            # An alias may stand for any qubit that is in use, and is not sure to be any one.
            if measured:
                self.measured |= (1 << (self.peak if self.wires else self.pool.top)) - 1
        elif measured:
            self.measured |= 1 << wire
        elif self.measured:
            self.measured &= ~(1 << wire)

    def _swap_labels(self, first: int, second: int) -> None:
        """A swap is free only if it is sure to happen once, as a wire cannot change later."""
        a, b = self._wire(first), self._wire(second)
        if not self.conditions:
            self.wires = self.wires | {first: b, second: a}
        elif a != b:
            self.emit(r.Gate(Unitary.SWAP, None, (a, b), ()))
            if any(self.measured >> wire & 1 if wire >= 0 else self.measured for wire in (a, b)):
                self._mark(a, measured=True)
                self._mark(b, measured=True)

    def _value_in(self, register: r.Register) -> Value:
        """A result is read at once, so that later code need not ask whether it has been."""
        if register.type is not RESULT:
            return unknown_in(register)
        is_lost = self._follows_loss and self._read(r.Primitive.READ_LOSS, register)
        return UnknownResult(self._read(r.Primitive.READ, register), register, is_lost)

    def _read(self, primitive: r.Primitive, result: r.Register) -> Unknown:
        bit = r.Register(BOOL, self.site)
        self.body.append(r.Compute(bit, primitive, (result,)))
        return unknown_in(bit)

    def _arguments(self, term: Extern, value: Value) -> Iterator[r.Operand | r.QubitId]:
        match value:
            case tuple():
                for item in value:
                    yield from self._arguments(term, item)
            case Qubit():
                yield r.QubitId(self._wire(value.id))
            case UnknownResult():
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
