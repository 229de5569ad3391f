"""Walk a residual that has no jumps left, and append each instruction to a circuit.

A register that is written once, from values that cannot change, stands for its expression, so that
a condition reads `c[0] && c[1]`. Any other `Bool` is a bit of the classical register `b`, since Aer
has no Boolean variables, and any other number is a variable of the circuit.
"""

from collections import Counter

from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit.classical import expr

from qsharp_core.backends.circuit import expressions
from qsharp_core.backends.circuit.errors import NoSuchOperation
from qsharp_core.backends.circuit.gates import gate_operation, intrinsic_operation
from qsharp_core.backends.circuit.jumps import without_jumps
from qsharp_core.diagnostics import Rejected
from qsharp_core.partial.residual import (
    Assign,
    Body,
    Compute,
    ExternCall,
    Fail,
    Gate,
    If,
    Instruction,
    Leave,
    Loop,
    Measure,
    Operand,
    QubitId,
    Register,
    Reset,
    Residual,
    instructions,
)
from qsharp_core.types import Base

_LARGEST = 16
"""The most operations that an expression may have before it is stored in a variable."""


class CircuitBuilder:
    def __init__(self, residual: Residual) -> None:
        self._body = without_jumps(residual.body, residual.site)
        self._circuit = QuantumCircuit(name=residual.name)
        if residual.qubits:
            self._circuit.add_register(QuantumRegister(residual.qubits, "q"))
        self._values: dict[Register, expr.Expr] = {}
        self._failed = ClassicalRegister(1, "failed")
        everything = list(instructions(self._body))
        self._declare_bits(everything)
        writes = [each for each in everything if isinstance(each, Assign | Compute)]
        self._variables = self._declare_variables(writes)

    def build(self) -> QuantumCircuit:
        self._append(self._body)
        return self._circuit

    def _declare_bits(self, everything: list[Instruction]) -> None:
        results: list[Register] = []
        for each in everything:
            if isinstance(each, Measure | ExternCall):
                results += [each.result] if isinstance(each, Measure) else each.results
        self._add_bits("c", results)
        if any(isinstance(each, Fail) for each in everything):
            self._circuit.add_register(self._failed)

    def _declare_variables(self, writes: list[Assign | Compute]) -> set[Register]:
        counts: Counter[Operand] = Counter(each.target for each in writes)
        sizes: dict[Operand, int] = {}
        stored: dict[Register, None] = {}
        for each in writes:
            operands = each.operands if isinstance(each, Compute) else (each.value,)
            size = 1 + sum(sizes.get(operand, 0) for operand in operands)
            if size <= _LARGEST and all(counts[one] <= 1 for one in (each.target, *operands)):
                sizes[each.target] = size
            else:
                stored[each.target] = None
        self._add_bits("b", [each for each in stored if each.type is Base.BOOL])
        numbers = [each for each in stored if each.type is not Base.BOOL]
        for index, number in enumerate(numbers):
            self._values[number] = expr.Var.new(f"v{index}", expressions.TYPES[number.type])
            self._circuit.add_uninitialized_var(self._values[number])
        return set(stored)

    def _add_bits(self, name: str, registers: list[Register]) -> None:
        if registers:
            bits = ClassicalRegister(len(registers), name)
            self._circuit.add_register(bits)
            self._values.update(zip(registers, map(expr.lift, bits), strict=True))

    def _append(self, body: Body) -> None:
        circuit = self._circuit
        for instruction in body:
            match instruction:
                case Gate(_, _, targets, controls):
                    circuit.append(gate_operation(instruction), controls + targets, copy=False)
                case Measure(qubit, result, reset):
                    circuit.measure(qubit, self._values[result].var)
                    if reset:
                        circuit.reset(qubit)
                case Reset(qubit):
                    circuit.reset(qubit)
                case ExternCall(_, _, arguments, results):
                    qubits = [each.id for each in arguments if isinstance(each, QubitId)]
                    bits = [self._values[each].var for each in results]
                    circuit.append(intrinsic_operation(instruction), qubits, bits)
                case Assign(target, value):
                    self._write(target, self._value(value))
                case Compute(target, primitive, operands):
                    computed = expressions.apply(primitive, list(map(self._value, operands)))
                    if computed is None:
                        raise Rejected(NoSuchOperation(target.site.span))
                    self._write(target, computed)
                case If(test, then, otherwise):
                    self._if(self._values[test], then, otherwise)
                case Loop(inner):
                    with circuit.while_loop(expr.lift(True)):
                        self._append(inner)
                case Leave():
                    circuit.break_loop()
                case Fail():
                    self._store(self._failed[0], True)
                case _:
                    raise AssertionError(f"not evaluated for a circuit: {instruction!r}")

    def _if(self, test: expr.Expr, then: Body, otherwise: Body) -> None:
        if not then:
            test, then, otherwise = expr.logic_not(test), otherwise, then
        if not then:
            return
        with self._circuit.if_test(_condition(test)) as else_:
            self._append(then)
        if otherwise:
            with else_:
                self._append(otherwise)

    def _value(self, operand: Operand) -> expr.Expr:
        if isinstance(operand, Register):
            return self._values[operand]
        return expressions.constant(operand)

    def _write(self, target: Register, value: expr.Expr) -> None:
        if target in self._variables:
            self._store(self._values[target], value)
        else:
            self._values[target] = value

    def _store(self, place: object, value: object) -> None:
        # Aer gives wrong results after a branch that spans no qubit, so a store claims one.
        self._circuit.noop(*self._circuit.qubits[:1])
        self._circuit.store(place, value)


def _condition(test: expr.Expr) -> object:
    """A test of one bit in the form that every backend takes, and that is drawn on its wire."""
    inner, wanted = test, True
    while isinstance(inner, expr.Unary) and inner.op is expr.Unary.Op.LOGIC_NOT:
        inner, wanted = inner.operand, not wanted
    if isinstance(inner, expr.Var) and not inner.standalone:
        return inner.var, wanted
    return inner if wanted else expr.logic_not(inner)
