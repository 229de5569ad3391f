"""Hold the borrow checker against the oracle on any number of generated programs.

    PYTHONPATH=tests python tests/soundness/sweep.py 20000 --answers answers.json
    PYTHONPATH=tests python tests/soundness/sweep.py --show 1234

It names each seed whose verdict is wrong, and exits 1 if there is one.
"""

import argparse
import gc
import hashlib
import json
import multiprocessing
import os
import sys
import time
import traceback
from collections import Counter
from itertools import count, islice
from pathlib import Path
from typing import NamedTuple

from support import aliasing_oracle, aliasing_trials
from support.aliasing_programs import FRAMES, STAGES, generate
from support.aliasing_tangles import tangle
from support.aliasing_trials import Trial, Truth, trial, trial_of_unsafe

_PROGRESS = 1_000
_SLOWEST_SHOWN = 5
_CRASHED = "CRASHED"
_WRONG = {_CRASHED, *(each.value for each in Trial if each.is_wrong)}
_IDEAL = Trial.PROVED.value, Trial.REFUTED.value
_ORACLE = b"".join(Path(x.__file__).read_bytes() for x in (aliasing_oracle, aliasing_trials))

_saved_answers = {}
"""By the digest of a program and of the oracle's code. Forked workers inherit it."""


class Outcome(NamedTuple):
    seed: int
    features: list[str]
    """The first is that of the frame."""
    verdict: str
    seconds: float
    answers: dict[str, dict[str, bool]]
    error: str = ""


def _timed(seed, features, find_verdict, answers):
    start = time.process_time()
    try:
        verdict, error = find_verdict().value, ""
    except Exception:
        verdict, error = _CRASHED, traceback.format_exc(limit=-3)
    return Outcome(seed, features, verdict, time.process_time() - start, answers, error)


def _try_chain(seed):
    generated = generate(seed)
    key = hashlib.sha256(_ORACLE + generated.text.encode()).hexdigest()[:20]
    truth = Truth(generated, _saved_answers.get(key))
    return _timed(seed, generated.features, lambda: trial(truth), {key: truth.answers})


def _try_tangle(seed):
    text = tangle(seed)
    return text and _timed(seed, ["tangles"], lambda: trial_of_unsafe(text), {})


class Tally:
    def __init__(self, is_verbose):
        self._is_verbose = is_verbose
        self._counts = Counter()
        self._uses, self._misses = Counter(), Counter()
        self._times = []
        self.wrong_seeds = []

    def add(self, outcome):
        seed, features, verdict, seconds, _, error = outcome
        self._counts["closed" if features[0] == "closed programs" else "library", verdict] += 1
        self._times.append((seconds, seed))
        self._uses.update(features)
        if verdict not in _IDEAL:
            self._misses.update(features)
        if verdict in _WRONG:
            self.wrong_seeds.append(seed)
        if verdict in _WRONG or (self._is_verbose and verdict not in _IDEAL):
            print(f"seed {seed}: {verdict} ({', '.join(features)})\n{error}".strip(), flush=True)
        if len(self._times) % _PROGRESS == 0:
            print(f"{len(self._times):,} programs, {len(self.wrong_seeds)} wrong", flush=True)

    def report(self):
        for (kind, verdict), number in sorted(self._counts.items()):
            print(f"{number:8,}  {kind}: {verdict}")
        if self._is_verbose:
            print("programs with each feature that missed the ideal verdict:")
            for feature, number in self._misses.most_common():
                print(f"{number:8,} of {self._uses[feature]:,}: {feature}")
        slowest = sorted(self._times, reverse=True)[:_SLOWEST_SHOWN]
        print(f"CPU time: {sum(seconds for seconds, _ in self._times):.1f} s; the most went to")
        print(", ".join(f"seed {seed} ({seconds:.2f} s)" for seconds, seed in slowest))
        print("wrong seeds:", *sorted(self.wrong_seeds) or ["none"])


def _options():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    add, features = parser.add_argument, sorted({each.feature for each in (*FRAMES, *STAGES)})
    add("count", type=int, nargs="?", default=1_000, help="how many seeds to try")
    add("--first", type=int, default=0, help="the first seed")
    add("--seeds", type=int, nargs="+", help="try just these")
    add("--feature", choices=features, help="try only programs that have it")
    add("--tangles", action="store_true", help="try tangles in place of chains")
    add("--show", type=int, metavar="SEED", help="print one program, and try none")
    add("--jobs", type=int, default=os.cpu_count(), help="how many processes to use")
    add("--verbose", action="store_true", help="also name false alarms and undecided faults")
    add(
        "--answers",
        type=Path,
        help="a file that keeps the oracle's answers; delete it when Std or the evaluator changes",
    )
    return parser.parse_args()


def _seeds(options):
    seeds = count(options.first)
    if options.feature:
        seeds = (seed for seed in seeds if options.feature in generate(seed).features)
    return options.seeds or list(islice(seeds, options.count))


def _outcomes(job, seeds, jobs):
    if jobs == 1:
        yield from map(job, seeds)
        return
    with multiprocessing.get_context("fork").Pool(jobs) as pool:
        yield from pool.imap_unordered(job, seeds, chunksize=10)


def main():
    options = _options()
    if options.show is not None:
        print(tangle(options.show) if options.tangles else generate(options.show).text)
        return 0
    gc.set_threshold(200_000, 20, 100)  # as the command does
    if options.answers and options.answers.exists():
        _saved_answers.update(json.loads(options.answers.read_text()))
    tally, job = Tally(options.verbose), _try_tangle if options.tangles else _try_chain
    try:
        for outcome in filter(None, _outcomes(job, _seeds(options), options.jobs)):
            tally.add(outcome)
            _saved_answers.update(outcome.answers)
    finally:
        if options.answers:
            partial = options.answers.with_suffix(f".{os.getpid()}.partial")
            partial.write_text(json.dumps(_saved_answers))
            partial.replace(options.answers)
        tally.report()
    return int(bool(tally.wrong_seeds))


if __name__ == "__main__":
    sys.exit(main())
