"""The borrow checker on generated programs. `sweep.py` makes the same trials in any number."""

from support.aliasing_programs import FRAMES, STAGES, generate
from support.aliasing_tangles import tangle
from support.aliasing_trials import Trial, Truth, trial, trial_of_unsafe
from support.effort import tries

CHAINS = len(tries(80))
TANGLES = len(tries(16))


def test_chains_get_the_verdict_that_running_them_gives():
    outcomes = [trial(Truth(generate(seed))) for seed in range(CHAINS)]
    assert [seed for seed, outcome in enumerate(outcomes) if outcome.is_wrong] == []
    safe = sum(outcome.is_safe for outcome in outcomes)
    assert 0.4 < safe / CHAINS < 0.7
    assert outcomes.count(Trial.FALSE_ALARM) <= 0.06 * safe


def test_every_frame_and_stage_is_generated():
    used = {stage for seed in range(2_000) for stage in generate(seed).stages}
    assert used == {*FRAMES, *STAGES}


def test_no_state_that_a_tangle_reaches_is_ruled_out():
    outcomes = {seed: trial_of_unsafe(text) for seed in range(TANGLES) if (text := tangle(seed))}
    assert len(outcomes) > TANGLES / 2
    assert [seed for seed, outcome in outcomes.items() if outcome.is_wrong] == []
