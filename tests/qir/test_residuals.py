"""Seeded random residual programs: their modules conform, and run to the exact distribution."""

from random import Random

import pytest

from qsharp_core.backends.qir import Profile, emit
from qsharp_core.backends.qir.defer import defer_measurements
from qsharp_core.backends.qir.lower import lower
from support.conformance import check_conformance
from support.effort import tries
from support.qir_tools import assert_sample_of, on_qdk, on_qir_runner
from support.residuals import RandomControl, distribution, random_straight


@pytest.mark.parametrize("seed", tries(16))
def test_deferring_keeps_the_distribution_exactly(seed):
    residual = random_straight(Random(seed))
    deferred = distribution(defer_measurements(lower(residual)))
    assert deferred == pytest.approx(distribution(residual), abs=1e-9)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("profile", [Profile.BASE, Profile.ADAPTIVE])
def test_straight_programs(profile, seed):
    residual = random_straight(Random(seed))
    module = emit(residual, profile=profile, version=1 + seed % 2)
    assert check_conformance(module) == f"{profile}_profile"
    assert_sample_of(on_qir_runner(module, 200), distribution(residual))
    assert_sample_of(on_qdk(module, 200), distribution(residual))


@pytest.mark.parametrize("seed", tries(16))
def test_branches_and_loops(seed):
    failures = seed % 2 == 0
    residual = RandomControl(Random(seed), failures=failures).residual()
    module, exact = emit(residual, profile=Profile.AUTO), distribution(residual)
    assert check_conformance(module) == "adaptive_profile"
    assert_sample_of(on_qir_runner(module, 200), exact)
    if not failures:
        assert_sample_of(on_qdk(module, 200), exact)
