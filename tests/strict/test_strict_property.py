"""Random programs, against an oracle that runs every short path."""

import pytest

from support.effort import tries
from support.strict_programs import generate
from support.strictness import strict_verdict

SEEDS = tries(50)


@pytest.mark.parametrize("lends", [True, False], ids=["loans", "measurements"])
def test_the_verdict_is_the_oracles(lends):
    faulty = 0
    for seed in SEEDS:
        text, truth = generate(seed, lends=lends)
        found = {each.code.name for each in strict_verdict(text).diagnostics}
        assert bool(found) == bool(truth), text
        assert found - {"qubit-unproven"} == truth, text
        faulty += bool(truth)
    assert len(SEEDS) // 5 < faulty < len(SEEDS) * 4 // 5
