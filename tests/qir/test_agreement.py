"""A built module does what `qsc run` does, and fails where that fails."""

import pytest

from qsharp_core import qsc
from qsharp_core.backends import aer
from qsharp_core.diagnostics import Rejected
from support import edge_programs
from support.effort import tries
from support.programs import compile_text
from support.qir_tools import FAILED, on_qir_runner


def outcomes_of_runs(text):
    """What each case gives in the simulator."""
    cases = range(edge_programs.CASES)
    runs = "".join(f"operation Run{k}() : (Int, Int, Double) {{ Case({k}) }}" for k in cases)
    outcomes = set()
    for definition in compile_text(text + runs).definitions[-len(cases) :]:
        try:
            outcomes |= set(aer.run(definition, seed=1).counts)
        except Rejected:
            outcomes.add(FAILED)
    return outcomes


def check_agreement(seed):
    text = edge_programs.program(seed)
    built = qsc.build(source=text, profile="kernels" if seed % 4 == 3 else "auto")
    assert not built.report.diagnostics
    assert set(on_qir_runner(built.content, shots=120)) == outcomes_of_runs(text)


@pytest.mark.parametrize("seed", tries(8))
def test_every_operator_on_extreme_values(seed):
    check_agreement(seed)
