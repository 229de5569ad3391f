"""The entry point's value, as the records that a shot reports.

A label is the record's number and its path in the value: `3_t1a0r` is the fourth record, a Result,
and item 0 of the array that is item 1 of the tuple. QIR has no record for a `String`, a `BigInt` or
a `Range`. Those are always constants, so each is an empty tuple whose label ends in its text.
"""

from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import quote

from attrs import evolve

from qsharp_core.constants import PAULI_CODES, Pauli, Result
from qsharp_core.evaluate.values import show
from qsharp_core.gates import Unitary
from qsharp_core.partial.residual import (
    Body,
    Gate,
    Group,
    If,
    Instruction,
    Invoke,
    Leaf,
    Measure,
    Operand,
    Output,
    QuantumBlock,
    Register,
    Residual,
)
from qsharp_core.types import Base

LABELING_SCHEMA = "qsc_paths"

_KINDS = {Base.RESULT: "result", Base.BOOL: "bool", Base.INT: "int", Base.DOUBLE: "double"}
_TEXTS = {Base.STRING: "s", Base.BIGINT: "l", Base.RANGE: "g"}


class OutputRecord(NamedTuple):
    kind: str
    """As in `__quantum__rt__<kind>_record_output`."""
    value: Operand
    label: str


def records(output: Output) -> Iterator[OutputRecord]:
    """In the order of the value, with each tuple or array before its items."""
    for number, (kind, value, path) in enumerate(_records(output, "")):
        yield OutputRecord(kind, value, f"{number}_{path}")


def _records(output: Output, path: str) -> Iterator[OutputRecord]:
    if isinstance(output, Group):
        kind = "array" if output.is_array else "tuple"
        yield OutputRecord(kind, len(output.items), path + kind[0])
        for index, item in enumerate(output.items):
            yield from _records(item, f"{path}{kind[0]}{index}")
    elif output.type in _TEXTS:
        assert not isinstance(output.value, Register)
        text = quote(show(output.value), safe="", errors="replace")
        yield OutputRecord("tuple", 0, f"{path}{_TEXTS[output.type]}={text}")
    else:
        value = PAULI_CODES.index(output.value) if isinstance(output.value, Pauli) else output.value
        assert isinstance(value, Operand)
        if output.type is Base.PAULI:
            yield OutputRecord("int", value, path + "p")
        else:
            yield OutputRecord(_KINDS[output.type], value, path + _KINDS[output.type][0])


def make_recordable(residual: Residual, *, in_blocks: bool) -> Residual:
    """Only a measurement can be recorded as a Result, so measure any other from a spare qubit."""
    spare = _Spare(residual, in_blocks)
    output = spare.output(residual.output)
    if not spare.body:
        return residual
    return evolve(
        residual,
        body=residual.body + spare.body,
        output=output,
        qubits=residual.qubits + 1,
        blocks=(*residual.blocks, *spare.blocks.values()),
    )


class _Spare:
    def __init__(self, residual: Residual, in_blocks: bool) -> None:
        self._qubit = residual.qubits
        self._site = residual.site
        self._in_blocks = in_blocks
        self._measured: dict[object, Register] = {}
        self.body: Body = []
        self.blocks: dict[str, QuantumBlock] = {}

    def output(self, output: Output) -> Output:
        if isinstance(output, Group):
            return Group(output.is_array, tuple(map(self.output, output.items)))
        value = output.value
        is_measured = isinstance(value, Register) and value.type is Base.RESULT
        if output.type is not Base.RESULT or is_measured:
            return output
        if value not in self._measured:
            if isinstance(value, Register):
                self.body.append(If(value, [self._flip()], [], self._site))
            elif value is Result.ONE:
                self.body.append(self._flip())
            self._measured[value] = Register(Base.RESULT, self._site)
            self.body.append(self._measure(self._measured[value]))
        return Leaf(Base.RESULT, self._measured[value])

    def _flip(self) -> Instruction:
        return self._wrapped("output.flip", Gate(Unitary.X, None, (self._qubit,), ()), ())

    def _measure(self, result: Register) -> Instruction:
        return self._wrapped("output.measure", Measure(self._qubit, result, True), (result,))

    def _wrapped(self, name: str, step: Instruction, results: tuple[Register, ...]) -> Instruction:
        if not self._in_blocks:
            return step
        return Invoke(
            self.blocks.setdefault(name, QuantumBlock(name, (), results, [step])), (), results
        )
