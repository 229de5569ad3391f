"""The exact distribution of a Qiskit circuit with control flow, which Aer cannot always run."""

import operator
from collections import Counter

import numpy as np
from qiskit.circuit.classical import expr, types
from qiskit.quantum_info import Statevector

_OPERATORS = {
    "BIT_AND": operator.and_,
    "BIT_OR": operator.or_,
    "BIT_XOR": operator.xor,
    "LOGIC_AND": operator.and_,
    "LOGIC_OR": operator.or_,
    "EQUAL": operator.eq,
    "NOT_EQUAL": operator.ne,
    "LESS": operator.lt,
    "LESS_EQUAL": operator.le,
    "GREATER": operator.gt,
    "GREATER_EQUAL": operator.ge,
    "SHIFT_LEFT": operator.lshift,
    "SHIFT_RIGHT": operator.rshift,
    "ADD": operator.add,
    "SUB": operator.sub,
    "MUL": operator.mul,
    "DIV": lambda a, b: a / b if isinstance(a, float) else a // b,
    "BIT_NOT": lambda a: not a if isinstance(a, bool) else ~a,
    "LOGIC_NOT": operator.not_,
}


def evaluate(node, memory):
    if isinstance(node, expr.Var):
        return memory.get(node.var, False)
    if isinstance(node, expr.Value):
        value = node.value
    elif isinstance(node, expr.Cast):
        value = evaluate(node.operand, memory)
    else:
        parts = [node.operand] if isinstance(node, expr.Unary) else [node.left, node.right]
        name = node.op.name
        value = _OPERATORS[name](*(evaluate(part, memory) for part in parts))
    if node.type.kind is types.Uint:
        return int(value) % 2**node.type.width
    return bool(value) if node.type.kind is types.Bool else float(value)


def distribution(circuit, show):
    """The probability of each `show(memory)`, where `memory` gives the value of each bit."""
    found = Counter()
    start = Statevector.from_int(0, 2**circuit.num_qubits)
    for _, state, memory in _run(circuit, circuit, start, {}):
        found[show(memory)] += np.vdot(state.data, state.data).real
    return found


def _run(whole, block, state, memory):
    """Blocks from Qiskit's builder interface share their bits with the `whole` circuit."""
    paths = [(False, state, memory)]
    for step in block.data:
        paths = [new for p in paths for new in ([p] if p[0] else _step(whole, step, *p[1:]))]
    return paths


def _step(whole, step, state, memory):
    operation = step.operation
    qubits = [whole.find_bit(qubit).index for qubit in step.qubits]
    if operation.name in ("measure", "reset"):
        for bit in (0, 1):
            projector = np.zeros((2, 2))
            projector[bit if step.clbits else 0, bit] = 1
            part = state.evolve(projector, qubits)
            if np.vdot(part.data, part.data).real > 1e-12:
                yield False, part, memory | dict.fromkeys(step.clbits, bool(bit))
    elif operation.name == "store":
        yield False, state, memory | {operation.lvalue.var: evaluate(operation.rvalue, memory)}
    elif operation.name == "if_else":
        test = operation.condition
        holds = memory[test[0]] == test[1] if isinstance(test, tuple) else evaluate(test, memory)
        block = operation.params[0 if holds else 1]
        yield from [(False, state, memory)] if block is None else _run(whole, block, state, memory)
    elif operation.name == "while_loop":
        assert evaluate(operation.condition, memory)
        for broke, *rest in _run(whole, operation.blocks[0], state, memory):
            yield from [(False, *rest)] if broke else _step(whole, step, *rest)
    elif operation.name == "break_loop":
        yield True, state, memory
    else:
        yield False, state.evolve(operation, qubits) if qubits else state, memory
