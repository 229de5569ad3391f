"""Hold the borrow checker against the oracle on any number of generated programs.

    PYTHONPATH=tests python tests/soundness/sweep.py 20000

It names each seed whose verdict is not the ideal one, and exits 1 if any verdict is wrong.
"""

import argparse
import gc
import sys
from collections import Counter

from support.aliasing_programs import generate
from support.aliasing_tangles import tangle
from support.aliasing_trials import Trial, trial, trial_of_unsafe

_PROGRESS = 1_000


def _chained(seed):
    program = generate(seed)
    return "closed" if program.root == "Main" else "library", trial(program.text, program.root)


def _tangled(seed):
    text = tangle(seed)
    return "tangle", text and trial_of_unsafe(text)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("count", type=int, help="how many seeds to try")
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--tangles", action="store_true", help="try tangles in place of chains")
    parser.add_argument("--show", action="store_true", help="print the programs, and try none")
    options = parser.parse_args()

    gc.set_threshold(200_000, 20, 100)  # as the command does
    counts = Counter()
    for done, seed in enumerate(range(options.first, options.first + options.count), 1):
        if options.show:
            print(tangle(seed) if options.tangles else generate(seed).text)
            continue
        kind, outcome = (_tangled if options.tangles else _chained)(seed)
        if outcome:
            counts[kind, outcome] += 1
        if outcome not in (None, Trial.PROVED, Trial.REFUTED):
            print(f"seed {seed}: {outcome.value}", flush=True)
        if done % _PROGRESS == 0 or done == options.count:
            print(f"after {done:,} seeds:")
            for (kind, outcome), count in sorted(counts.items(), key=str):
                print(f"{count:8,}  {kind}: {outcome.value}", flush=True)
    return int(any(outcome.is_wrong for _, outcome in counts))


if __name__ == "__main__":
    sys.exit(main())
