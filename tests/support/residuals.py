"""Residual programs made without the front end, and their exact meaning."""

import operator
from collections import Counter
from functools import reduce
from math import fmod, trunc

import numpy as np

from qsharp_core import terms
from qsharp_core.constants import Result
from qsharp_core.gates import Unitary as U
from qsharp_core.modes.site import TermSite
from qsharp_core.partial.residual import (
    Assign,
    Capability,
    Compute,
    Fail,
    Gate,
    Group,
    If,
    Leaf,
    Leave,
    Loop,
    Measure,
    Register,
    Reset,
    Residual,
    Scope,
    instructions,
)
from qsharp_core.partial.residual import Primitive as P
from qsharp_core.source import Source, Span
from qsharp_core.types import Base
from support.matrices import gate_matrix
from support.qir_tools import FAILED, shown

SITE = TermSite(terms.Triv(type=Base.UNIT, span=Span(Source("test.qs", "()"), 0, 2)))


def register(kind):
    return Register(kind, SITE)


def program(body, qubits, *leaves, uses=Capability.NONE, blocks=()):
    """It returns the array of `leaves`, which may be bare registers."""
    items = tuple(Leaf(each.type, each) if isinstance(each, Register) else each for each in leaves)
    output = Group(True, items)
    return Residual("Main", body, output, qubits, uses, blocks=blocks, site=SITE)


def apply(gate, state):
    """`state` has one axis for each qubit, and may have more after those."""
    small = gate_matrix(gate.unitary, gate.angle)
    wires = gate.controls + gate.targets
    moved = np.moveaxis(state, wires, range(len(wires))).copy()
    rows = moved.reshape(2 ** len(wires), -1)
    rows[-len(small) :] = small @ rows[-len(small) :]
    return np.moveaxis(moved, range(len(wires)), wires)


def matrix(gates, qubits):
    start = np.eye(2**qubits, dtype=complex).reshape((2,) * qubits + (-1,))
    return reduce(lambda state, gate: apply(gate, state), gates, start).reshape(2**qubits, -1)


def _divide(a, b):
    return a / b if isinstance(a, float) else abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


MEANINGS = {P[name]: getattr(operator, name.lower()) for name in ("ADD", "SUB", "MUL", "XOR")}
MEANINGS |= {
    P[name]: getattr(operator, name.lower()) for name in ["EQ", "NE", "LT", "LE", "GT", "GE"]
}
MEANINGS |= {
    P.READ: lambda result: result is Result.ONE,
    P.NOT: lambda a: not a if isinstance(a, bool) else ~a,
    P.AND: operator.and_,
    P.OR: operator.or_,
    P.DIV: _divide,
    P.MOD: lambda a, b: fmod(a, b) if isinstance(a, float) else a - b * _divide(a, b),
    P.SHL: operator.lshift,
    P.SHR: operator.rshift,
    P.TO_DOUBLE: float,
    P.TRUNCATE: trunc,
}


def distribution(residual):
    """The probability of each output, found by following every outcome of every measurement."""
    start = np.zeros((2,) * residual.qubits, dtype=complex)
    start[(0,) * residual.qubits] = 1
    found = Counter()
    for jump, state, values in _run(residual.body, start, {}):
        found[FAILED if jump else _show(residual.output, values)] += np.vdot(state, state).real
    return found


def _show(output, values):
    if isinstance(output, Group):
        items = ", ".join(_show(item, values) for item in output.items)
        return f"[{items}]" if output.is_array else f"({items})"
    value = values.get(output.value, output.value)
    if output.type is Base.RESULT:
        return "One" if value in (True, Result.ONE) else "Zero"
    return shown(value)


def _run(body, state, values):
    """Each way to the end of `body`: the jump under way if any, the state, and the registers."""
    paths = [(None, state, values)]
    for each in body:
        paths = [
            after for path in paths for after in ([path] if path[0] else _step(each, *path[1:]))
        ]
    return paths


def _step(instruction, state, values):
    def get(operand):
        return values[operand] if isinstance(operand, Register) else operand

    match instruction:
        case Gate():
            yield None, apply(instruction._replace(angle=get(instruction.angle)), state), values
        case Measure(qubit, result, reset):
            for outcome, part in _outcomes(state, qubit, reset):
                yield None, part, values | {result: outcome}
        case Reset(qubit):
            yield from ((None, part, values) for _, part in _outcomes(state, qubit, True))
        case Assign(target, value):
            yield None, state, values | {target: get(value)}
        case Compute(target, primitive, operands):
            value = MEANINGS[primitive](*map(get, operands))
            value = (value + 2**63) % 2**64 - 2**63 if type(value) is int else value
            yield None, state, values | {target: value}
        case If(test, then, otherwise):
            yield from _run(then if values[test] else otherwise, state, values)
        case Scope(body):
            for jump, *rest in _run(body, state, values):
                yield None if jump is instruction else jump, *rest
        case Loop(body):
            for jump, *rest in _run(body, state, values):
                yield from [(jump, *rest)] if jump else _step(instruction, *rest)
        case Leave(scope):
            yield scope, state, values
        case Fail():
            yield FAILED, state, values


def _outcomes(state, qubit, reset):
    for bit, outcome in enumerate(Result):
        part = np.zeros_like(state)
        np.moveaxis(part, qubit, 0)[0 if reset else bit] = np.moveaxis(state, qubit, 0)[bit]
        if np.vdot(part, part).real > 1e-12:
            yield outcome, part


def random_gate(rng, qubits, angles=()):
    unitary = rng.choice(list(U))
    wires = rng.sample(range(qubits), rng.randint(unitary.width, qubits))
    if rng.random() < 0.5:
        wires = wires[: unitary.width]
    angle = rng.choice([rng.uniform(-7, 7), *angles]) if unitary.takes_angle else None
    return Gate(unitary, angle, tuple(wires[: unitary.width]), tuple(wires[unitary.width :]))


def random_straight(rng, qubits=3):
    """Gates, measurements and resets in any order, with every result returned."""
    body = [Gate(U.RY, rng.uniform(0, 3), (qubit,), ()) for qubit in range(qubits)]
    for _ in range(4):
        body += [random_gate(rng, qubits) for _ in range(rng.randint(0, 4))]
        qubit = rng.randrange(qubits)
        measure = Measure(qubit, register(Base.RESULT), rng.random() < 0.3)
        body.append(Reset(qubit) if rng.random() < 0.2 else measure)
    body += [Measure(qubit, register(Base.RESULT), False) for qubit in range(qubits)]
    return program(body, qubits, *(each.result for each in body if isinstance(each, Measure)))


class RandomControl:
    """Nested branches, scopes and bounded loops over an `Int`, a `Bool` and perhaps a `Double`."""

    def __init__(self, rng, *, doubles=True, failures=True):
        self.rng, self.failures, self.measurements = rng, failures, 3
        self.number, self.flag = register(Base.INT), register(Base.BOOL)
        self.angles = [register(Base.DOUBLE)] if doubles else []

    def residual(self):
        body = [Assign(self.number, -3), Assign(self.flag, False)]
        body += [Assign(angle, 0.75) for angle in self.angles]
        body += [Gate(U.RY, 1.0 + qubit / 2, (qubit,), ()) for qubit in range(3)]
        for _ in range(3):
            body += self._construct(2, [])
        last = [Measure(qubit, register(Base.RESULT), False) for qubit in range(3)]
        kinds = {type(each) for each in instructions(body)}
        uses = Capability.BRANCHING | Capability.INTEGERS
        uses |= Capability.FLOATS if self.angles else Capability.NONE
        uses |= Capability.LOOPS if Loop in kinds else Capability.NONE
        uses |= Capability.EXITS if Fail in kinds else Capability.NONE
        leaves = [self.number, Leaf(Base.RESULT, self.flag), *self.angles]
        return program(body + last, 3, *leaves, *(each.result for each in last), uses=uses)

    def _body(self, depth, scopes):
        body = []
        for _ in range(self.rng.randint(0, 3)):
            nested = depth and self.rng.random() < 0.5
            body += self._construct(depth - 1, scopes) if nested else self._straight()
        return body

    def _straight(self):
        rng, number = self.rng, self.number
        operation = rng.choice([P.ADD, P.SUB, P.MUL, P.DIV, P.MOD, P.SHL, P.SHR, P.XOR, P.OR])
        return rng.choice(
            [
                [random_gate(rng, 3, self.angles), random_gate(rng, 3, self.angles)],
                [Gate(U.SWAP, None, tuple(rng.sample(range(3), 2)), ()) for _ in range(2)],
                [Compute(number, operation, (number, rng.randint(1, 5)))],
                [Compute(self.flag, P.NOT, (self.flag,))],
                [Compute(angle, P.MUL, (angle, -1.5)) for angle in self.angles],
            ]
        )

    def _test(self, out):
        test, result = register(Base.BOOL), register(Base.RESULT)
        if self.measurements and self.rng.random() < 0.6:
            self.measurements -= 1
            qubit = self.rng.randrange(3)
            out += [Gate(U.H, None, (qubit,), ()), Measure(qubit, result, self.rng.random() < 0.5)]
            out.append(Compute(test, P.READ, (result,)))
        elif self.rng.random() < 0.7:
            relation = self.rng.choice([P.LT, P.GE, P.NE])
            out.append(Compute(test, relation, (self.number, self.rng.randint(-4, 2))))
        else:
            return self.flag
        return test

    def _construct(self, depth, scopes):
        out, scope, choice = [], Scope(), self.rng.random()
        inside = [*scopes, scope]
        if choice < 0.6:
            test = self._test(out)
            arms = [self._body(depth, scopes), self._body(depth, scopes)]
            jumps = [Leave(each) for each in scopes] + [Fail("no", SITE)] * self.failures
            if jumps and self.rng.random() < (0.6 if scopes else 0.15):
                self.rng.choice(arms).append(self.rng.choice(jumps))
            return [*out, If(test, *arms, SITE)]
        if choice < 0.8:
            scope.body = self._construct(depth, inside) + self._body(depth, inside)
            return [scope]
        turns, over = register(Base.INT), register(Base.BOOL)
        count = [Compute(turns, P.ADD, (turns, 1)), Compute(over, P.GT, (turns, 2))]
        turn = [*count, If(over, [Leave(scope)], [], SITE), *self._body(depth + 1, inside)]
        scope.body = [Assign(turns, 0), Loop(turn, SITE)]
        return [scope]
