"""We accept what QDK accepts, and reject what it rejects."""

import random
from pathlib import Path

import pytest

from support.effort import tries
from support.mutants import mutate, qdk_errors
from support.oracle import qsharp
from support.programs import errors_of

HERE = Path(__file__).parent


def verdicts():
    """The lines of verdicts.txt, each a code or `ok`, and then a program."""
    lines = (HERE / "verdicts.txt").read_text(encoding="utf-8").splitlines()
    return [tuple(line.split(maxsplit=1)) for line in lines if line and not line.startswith("#")]


@pytest.fixture(scope="module", autouse=True)
def fresh_qdk():
    qsharp.init()


@pytest.mark.parametrize(("verdict", "text"), verdicts())
def test_a_rule_gives_one_error_with_its_code_and_qdk_agrees(verdict, text):
    expected = [] if verdict == "ok" else [verdict]
    assert [error.code.name for error in errors_of(text)] == expected
    assert bool(qdk_errors(text)) == bool(expected)


def test_mutants_get_the_verdict_of_qdk():
    tour, chance = (HERE / "tour.qs").read_text(encoding="utf-8"), random.Random(1)
    assert errors_of(tour) == qdk_errors(tour) == []
    agreed = {True: 0, False: 0}
    for _ in tries(120):
        mutant = mutate(tour, chance)
        ours, theirs = errors_of(mutant), qdk_errors(mutant)
        if any(code.startswith(("Parse", "Lex")) for code in theirs) or _known_to_differ(mutant):
            continue
        assert bool(ours) == bool(theirs), mutant
        agreed[bool(ours)] += 1
    assert min(agreed.values()) > 10


def _known_to_differ(mutant):
    """Operands that never yield, and a partial application whose callee has effects."""
    return any(mark in mutant for mark in ('(fail "no")', "(return ())", ")() (_"))
