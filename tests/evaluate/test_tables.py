"""A long run of calls, which is held as a table, does what the compiled statements do."""

from random import Random

import pytest

from qsharp_core.diagnostics import Rejected
from qsharp_core.evaluate import tables
from qsharp_core.evaluate.evaluator import Evaluator
from qsharp_core.limits import Limits
from support.machines import CountingMachine
from support.programs import compile_text

STATEMENTS = [
    "H(q[0])",
    "Adjoint S(q[n])",
    "CNOT(q[1], q[-1])",
    "Rz(0.0, q[0]); Rz(-0.0, q[0]); Rz(1.0, q[1])",
    "Rx(Angle(n) / 2.0, q[n + 1])",
    "Controlled Ry([q[0]], (0.5, q[2]))",
    "Controlled Adjoint Pair(q[0..0], (q[1], q[2]))",
    "Pair(pair)",
    "ApplyPauli([PauliX, PauliZ], q[1...])",
    "Nothing()",
]
CALLS = {
    "body": "Long(q, 1, (q[0], q[1]))",
    "both functors": "Controlled Adjoint Long([c], (q, 1, (q[0], q[1])))",
}


class LoggingMachine(CountingMachine):
    def __init__(self):
        super().__init__()
        self.log = []

    def gate(self, *operands):
        self.log.append(repr(operands))

    def intrinsic(self, name, operands):
        self.log.append(operands)
        return ()


def trace(middle, call):
    """All that a run does, and how it stops, with `middle` between two long runs of calls."""
    run = "".join(f"{each};\n" for each in Random(1).choices(STATEMENTS, k=60))
    program = compile_text(f"""
        function Angle(n : Int) : Double {{ Message("asked"); 0.25 }}
        operation Nothing() : Unit is Adj + Ctl {{}}
        operation Pair(a : Qubit, b : Qubit) : Unit is Adj + Ctl {{ T(a); CZ(a, b); }}
        operation Long(q : Qubit[], n : Int, pair : (Qubit, Qubit)) : Unit is Adj + Ctl {{
            {run} {middle}; {run}
        }}
        operation Main() : Unit {{ use (c, q) = (Qubit(), Qubit[3]); {call}; }}""")
    machine = LoggingMachine()
    evaluator = Evaluator(machine, Limits())
    try:
        evaluator.apply(evaluator.closure(program.entry), ())
    except Rejected as rejected:
        (failure,) = rejected.diagnostics
        return machine.log, (failure.message, failure.span.start, failure.span.end, failure.notes)
    return machine.log, None


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize(
    ("middle", "fails"),
    [("if n > 0 { Z(q[0]); }", False), ("H(q[3])", True), ("Pair(q[1], q[n])", True)],
)
def test_a_table_gives_the_gates_and_faults_of_compiled_code(middle, fails, call, monkeypatch):
    made, tabulated = [], tables.tabulated
    monkeypatch.setattr(tables, "tabulated", lambda *run: made.append(run) or tabulated(*run))
    log, failure = trace(middle, CALLS[call])
    assert made
    assert bool(failure) == fails
    monkeypatch.setattr(tables, "SHORTEST_RUN", 1000)
    assert (log, failure) == trace(middle, CALLS[call])
