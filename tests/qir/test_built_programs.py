"""Whole programs: each module conforms, `verify` accepts it, and it runs as the source does."""

import re
from pathlib import Path

import pytest

from qsharp_core.backends.verify import verify
from qsharp_core.limits import Limits
from qsharp_core.source import Source
from support.building import build
from support.conformance import check_conformance
from support.entangled_programs import entangled_program
from support.qir_tools import assert_alike, on_qdk, on_qir_runner
from support.running import run_text

ROOT = Path(__file__).parents[2]
NEEDS_OUR_SIMULATOR = re.compile("ApplyClassicalFunction|ConfigureQubitLoss")
FILES = [
    path
    for path in sorted([*ROOT.glob("samples/*.qs"), *ROOT.glob("tests/cases/semantics/*.qs")])
    if not NEEDS_OUR_SIMULATOR.search(path.read_text(encoding="utf-8"))
]
SHOTS = 100
WIDEST_ON_QDK = 12
"""QDK's QIR simulator holds a whole state vector, and starts again for each shot."""


def assert_runs_as_on_aer(text, profiles):
    wanted = run_text(text, shots=SHOTS).counts
    shots = SHOTS if len(wanted) > 1 else 5
    for profile in profiles:
        module = build(text, profile)
        claimed = check_conformance(module)
        assert not verify(Source("built.ll", module.decode()), Limits()).diagnostics
        assert_alike(on_qir_runner(module, shots), wanted)
        qubits = int(re.search(rb'"required_num_qubits"="(\d+)"', module)[1])
        has_empty_group = re.search(rb"(tuple|array)_record_output\(i64 0,", module)
        if claimed != "custom" and qubits <= WIDEST_ON_QDK and not has_empty_group:
            assert_alike(on_qdk(module, shots), wanted)


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_samples_and_semantics(path):
    text = path.read_text(encoding="utf-8")
    # With all of its twenty rounds, the variational sample takes longer than all the others.
    if path.stem == "Variational":
        text = text.replace("1..20", "1..4")
    is_sample = path.parent.name == "samples"
    assert_runs_as_on_aer(text, ["auto", "kernels"] if is_sample else ["auto"])


@pytest.mark.parametrize("seed", [*range(10), 66, 97])
def test_random_programs_with_measured_control_flow(seed):
    assert_runs_as_on_aer(entangled_program(seed), ["kernels" if seed % 3 == 2 else "adaptive"])
