"""What the evaluator offers to a machine that records."""

from qsharp_core import terms as t
from qsharp_core.evaluate.evaluator import Evaluator
from qsharp_core.limits import Limits
from qsharp_core.traverse import free_variables, walk
from support.machines import CountingMachine
from support.programs import compile_text


def _run(text, machine, **options):
    evaluator = Evaluator(machine, Limits(), **options)
    return evaluator.apply(evaluator.closure(compile_text(text).entry), ())


def test_an_intrinsic_is_simulated_unless_it_is_being_recorded():
    text = """
        @SimulatableIntrinsic()
        operation Custom(a : Qubit, b : Qubit) : Unit { H(a); H(b); }
        operation Main() : Unit { use qs = Qubit[2]; Custom(qs[0], qs[1]); }"""
    simulating, recording = CountingMachine(), CountingMachine()
    _run(text, simulating)
    _run(text, recording, unrolling=True)
    assert (simulating.gates, simulating.externs) == (2, [])
    assert (recording.gates, recording.externs) == (0, ["Custom"])


def test_one_command_runs_on_the_variables_that_it_is_given():
    text = "function F(n : Int) : Int[] { mutable a = [0]; for i in 1..n { a += [i]; } a }"
    (definition,) = compile_text(text).definitions
    loop = next(node for node in walk(definition.value) if isinstance(node, t.For))
    named = {var.name: var for var in free_variables(loop)}
    before = [7]
    variables = {named["n"]: 2, named["a"]: before}
    Evaluator(CountingMachine(), Limits()).execute(loop, variables, {})
    assert (before, variables[named["a"]]) == ([7], [7, 1, 2])
