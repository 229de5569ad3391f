"""What must hold of every program. The reference interpreter is the measure of the rest.

Each property takes Q# text, raises if it does not hold, and returns a word for the case that the
program turned out to be, so that a caller can tell how often the property had anything to say.
"""

from collections import Counter
from functools import lru_cache, partial
from itertools import count

import numpy as np
import pytest
from attrs import evolve

from qsharp_core import borrow
from qsharp_core.backends import aer, qir
from qsharp_core.constants import Result
from qsharp_core.diagnostics import Rejected, Severity
from qsharp_core.evaluate import values
from qsharp_core.evaluate.errors import Fault, ProgramFailed
from qsharp_core.evaluate.evaluator import Evaluator
from qsharp_core.limits import Limits
from qsharp_core.modes import check_kernels
from qsharp_core.partial import residual as r
from qsharp_core.partial import residualize
from qsharp_core.terms import Global
from qsharp_core.traverse import walk
from qsharp_core.typecheck import check_definition
from support import programs, qir_tools, reference, residuals
from support.generator import generate
from support.oracle import qdk, qsharp
from support.reference import CLONED, FAILED, RELEASED, Ending, distribution
from support.reference_state import NEGLIGIBLE, State

STUCK = {CLONED, RELEASED}
_qdk_programs = count()

# Several properties are asked of each program, which is compiled and explored only once.
compile_text = lru_cache(maxsize=64)(programs.compile_text)
explore = lru_cache(maxsize=64)(reference.explore)


def _explored(text):
    program = compile_text(text)
    return program, explore(program.entry.value)


def _is_stuck(endings):
    return any(ending.outcome in STUCK for ending in endings)


def _same_run(first, second):
    """Two endings are alike but for their probabilities and a global phase."""
    return (
        (first.outcome, first.messages) == (second.outcome, second.messages)
        and len(first.dumps) == len(second.dumps)
        and all(
            abs(np.vdot(a, b)) > 1 - 1e-7 for a, b in zip(first.dumps, second.dumps, strict=True)
        )
    )


def core_is_well_typed(text):
    """So is all of the library that the program reaches."""
    pending, seen = list(compile_text(text).definitions), set()
    while pending:
        if (definition := pending.pop()) not in seen:
            seen.add(definition)
            check_definition(definition)
            pending += [each.definition for each in walk(definition.value) if type(each) is Global]
    return "well typed"


def _refusals(program):
    found = borrow.check(program, Limits()).diagnostics
    return {each.code.name for each in found if each.severity is Severity.ERROR}


def checker_is_sound(text):
    """What it proves never gets stuck."""
    program, endings = _explored(text)
    proved, stuck = not _refusals(program), _is_stuck(endings)
    assert not (proved and stuck), "proved, and yet stuck"
    return "proved" if proved else "stuck" if stuck else "refused, though no run is stuck"


def checker_refutes_nothing_safe(text):
    """For a program that is safe by construction."""
    refusals = _refusals(compile_text(text))
    assert refusals <= {"qubit-unproven"}, refusals
    return "unproven" if refusals else "proved"


class _Scripted:
    """A machine for the evaluator, whose nth measurement has the nth outcome of a script.

    Past the script's end it takes the last outcome that is possible, and notes the other.
    """

    def __init__(self):
        self.scripts = [()]

    def start(self):
        self.script, self.bits = self.scripts.pop(), ()
        self.state, self.probability, self.messages, self.dumps = State(), 1.0, (), ()

    def allocate(self, count):
        ids = range(len(self.state.qubits), len(self.state.qubits) + count)
        for qubit in ids:
            self.state = self.state.allocate(qubit)
        return ids

    def release(self, qubit):
        if not (state := self.state.release(qubit)):
            raise Fault(ProgramFailed, "a qubit is not in |0⟩")
        self.state = state

    def gate(self, unitary, angle, targets, controls):
        self.state = self.state.gate(unitary, angle, targets, controls)

    def measure(self, qubit, reset):
        outcomes = self.state.outcomes(qubit, reset)
        possible = {bit: rest for bit, *rest in outcomes if rest[0] * self.probability > NEGLIGIBLE}
        if not possible:
            raise _Negligible
        if len(self.bits) < len(self.script):
            bit = self.script[len(self.bits)]
        else:
            *others, bit = possible
            self.scripts += [(*self.bits, other) for other in others]
        probability, self.state = possible[bit]
        self.bits, self.probability = (*self.bits, bit), self.probability * probability
        return Result.ONE if bit else Result.ZERO

    def reset(self, qubit):
        self.measure(qubit, reset=True)

    def intrinsic(self, name, operands):
        if name == "DumpMachine":
            self.dumps += (self.state.amplitudes.flatten(),)
        self.messages += operands
        return ()


class _Negligible(Exception):
    pass


def _evaluated(program):
    machine, stops = _Scripted(), {"qubit-clone": CLONED, "qubit-escape": RELEASED}
    evaluator = Evaluator(machine, Limits())
    while machine.scripts:
        machine.start()
        try:
            outcome = values.show(evaluator.apply(evaluator.closure(program.entry), ()))
        except Rejected as rejected:
            outcome = stops.get(rejected.diagnostics[0].code.name, FAILED)
        except _Negligible:
            continue
        yield Ending(machine.probability, outcome, machine.messages, machine.dumps)


def evaluator_agrees(text):
    """On every sequence of outcomes: the same probability, messages, state and value or fault."""
    program, endings = _explored(text)
    for found, expected in zip(_evaluated(program), endings, strict=True):
        assert _same_run(found, expected), (found[:3], expected[:3])
        assert found.probability == pytest.approx(expected.probability)
    return "stuck" if _is_stuck(endings) else "ran"


def aer_agrees(text):
    """Shots that share their work are a sample of the exact distribution."""
    program, endings = _explored(text)
    expected = distribution(endings)
    try:
        outcome = aer.run(program.entry, shots=2000, seed=1)
    except Rejected:
        assert expected.keys() & {FAILED, *STUCK}, "only Aer stops"
        return "stops"
    qir_tools.assert_sample_of(outcome.counts, expected)
    return "ran"


def _run_on_qdk(namespace, seed):
    try:
        [shot] = qsharp.run(f'$"{{{namespace}.Main()}}"', 1, save_events=True, seed=seed)
    except qdk.qsharp.QSharpError as error:
        return Ending(None, CLONED if "QubitUniqueness" in str(error) else FAILED, (), ())
    dumps = tuple(np.array(dump.as_dense_state()) for dump in shot["dumps"])
    return Ending(None, shot["result"], tuple(shot["messages"]), dumps)


def qdk_agrees(text):
    """Each of QDK's shots is a run of the reference, with the same messages, state and value."""
    _, endings = _explored(text)
    if _is_stuck(endings):
        return "stuck"
    number = next(_qdk_programs)
    if number % 50 == 0:  # starting afresh takes longer than all the rest
        qsharp.init()
    qsharp.eval(f"namespace Generated{number} {{ {text} }}")
    for shot in (_run_on_qdk(f"Generated{number}", seed) for seed in range(6)):
        if shot.outcome == CLONED:  # for QDK it is enough that a closure holds a control
            return "QDK refuses a control"
        if shot.outcome == FAILED:
            assert FAILED in distribution(endings), "only QDK fails"
        else:
            assert any(map(partial(_same_run, shot), endings)), (shot[1:3], endings[0][1:3])
    return "ran"


def _inlined(body):
    """`body` with each `Invoke` replaced by its block."""
    for each in body:
        if isinstance(each, r.Invoke):
            assert all(isinstance(inner, r.Quantum) for inner in each.block.body)
            yield from map(r.Assign, each.block.parameters, each.arguments)
            yield from each.block.body
            yield from map(r.Assign, each.results, each.block.results)
        else:
            for inner in r.bodies(each):
                inner[:] = list(_inlined(inner))
            yield each


def _compiled_agrees(profile, text):
    program, endings = _explored(text)
    expected = distribution(endings)
    if _is_stuck(endings) or FAILED in expected:
        return "stops"
    if check_kernels(program, (), Limits()):
        return "breaks the mode rules"
    try:
        residual = residualize(program, program.entry, qir.target(profile), Limits())
        module = qir.emit(residual, profile=profile)
    except Rejected as rejected:
        return f"refused: {type(rejected.diagnostics[0]).__name__}"
    if profile is qir.Profile.KERNELS:
        assert not any(isinstance(each, r.Quantum) for each in r.instructions(residual.body))
    found = residuals.distribution(evolve(residual, body=list(_inlined(residual.body))))
    differences = Counter(found)
    differences.subtract(expected)
    assert max(map(abs, differences.values())) < 1e-8, ("the residual differs", found, expected)
    qir_tools.assert_sample_of(qir_tools.on_qir_runner(module, 200), expected)
    return "ran"


def kernels_keep_the_distribution(text):
    """Exactly, when the residual is interpreted, and in a sample when its QIR is run."""
    return _compiled_agrees(qir.Profile.KERNELS, text)


def adaptive_keeps_the_distribution(text):
    return _compiled_agrees(qir.Profile.ADAPTIVE, text)


PROGRAMS = {
    core_is_well_typed: partial(generate, aliasing=0.02),
    checker_is_sound: lambda seed: generate(seed, aliasing=0.005 * (1 + seed % 3)),
    checker_refutes_nothing_safe: generate,
    evaluator_agrees: lambda seed: generate(seed, aliasing=0.03 * (seed % 4 == 0)),
    aer_agrees: generate,
    qdk_agrees: generate,
    kernels_keep_the_distribution: partial(generate, kernels=True),
    adaptive_keeps_the_distribution: partial(generate, hardware=True),
}
"""For each property, the program that a seed stands for."""
