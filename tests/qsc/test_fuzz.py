"""Mutated samples go through whole commands, and none meets a bug in qsc."""

import os
import re
from random import Random

import pytest

from support.project import ROOT, SAMPLES

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "40"))
TOKEN = re.compile(r"\w+|\s+|.")
FOLDERS = "aliasing", "kernels", "parity", "semantics", "strict"
CASES = [case for each in FOLDERS for case in (ROOT / "tests/cases" / each).rglob("*.qs")]
PROGRAMS = sorted([*SAMPLES.rglob("*.qs"), *CASES])
SMALL = ["--max-unroll", "20000", "--max-qubits", "64", "--max-call-depth", "200"]


def mutated(text, random):
    """Most edits put a token in the place of one like it, so that later stages are reached."""
    tokens = TOKEN.findall(re.sub(r"//(?! qsc).*", "", text))

    def kind(token):
        return token.isdigit(), token[0].isupper(), token[0].islower()

    solid = [place for place, token in enumerate(tokens) if not token.isspace()]
    for place in random.sample(solid, random.choice([1, 1, 2])):
        alike = [token for token in tokens if token.strip() and kind(token) == kind(tokens[place])]
        tokens[place] = random.choice(
            alike if random.random() < 0.9 else ["(", "-1", "\u2028", "$"]
        )
    return "".join(tokens)


@pytest.mark.parametrize("command", ["check --strict", "build", "build --profile kernels"])
def test_mutants(qsc, write, command):
    random = Random(command)
    statuses = set()
    for _ in range(ROUNDS):
        text = mutated(random.choice(PROGRAMS).read_text("utf-8"), random)
        outcome = qsc(*command.split(), write("a.qs", text), *SMALL)
        assert outcome.status in (0, 1), text + outcome.err
        statuses.add(outcome.status)
    assert statuses == {0, 1}
