"""Each property on a few generated programs. `sweep.py` tries many."""

from collections import Counter
from typing import get_args

import pytest

from qsharp_core import terms as t
from qsharp_core.constants import Op
from qsharp_core.traverse import walk
from support import properties
from support.generator import generate
from support.programs import compile_text

SEEDS = range(16)

# For each property, the cases that the programs must reach for it to say anything, and how often.
AT_LEAST = {
    "core_is_well_typed": {"well typed": 16},
    "checker_is_sound": {"proved": 6, "stuck": 2},
    "checker_refutes_nothing_safe": {"proved": 15},
    "evaluator_agrees": {"ran": 10, "stuck": 1},
}


@pytest.mark.parametrize("holds", properties.PROGRAMS, ids=lambda holds: holds.__name__)
def test_property(holds):
    cases = Counter()
    for seed in SEEDS:
        try:
            cases[holds(properties.PROGRAMS[holds](seed))] += 1
        except Exception as error:
            error.add_note(f"To shrink it: sweep.py {holds.__name__} {seed} 1 --shrink")
            raise
    assert cases >= Counter(AT_LEAST.get(holds.__name__, {"ran": 13}))


@pytest.mark.parametrize(
    "holds",
    [
        properties.evaluator_agrees,
        properties.aer_agrees,
        properties.qdk_agrees,
        properties.kernels_keep_the_distribution,
    ],
    ids=lambda holds: holds.__name__,
)
def test_a_property_notices_a_wrong_gate(holds, monkeypatch):
    """Only the reference is given the program with a Z where the others have an X."""
    text = "operation Main() : Result { use q = Qubit(); H(q); X(q); H(q); MResetZ(q) }"
    wrong = properties.explore(compile_text(text.replace("X(q)", "Z(q)")).entry.value)
    assert holds(text) == "ran"
    monkeypatch.setattr(properties, "explore", lambda _: wrong)
    with pytest.raises(AssertionError):
        holds(text)


def test_generated_programs_reach_the_whole_core():
    """All but what only the library's intrinsics, a user's, or classic Q# elaborate to."""
    definitions = [each for seed in SEEDS for each in compile_text(generate(seed)).definitions]
    nodes = [node for each in definitions for node in walk(each.value)]
    intrinsic = {t.Gate, t.Measure, t.Reset, t.Distinct, t.Builtin, t.Host, t.Extern, t.Fail}
    assert set(get_args(t.Node)) - set(map(type, nodes)) <= intrinsic
    operators = {node.op for node in nodes if isinstance(node, t.Prim)}
    assert set(Op) - operators <= {Op.DEFAULT, Op.RANGE_START, Op.RANGE_STEP}


def test_a_seed_always_gives_the_same_program():
    assert generate(7) == generate(7) != generate(8)
