"""Holds a residual program to its source: on the same outcomes, both must do the same things.

Nothing is simulated. The evaluator and a plain interpreter of the residual are each given one
seeded stream of outcomes, and their gates, measurements and values are compared.
"""

import math
import operator
import random

import pytest

from qsharp_core.backends import qir
from qsharp_core.constants import Pauli, Result
from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate import numbers
from qsharp_core.evaluate.evaluator import Evaluator
from qsharp_core.evaluate.values import Range, show
from qsharp_core.limits import Limits
from qsharp_core.partial import residual as r
from qsharp_core.partial import residualize
from qsharp_core.partial.residual import Capability, Primitive, Target
from qsharp_core.types import PAULI, RESULT
from support.programs import compile_text

BASE = Target("the base profile", Capability.NONE)
ADAPTIVE = qir.target(qir.Profile.ADAPTIVE)
FORWARD = Target("this target", Capability.BRANCHING | Capability.INTEGERS | Capability.FLOATS)
KERNELS = qir.target(qir.Profile.KERNELS)

FAILED = "failed"

_PRIMITIVES = {
    Primitive.READ: bool,
    Primitive.READ_LOSS: lambda _: False,
    Primitive.NOT: operator.not_,
    Primitive.AND: operator.and_,
    Primitive.OR: operator.or_,
    Primitive.DIV: lambda a, b: (numbers.double_quotient if type(a) is float else numbers.quotient)(
        a, b
    ),
    Primitive.MOD: lambda a, b: (math.fmod if type(a) is float else numbers.remainder)(a, b),
    Primitive.SHL: operator.lshift,
    Primitive.SHR: operator.rshift,
    Primitive.TO_DOUBLE: float,
    Primitive.TRUNCATE: math.trunc,
}


def main(body, returns="Unit"):
    """A file whose entry point has `body`, four qubits `qs`, the first as `q`, and a `Coin`."""
    return f"""
        import Std.Arrays.*; import Std.Convert.*; import Std.Math.*;
        operation Coin() : Bool {{ use c = Qubit(); MResetZ(c) == One }}
        operation Main() : {returns} {{ use qs = Qubit[4]; let q = qs[0]; {body} }}
        """


def residual_of(text, target=ADAPTIVE, **limits):
    program = compile_text(text)
    return residualize(program, program.entry, target, Limits(**limits))


def refusal(text, target=ADAPTIVE, **limits):
    with pytest.raises(Rejected) as caught:
        residual_of(text, target, **limits)
    [diagnostic] = caught.value.diagnostics
    return diagnostic


def count(residual, kind):
    return sum(isinstance(each, kind) for each in r.instructions(residual.body))


def agree(text, target=ADAPTIVE, runs=24):
    """The residual of `text`, once it has been checked and replayed beside the evaluator."""
    program = compile_text(text)
    residual = residualize(program, program.entry, target, Limits())
    check_agreement(program, residual, runs, enforces_checks=not residual.dropped_checks)
    return residual


def check_agreement(program, residual, runs, enforces_checks=True):
    written = _written_after(residual.body, frozenset(), {})
    for leaf in r.leaves(residual.output):
        assert not isinstance(leaf.value, r.Register) or leaf.value in written
    for function in residual.functions:
        assert _written_after(function.body, function.parameters, {}) >= set(function.results)
    machine = Script()
    evaluator = Evaluator(machine, Limits())
    for seed in range(runs):
        machine.restart(seed)
        try:
            expected = _plain(evaluator.apply(evaluator.closure(program.entry), ()))
        except Rejected:
            expected = FAILED
        replay = Replay(seed)
        if expected is FAILED:
            assert not enforces_checks or replay.value_of(residual) is FAILED, seed
        else:
            value = replay.value_of(residual)
            assert value == expected, (seed, value, expected)
            assert replay.log == machine.log, seed


class Script:
    """A machine that logs what it is asked to do. It resets a measured qubit that it reuses.

    Resets are not logged, as the residual adds its own. Each entry says instead which of its qubits
    have been measured and not reset since, so a reset that is missing shows at the next use.
    """

    def restart(self, seed):
        self.log, self._live, self._outcomes = [], 0, random.Random(seed)
        self._measured = set()

    def allocate(self, count):
        self._live += count
        ids = range(self._live - count, self._live)
        self._measured.difference_update(ids)
        return ids

    def release(self, qubit):
        self._live -= 1

    def gate(self, unitary, angle, targets, controls):
        measured = self._measured.intersection(targets + controls)
        self.log.append((unitary, angle and round(angle, 9), targets, controls, measured))

    def measure(self, qubit, reset):
        self.log.append((qubit, reset, qubit in self._measured))
        (self._measured.discard if reset else self._measured.add)(qubit)
        return self._outcomes.choice([Result.ZERO, Result.ONE])

    def reset(self, qubit):
        self._measured.discard(qubit)

    def intrinsic(self, name, operands):
        return ()

    def extern(self, term, operands):
        raise NotImplementedError(term.name)


class Replay(Script):
    def __init__(self, seed):
        self.restart(seed)
        self._registers = {}
        self._aliases = {}

    def value_of(self, residual):
        return FAILED if self._run(residual.body) is FAILED else self._output(residual.output)

    def _get(self, operand):
        return self._registers[operand] if isinstance(operand, r.Register) else operand

    def _ids(self, qubits):
        return tuple(self._aliases[each] if each < 0 else each for each in qubits)

    def _run(self, body):
        """None at the end of `body`; else the scope that was left, or `FAILED`."""
        for instruction in body:
            if (jump := self._step(instruction)) is not None:
                return jump
        return None

    def _step(self, instruction):
        registers = self._registers
        match instruction:
            case r.Gate(unitary, angle, targets, controls):
                self.gate(unitary, self._get(angle), self._ids(targets), self._ids(controls))
            case r.Measure(qubit, result, reset):
                registers[result] = self.measure(*self._ids([qubit]), reset) is Result.ONE
            case r.Reset(qubit):
                self.reset(*self._ids([qubit]))
            case r.Compute(target, primitive, operands):
                function = _PRIMITIVES.get(primitive) or getattr(operator, primitive.name.lower())
                value = function(*map(self._get, operands))
                if primitive in (Primitive.DIV, Primitive.TRUNCATE) and type(value) is int:
                    assert value == numbers.wrap(value), "undefined in LLVM"
                registers[target] = numbers.wrap(value) if type(value) is int else value
            case r.Math(target, function, operands):
                registers[target] = getattr(math, function)(*map(self._get, operands))
            case r.Lookup(target, table, position):
                assert registers[position] >= 0
                registers[target] = table[registers[position]]
            case r.SelectQubit(alias, id_):
                self._aliases[alias] = registers[id_]
            case r.Assign(target, value):
                registers[target] = self._get(value)
            case r.If(test, then, otherwise):
                return self._run(then if registers[test] else otherwise)
            case r.Scope(body):
                jump = self._run(body)
                return None if jump is instruction else jump
            case r.Loop(body):
                while (jump := self._run(body)) is None:
                    pass
                return jump
            case r.Leave(scope):
                return scope
            case r.Fail():
                return FAILED
            case r.Invoke(block, arguments, results) | r.Apply(block, arguments, results):
                self._registers = dict(
                    zip(block.parameters, map(self._get, arguments), strict=True)
                )
                self._run(block.body)
                registers.update(zip(results, map(self._get, block.results), strict=True))
                self._registers = registers
        return None

    def _output(self, output):
        if isinstance(output, r.Group):
            return (list if output.is_array else tuple)(map(self._output, output.items))
        value = self._get(output.value)
        if isinstance(output.value, r.Register) and output.type is RESULT:
            return Result.ONE if value else Result.ZERO
        if isinstance(output.value, r.Register) and output.type is PAULI:
            return [Pauli.I, Pauli.X, Pauli.Z, Pauli.Y][value]
        return _plain(value)


def _plain(value):
    if isinstance(value, list | tuple):
        return type(value)(map(_plain, value))
    if isinstance(value, float):
        return f"{value + 0.0:.9g}"
    return show(value) if isinstance(value, Range) else value


def _written_after(body, written, leaving):
    """The registers written on every path through `body`, or None if no path gets to its end."""
    written = set(written)
    for index, instruction in enumerate(body):
        assert written.issuperset(r.reads(instruction))
        written.update(r.writes(instruction))
        ends = [_written_after(inner, written, leaving) for inner in r.bodies(instruction)]
        if isinstance(instruction, r.Leave):
            leaving[instruction.scope] = leaving.get(instruction.scope, written) & written
        if isinstance(instruction, r.Leave | r.Fail | r.Loop):
            assert index == len(body) - 1
            return None
        if ends:
            ends = [end for end in (*ends, leaving.get(instruction)) if end is not None]
            if not ends:
                assert index == len(body) - 1
                return None
            written = set.intersection(*ends)
    return written
